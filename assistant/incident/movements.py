"""Keep the roster current from ordinary traffic."""

from dataclasses import replace
from typing import Literal

from assistant.incident import answers, passports, rounds, wording, work
from assistant.incident import events as ev
from assistant.incident.due import make_due
from assistant.incident.events import Presence, Priority
from assistant.incident.hearsay import has_spoken_against
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.incident.structure import units_under
from assistant.messages import kinds as m
from assistant.messages.kinds import Voice
from assistant.roster.callsign import parent_of
from assistant.roster.model import MAX_UNITS, Unit
from assistant.roster.places import is_in_the_hazard_zone, same_place

PROPOSAL_SECONDS = 300
"""Both sides of a release or a smaller crew must be heard within this time."""
Side = Literal["unit", "command"]
_ARRIVALS = (m.EnRoute, m.OnScene, m.Staging, m.Entering)
_AT_WORK = (m.AtWork, m.Assignment, m.Exiting, m.Rehab)
"""A unit heard doing these is on the incident, whether or not it said that it had arrived."""


def movement(log: Log, message: m.Movement) -> None:
    if not message.unit:
        return
    company = log.state.companies.get(message.unit)
    if message.doubt:
        if isinstance(message, _ARRIVALS) and not company:
            log.note(f"I may have heard {message.unit} arriving. It is not on the roster.", Priority.PROMPT)
        elif company and company.presence == "en_route" and not isinstance(message, m.EnRoute):
            be_present(log, company, "on_scene")
        return
    if not company and isinstance(message, _ARRIVALS + _AT_WORK) and parent_of(message.unit) not in log.state.companies:
        company = _make_up_passport(log, message.unit, message)
    if company and company.presence == "split":
        for part in units_under(log.state, company.name):
            _move(log, part, replace(message, unit=part.name, count=None))
    elif company:
        _move(log, company, message)


def take_from_the_list(log: Log, message: m.Message) -> None:
    """A unit of the department joins when it is heard, or is spoken to by command, or is answered for."""
    named = [message.unit, *(message.units if isinstance(message, m.Appointment) else ())]
    named += [mention.unit for mention in message.mentions] if isinstance(message, m.GroupReport) else []
    named += message.others if isinstance(message, m.ParRequest) else ()
    in_passing = isinstance(message, m.Other | m.Hail | m.Retraction) and message.voice == Voice.UNCLEAR
    if in_passing or isinstance(message, m.Order | m.InService | m.Release | m.Rescue | m.Air):
        return
    # To expect one unit too many costs a tap, so doubt does not keep it out.
    for company in filter(None, (log.state.companies.get(name or "") for name in named)):
        if company.presence == "listed":
            passports.join(log, company.passport, "en_route" if isinstance(message, m.EnRoute) else "on_scene")


def subordinate(log: Log, message: m.Subordination) -> None:
    if not message.doubt:
        for company in units_under(log.state, message.division):
            log.add(ev.UnitSet(name=company.name, branch=message.branch))


def _make_up_passport(log: Log, name: str, message: m.Movement) -> Company | None:
    if len(log.state.companies) >= MAX_UNITS:
        log.note(f"The roster is full. {name} was not added.", Priority.ALERT)
        return None
    presence: Presence = "en_route" if isinstance(message, m.EnRoute) else "on_scene"
    company = passports.join(log, Unit(unit=name, crew=message.count or None), presence, make_up=True)
    # With no roster every unit is added, and that is no news.
    size = f"crew size {message.count}" if message.count else "crew size not known"
    log.note(f"Added {name} to the roster, {size}.", Priority.DETAIL if log.state.has_no_roster else Priority.PROMPT)
    return company


