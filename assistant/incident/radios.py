"""What a radio itself sends: its emergency button, and an ID that may turn out to be a unit's."""

from assistant.incident import answers, wording
from assistant.incident import events as ev
from assistant.incident.contact import radio_owner
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.incident.state import State
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing
from assistant.roster.radio_ids import as_shown

_REPEATS_SECONDS = 60
"""A radio sends its emergency again and again until it is answered."""
_USES_TO_TIE = 2


def button(log: Log, message: m.EmergencyTraffic, hearing: Hearing) -> None:
    owner = radio_owner(log, hearing)
    company = log.state.companies.get(owner or message.unit or "")
    radio = f"Radio {' '.join(as_shown(hearing.radio_id))}" if hearing.radio_id else "Radio not known"
    who = f"{owner}, by radio ID." if owner else f"{radio}, heard with {company.name}." if company else f"{radio}."
    heading = f"Emergency button. {who}"
    if company and company.presence != "listed":
        answers.mark_unsure(log, company, "its emergency button was pressed", prompt=None, firm=True)
    if not _is_a_repeat(log, heading, hearing):
        facts = f" {wording.last_known(company)}{wording.crew_names(company)}" if company else ""
        log.alert(message.kind, heading + facts, company.name if company else None)


def _is_a_repeat(log: Log, heading: str, hearing: Hearing) -> bool:
    """Another member's radio is another emergency. So may a nameless one be, once the first has been answered."""
    earlier = [entry.event.hearing for entry in log.state.traffic if isinstance(entry.event, ev.Heard)][:-1]
    times = {other.end for other in earlier if other.radio_id == hearing.radio_id}
    return any(
        alert.text.startswith(heading) and alert.at in times and (hearing.radio_id or alert.active)
        for alert in log.state.alerts
        if abs(log.at - alert.at) < _REPEATS_SECONDS
    )


def untied(state: State) -> dict[str, str]:
    """Each unknown ID that one unit, and no other, keeps naming itself from."""
    users: dict[str, list[str]] = {}
    for hearing in (entry.event.hearing for entry in state.traffic if isinstance(entry.event, ev.Heard)):
        said = hearing.message
        own = said.voice == m.Voice.UNIT or isinstance(said, m.ParReport | m.OnScene | m.Entering | m.Exiting)
        if hearing.radio_id and own and not said.doubt and said.voice != m.Voice.COMMAND and said.unit:
            users.setdefault(hearing.radio_id, []).append(said.unit)
    steady = {radio: units[0] for radio, units in users.items() if len(units) >= _USES_TO_TIE and len(set(units)) == 1}
    return {
        radio: unit
        for radio, unit in steady.items()
        if unit in state.companies and not state.roster().with_radio(radio)
    }


def tie(log: Log, company: Company, radio_id: str) -> str:
    if owner := log.state.roster().with_radio(radio_id):
        return f"That radio is already tied to {owner}."
    passport = company.passport.model_copy(update={"radio_ids": (*company.passport.radio_ids, radio_id)})
    log.add(ev.UnitSet(name=company.name, passport=passport))
    return f"Tied the radio to {company.name}."
