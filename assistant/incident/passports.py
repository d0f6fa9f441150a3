"""Changes to who is at the incident and who is on each crew."""

from typing import Any

from assistant.incident import answers, rounds
from assistant.incident import events as ev
from assistant.incident.events import Presence
from assistant.incident.hearsay import has_spoken_against
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.incident.work import stop_clock
from assistant.roster.callsign import CHIEF_TYPES, CallSign
from assistant.roster.model import Member, Unit


def join(log: Log, unit: Unit, presence: Presence = "on_scene", make_up: bool = False) -> Company:
    log.add(ev.UnitSet(name=unit.unit, passport=unit, presence=presence, make_up=make_up))
    company = log.state.companies[unit.unit]
    check_staffing(log, company)
    rounds.take_in(log, company)
    return company


def check_staffing(log: Log, company: Company) -> None:
    sign, least = CallSign.of(company.name), log.policy.minimum_crew
    kind, crew = " ".join(sign.type), company.passport.crew
    anyone = 0 if kind in CHIEF_TYPES else least.get("any", 0)
    needed = anyone if sign.part else least.get(kind, anyone)
    if crew is not None and crew < needed and company.presence != "listed":
        log.alert(
            "understaffed",
            f"{company.name} is understaffed: a crew of {crew}, where the minimum is {needed}.",
            company.name,
        )


def set_crew(log: Log, company: Company, crew: int, **changes: Any) -> None:
    outside = min(changes.pop("outside", company.passport.outside), crew)
    log.add(
        ev.UnitSet(
            name=company.name,
            passport=company.passport.model_copy(update={"crew": crew, "outside": outside, **changes}),
        )
    )
    if company.name in log.state.proposals:
        log.add(ev.Proposed(unit=company.name, change=None))
    check_staffing(log, company)
    check_its_answer(log, company)


def check_its_answer(log: Log, company: Company) -> None:
    """After a change in how many are expected."""
    answer = log.state.round.answers.get(company.name) if log.state.round else None
    if answer and answer.status == "accounted" and answer.count != log.state.expected(company.name):
        answers.record(log, company.name, "unsure", "none", answer.count, "its crew changed after it answered")


def leave(log: Log, company: Company, presence: Presence) -> None:
    """No longer expect the unit: it is released, or its parts stand in for it."""
    log.add(ev.UnitSet(name=company.name, presence=presence))
    if company.name in log.state.proposals:
        log.add(ev.Proposed(unit=company.name, change=None))
    stop_clock(log, company)
    for tenure in log.state.tenures if presence == "released" else ():
        if tenure.unit == company.name and tenure.end is None:
            log.add(ev.Appointed(role=tenure.role, unit=None))
    if log.state.round and company.name in log.state.round.outstanding:
        log.add(ev.Expected(unit=company.name, wanted=False))


def split(log: Log, company: Company, first: int | None) -> str:
    """Alpha takes `first` of those expected, and Bravo the rest. Returns what to say."""
    name, expected = company.name, log.state.expected(company.name)
    if company.short or not company.on_scene or CallSign.of(name).part:
        return f"{name} cannot be split {'while it is short' if company.short else 'now'}."
    if has_spoken_against(log, company):
        return f"{name} cannot be split until it has given a clear PAR."
    if not first or not expected or first >= expected:
        return f"To split {name} I need the number with Alpha, fewer than its {expected or 'whole crew'}."
    was_expected = bool(log.state.round and name in log.state.round.outstanding)
    for letter, crew in (("Alpha", first), ("Bravo", expected - first)):
        fields = {"location": company.location, "assignment": company.assignment, "supervisor": company.supervisor}
        part = join(log, Unit.model_validate({"unit": f"{name} {letter}", "crew": crew, **fields}))
        if company.entered is not None:
            log.add(
                ev.Crossed(unit=part.name, inward=True, count=crew, point=company.entry_point, since=company.entered)
            )
        if was_expected:
            rounds.expect(log, part.name)
    leave(log, company, "split")
    return f"{name} is split: {first} with Alpha and {expected - first} with Bravo."


def move_member(log: Log, source: Company, target: Company, member: Member | None) -> str:
    if source is target or not source.passport.crew or source.passport.crew < 2 or not target.passport.crew:
        return f"I cannot move a member from {source.name} to {target.name}. Check both crew sizes."
    staying = tuple(other for other in source.passport.members if other != member)
    outside = int(bool(member and member.outside))
    set_crew(log, source, source.passport.crew - 1, members=staying, outside=max(0, source.passport.outside - outside))
    arriving = (member.model_copy(update={"outside": False}),) if member else ()
    set_crew(log, target, target.passport.crew + 1, members=target.passport.members + arriving)
    return f"Moved {member.name if member else 'a member'} from {source.name} to {target.name}."