def _move(log: Log, company: Company, message: m.Movement) -> None:
    kind = type(message)
    if kind in (m.Release, m.InService):
        side: Side = "command" if kind is m.Release or message.voice == Voice.COMMAND else "unit"
        _release(log, company, side, left=isinstance(message, m.InService) and message.left and side == "unit")
        return
    if kind is m.AtApparatus:
        work.stay_at_apparatus(log, company, message.count or 0)
        return
    if kind is m.Split:
        log.note(passports.split(log, company, message.count), Priority.PROMPT)
        return
    if kind in (m.EnRoute, m.OnScene) and message.count:
        _staffing(log, company, message.count, "command" if message.voice == Voice.COMMAND else "unit")
    if kind is m.EnRoute and not is_in_the_hazard_zone(message.location):
        _en_route(log, company)
        return
    resting: dict[type[m.Movement], Presence] = {m.Staging: "staging", m.Rehab: "rehab"}
    be_present(log, company, resting.get(kind, "on_scene"))
    if kind in (m.Entering, m.Exiting):
        _cross(log, company, message)
    elif kind is m.Assignment and message.voice != Voice.COMMAND:
        work.seen_at(log, company, message.location)
    if kind in resting:
        log.add(ev.UnitSet(name=company.name, location=resting[kind].capitalize(), assignment=""))
        if kind is m.Staging and log.policy.announce_staging:
            log.note(f"Logged {company.name} in staging at {wording.clock(log.at)}.")
    elif message.location or message.assignment or message.supervisor:
        reassign(log, company, message.location, message.assignment, message.supervisor)
    if kind is m.Relieve or (kind in resting and message.voice == Voice.COMMAND and company.entered is not None):
        _par_before_handover(log, company, "it is being relieved")
    if kind in resting and company.entered is not None and message.voice != Voice.COMMAND:
        _cross(log, company, m.Exiting(unit=company.name, count=message.count))


def reassign(log: Log, company: Company, location: str | None, assignment: str | None, supervisor: str | None) -> None:
    transferred = supervisor and company.supervisor and not same_place(supervisor, company.supervisor)
    log.add(
        ev.UnitSet(
            name=company.name,
            location=location,
            assignment=assignment,
            supervisor=supervisor,
            branch="" if transferred else None,
        )
    )
    if transferred:
        _par_before_handover(log, company, f"it transfers to {supervisor}")


def _par_before_handover(log: Log, company: Company, reason: str) -> None:
    if log.policy.par_on_transfer and not _just_confirmed(log, company):
        make_due(log, reason, company.name)


def _just_confirmed(log: Log, company: Company) -> bool:
    return company.last.status == "accounted" and log.at - company.last.at <= rounds.STALE_SECONDS


def _en_route(log: Log, company: Company) -> None:
    """A unit already known to be here is never sent back to en route: it would drop out of the next PAR."""
    if company.presence == "released" or (
        company.presence == "on_scene" and not company.heard_from and not log.state.rounds
    ):
        log.add(ev.UnitSet(name=company.name, presence="en_route"))
        log.note(f"{company.name} is not here yet.", Priority.DETAIL, f"presence {company.name}")


def be_present(log: Log, company: Company, presence: Presence) -> None:
    if company.presence == "released":
        log.note(f"{company.name} is back on the roster.", Priority.PROMPT)
    elif company.presence == "en_route":
        log.note(f"Now expecting {company.name}.", Priority.DETAIL, f"presence {company.name}")
    log.add(ev.UnitSet(name=company.name, presence=presence))
    if company.name in log.state.proposals and log.state.proposals[company.name][1].change == "release":
        log.add(ev.Proposed(unit=company.name, change=None))
    rounds.take_in(log, company)


def _sides(log: Log, company: Company, change: str, side: Side, crew: int | None = None) -> set[Side]:
    at, earlier = log.state.proposals.get(company.name, (0.0, None))
    matches = earlier and (earlier.change, earlier.crew) == (change, crew) and log.at - at <= PROPOSAL_SECONDS
    return {side, *(earlier.sides if earlier and matches else ())}


def _staffing(log: Log, company: Company, crew: int, side: Side) -> None:
    name, before = company.name, company.passport.crew
    sides = _sides(log, company, "crew", side, crew)
    if crew == before:
        return
    if before is None or crew > before or (len(sides) == 2 and not company.short):
        passports.set_crew(log, company, crew)
        log.note(f"Crew size for {name} is now {crew}.", Priority.PROMPT, f"crew {name}")
    else:
        log.add(ev.Proposed(unit=name, change="crew", sides=tuple(sorted(sides)), crew=crew))
        log.note(
            f"{name} gave a crew size of {crew}. I still expect {before} until you approve.",
            Priority.PROMPT,
            f"crew {name}",
        )


