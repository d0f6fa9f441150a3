"""The commander's orders about one unit. Each returns its read-back."""

from collections.abc import Callable

from assistant.incident import answers, movements, passports, radios, roles, rounds, wording, work
from assistant.incident import events as ev
from assistant.incident.events import Presence
from assistant.incident.hearsay import has_spoken_against
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.incident.structure import units_under
from assistant.messages import kinds as m
from assistant.messages.command import Command
from assistant.roster.model import MAX_CREW, Member
from assistant.words.text import tokenise


def _appoint(log: Log, company: Company, command: Command) -> str:
    if not command.role:
        return "To appoint a unit I need the role."
    roles.appoint(log, company, command.role)
    return f"{company.name} holds {command.role}."


def _mark_outside(log: Log, company: Company, command: Command) -> str:
    if command.count is None or command.count >= (company.passport.crew or 0):
        return f"Those outside must be fewer than the crew of {company.name}. Set its crew size first."
    if command.count < company.passport.outside:
        passports.set_crew(log, company, company.passport.crew or 0, outside=command.count)
    before = company.at_apparatus
    work.stay_at_apparatus(log, company, command.count)
    if company.at_apparatus < before:
        passports.check_its_answer(log, company)
    still = " It is short until it reports or you confirm it." if company.short else ""
    return f"From {company.name} I now expect {log.state.expected(company.name)}.{still}"


def _where(log: Log, company: Company, command: Command) -> str:
    doing = f" Assignment: {company.assignment}." if company.assignment else ""
    away = "" if company.presence == "on_scene" else f" Status: {company.presence.replace('_', ' ')}."
    inside = "" if company.entered is None else f" {work.describe(company, log.at)}"
    return f"{company.name}. {wording.last_known(company)}{doing}{away}{inside}"


def _confirm(log: Log, company: Company, command: Command) -> str:
    if not company.on_scene and company.presence != "en_route":
        return f"{company.name} is {company.presence}, so there is nothing to confirm."
    if command.seen not in (None, company.last.entry):
        return f"Not confirmed: {company.name} has just changed to {company.last.status}. Look again."
    rounds.expect(log, company.name)
    answers.weigh(log, company, m.ParReport(unit=company.name, count=command.count), "confirmed")
    outcome = "" if company.last.status == "accounted" else f" That leaves it {company.last.status}."
    return f"You confirmed {company.name}{'' if command.count is None else f', count {command.count}'}.{outcome}"


def _reject(log: Log, company: Company, command: Command) -> str:
    if company.name in log.state.proposals and company.last.status != "unsure":
        log.add(ev.Proposed(unit=company.name, change=None))
        return f"No change to {company.name}."
    if company.short:
        return f"{company.name} is short. Confirm it once the member is found."
    answers.record(log, company.name, "unreported", "confirmed", reason="the commander rejected its reply")
    return f"Rejected the reply from {company.name}."


def _mark_missing(log: Log, company: Company, command: Command) -> str:
    rounds.expect(log, company.name)
    answers.mark_short(log, company, m.ParReport(unit=company.name, missing=command.count or 1), "confirmed")
    return f"Marked {company.name} short."


def _set_crew(log: Log, company: Company, command: Command) -> str:
    if not command.count:
        return "A crew size must be at least 1."
    passports.set_crew(log, company, command.count)
    return f"Crew size for {company.name} is now {command.count}."


def _move(log: Log, company: Company, command: Command) -> str:
    if company.presence == "split" or not (command.location or command.assignment):
        return f"To move {company.name} I need a place, and the part if it is split."
    resting: dict[str | None, Presence] = {"Rehab": "rehab", "Staging": "staging"}
    log.add(ev.UnitSet(name=company.name, presence=resting.get(command.location, "on_scene")))
    work.seen_at(log, company, command.location)
    movements.reassign(log, company, command.location, command.assignment, command.supervisor)
    rounds.take_in(log, company)
    return f"Moved {company.name} to {command.location or command.assignment}."


def _release(log: Log, company: Company, command: Command) -> str:
    for unit in (*units_under(log.state, company.name), company) if company.presence == "split" else (company,):
        passports.leave(log, unit, "released")
    return f"Released {company.name}. It is no longer expected." + (
        " It is still short a member." if company.short else ""
    )


def _rejoin(log: Log, company: Company, command: Command) -> str:
    parts = units_under(log.state, company.name)
    if company.presence != "split":
        return f"{company.name} cannot be rejoined: it is not split."
    if any(part.short or has_spoken_against(log, part) for part in parts):
        return f"{company.name} cannot be rejoined: part of it is short, or in doubt."
    log.add(ev.UnitSet(name=company.name, presence="on_scene"))
    gained = sum(part.passport.crew or 0 for part in parts) - (log.state.expected(company.name) or 0)
    if gained > 0:
        passports.set_crew(log, company, (company.passport.crew or 0) + gained)
    if entries := [part.entered for part in parts if part.entered is not None]:
        log.add(ev.Crossed(unit=company.name, inward=True, since=min(entries)))
    if log.state.round and any(part.name in log.state.round.outstanding for part in parts):
        log.add(ev.Expected(unit=company.name))
    for part in parts:
        passports.leave(log, part, "released")
    return f"{company.name} is a single crew again."


def _move_member(log: Log, company: Company, command: Command) -> str:
    if source := log.state.companies.get(command.source_unit or ""):
        return passports.move_member(log, source, company, None)
    said = tokenise(command.member or "").words
    found = [
        (crew, member)
        for crew in log.state.companies.values()
        for member in crew.passport.members
        if said and tokenise(member.name).words[-len(said) :] == said
    ]
    if len(found) != 1:
        return f"{len(found)} members go by that name. Say the name as it is on the passport."
    return passports.move_member(log, found[0][0], company, found[0][1])


def _add_member(log: Log, company: Company, command: Command) -> str:
    if company.presence == "split":
        return f"{company.name} is split. Say which part gains the member."
    if not company.passport.crew or company.passport.crew >= MAX_CREW:
        return f"Set the crew size of {company.name} first."
    tags = (Member.model_validate(command.member),) if command.member else ()
    passports.set_crew(log, company, company.passport.crew + 1, members=company.passport.members + tags)
    return f"Added {tags[0].name if tags else 'a member'} to {company.name}. Crew size is now {company.passport.crew}."


ON_A_UNIT: dict[str, Callable[[Log, Company, Command], str]] = {
    "where": _where,
    "appoint": _appoint,
    "mark_outside": _mark_outside,
    "confirm": _confirm,
    "reject": _reject,
    "mark_missing": _mark_missing,
    "set_crew": _set_crew,
    "move": _move,
    "release": _release,
    "split": lambda log, company, command: passports.split(log, company, command.count),
    "rejoin": _rejoin,
    "move_member": _move_member,
    "add_member": _add_member,
    "tie_radio": lambda log, company, command: radios.tie(log, company, command.text or ""),
}