def _release(log: Log, company: Company, side: Side, left: bool = False) -> None:
    """Both sides must be heard, unless the unit says that it is leaving the scene."""
    if company.presence == "released":
        return
    name, sides = company.name, _sides(log, company, "release", side)
    if company.short:
        obstacle = "it is short"
    elif has_spoken_against(log, company):
        obstacle = "its last word was not a clear PAR"
    elif len(sides) < 2 and _is_awaited_inside(log, company):
        obstacle = "it was inside, and has not given a PAR"
    elif len(sides) < 2 and not left:
        obstacle = "I have not heard it answer" if side == "command" else "you have not approved"
    elif log.policy.release_needs_par and not _just_confirmed(log, company):
        obstacle = "it has not confirmed its members"
    else:
        passports.leave(log, company, "released")
        log.note(f"{name} is no longer expected.", Priority.PROMPT, f"release {name}")
        return
    log.add(ev.Proposed(unit=name, change="release", sides=tuple(sorted(sides))))
    awaiting_its_answer = sides == {"command"} and not company.short
    priority = Priority.DETAIL if awaiting_its_answer else Priority.PROMPT
    log.note(f"Still expecting {name}: {obstacle}.", priority, f"release {name}")


def _is_awaited_inside(log: Log, company: Company) -> bool:
    asked = log.state.round and company.name in log.state.round.outstanding
    return company.entered is not None and bool(asked or log.state.due_since(company.last))


def acknowledgement(log: Log, message: m.Acknowledgement | m.ParReport) -> None:
    """A unit's "copy" or its report may be its side of a release or a withdrawal."""
    company = log.state.companies.get(message.unit or "")
    if not company or message.doubt or message.voice == Voice.COMMAND:
        return
    if isinstance(message, m.Acknowledgement) and (message.withdrawing or company.presence in ("rehab", "staging")):
        work.stop_clock(log, company)
    at, proposal = log.state.proposals.get(company.name, (0.0, None))
    if not proposal or proposal.change != "release" or "command" not in proposal.sides:
        return
    copied = isinstance(message, m.Acknowledgement) and not message.withdrawing and log.at - at <= rounds.STALE_SECONDS
    if "unit" in proposal.sides or (copied and not log.policy.release_needs_check_out):
        _release(log, company, "unit")
    elif copied:
        log.note(f"Still expecting {company.name}: it has not checked out.", Priority.PROMPT, f"release {company.name}")


def _cross(log: Log, company: Company, message: m.Movement) -> None:
    name, inward, count = company.name, isinstance(message, m.Entering), message.count
    went_in, way_in = company.entry_count or log.state.expected(name), company.entry_point
    work.cross(log, company, inward, count, message.location)
    if (
        isinstance(message, m.Entering)
        and message.at_apparatus
        and count
        and count + message.at_apparatus == company.passport.crew
    ):
        work.stay_at_apparatus(log, company, message.at_apparatus)
    elif inward and count == company.passport.crew:
        work.stay_at_apparatus(log, company, 0)
    if inward and count and count > (company.passport.crew or 0):
        _staffing(log, company, count, "unit")
    if not inward and count is not None and went_in and count < went_in and not company.short:
        answers.mark_short(log, company, m.ParReport(unit=name, count=count, missing=went_in - count), "heard")
    if count is None and log.policy.count_on_entry_and_exit:
        log.note(f"{name} gave no count on {'entering' if inward else 'leaving'}.", Priority.PROMPT, f"crossing {name}")
    if log.state.marks.get("level", log.policy.accountability_level) == 3:
        if inward and not message.location:
            log.note(f"{name} gave no point of entry.", Priority.PROMPT)
        elif not inward and way_in and message.location and not same_place(way_in, message.location):
            log.note(f"{name} went in at {way_in} and left at {message.location}. Tell entry control.", Priority.PROMPT)
