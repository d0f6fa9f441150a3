"""Carry out the commander's orders. Each is read back, and each change can be undone."""

from collections.abc import Callable

from assistant.incident import events as ev
from assistant.incident import maydays, passports, rounds, wording
from assistant.incident.log import Log
from assistant.incident.unit_orders import ON_A_UNIT
from assistant.messages.command import Command
from assistant.roster.model import MAX_CREW, MAX_UNITS, Unit

PAST_NOTES = "past notes"
"""The text of an undo that passes over notes, as every undo did in format 1."""
_UNDOABLE = (
    ev.UnitSet,
    ev.Answered,
    ev.RoundOpened,
    ev.RoundClosed,
    ev.Expected,
    ev.Acknowledged,
    ev.Settled,
    ev.Proposed,
    ev.Appointed,
)


def carry_out(log: Log, command: Command) -> None:
    if command.count is not None and not 0 <= command.count <= MAX_CREW:
        text = f"A count must be from 0 to {MAX_CREW}."
    elif command.name in _GENERAL:
        text = _GENERAL[command.name](log, command)
    elif company := log.state.companies.get(command.unit or ""):
        text = ON_A_UNIT[command.name](log, company, command)
    else:
        text = f"{command.unit or 'That unit'} is not on the roster."
    if text:
        log.reply(text)


def _status(log: Log, command: Command) -> str:
    state = log.state
    alarms = [alert.text for alert in state.alerts if alert.urgent and alert.active][-1:]
    due = ["A PAR is due."] if state.unresolved("par_due") and not state.round else []
    return " ".join(
        [*state.faults.values(), *alarms, wording.standing(state), *due, f"{len(state.on_scene())} units on scene."]
    )


def _start_par(log: Log, command: Command) -> str:
    rounds.all_call(log)
    return f"PAR open for {len(log.state.rounds[-1].answers)} units."


def _close_par(log: Log, command: Command) -> str:
    if not (current := log.state.round):
        return "No PAR is open."
    rounds.close(log)
    return "" if current.outstanding else "Closed the PAR."


def _add(log: Log, command: Command) -> str:
    company = log.state.companies.get(command.unit or "")
    if company and company.presence in ("listed", "released", "en_route") and not command.count:
        passports.join(log, company.passport)
        return f"Added {company.name}."
    if not command.unit or not command.count:
        return "To add a unit I need its call sign and its crew size."
    if company and company.presence not in ("listed", "released", "en_route"):
        return f"{command.unit} is already on the roster."
    if len(log.state.companies) >= MAX_UNITS:
        return "The roster is full."
    passport = (
        company.passport.model_copy(update={"crew": command.count, "outside": 0})
        if company
        else Unit(unit=command.unit, crew=command.count)
    )
    passports.join(log, passport, make_up=True)
    return f"Added {command.unit}, crew size {command.count}."


def _add_dispatched(log: Log, command: Command) -> str:
    added = []
    for name in command.units:
        company = log.state.companies.get(name)
        if company.presence in ("listed", "released") if company else len(log.state.companies) < MAX_UNITS:
            added.append(passports.join(log, company.passport if company else Unit(unit=name, crew=None), make_up=True))
    unsized = [company.name for company in added if not company.passport.crew]
    return (
        f"Added {len(added)} units."
        + (f" Not understood, and not added: {command.text}." if command.text else "")
        + (f" Crew size not known: {wording.listing(unsized)}." if unsized else "")
    )


def _acknowledge(log: Log, command: Command) -> str:
    active = [alert for alert in log.state.alerts if alert.active and command.alert in (None, alert.entry)]
    waiting = [alert for alert in active if alert.urgent] or active
    # Trouble that has not been announced yet must not be silenced along with what has.
    unheard = [alert for alert in waiting if alert.said is None and (alert.urgent or alert.kind == "concern")]
    chosen = [alert for alert in waiting if alert not in unheard] or waiting
    for alert in chosen:
        log.add(ev.Acknowledged(alert=alert.entry))
    return "Acknowledged." if chosen else "There is nothing to acknowledge."


def _clear_mayday(log: Log, command: Command) -> str:
    calls = [mayday for mayday in log.state.open_maydays() if command.unit in (None, mayday.unit)]
    calls = [mayday for mayday in calls if command.alert in (None, mayday.alert.entry)]
    if len(calls) > 1 and not command.unit and any(mayday.unit for mayday in calls):
        return "More than one mayday is open. Say for which unit."
    if len({mayday.member for mayday in calls} - {None}) > 1:
        return "It has more than one mayday open. Clear each by name on the air, or on the board."
    for mayday in calls:
        maydays.close(log, mayday, "Closed by the commander")
    return "The mayday is closed." if calls else "No such mayday is open."


def _who_holds(log: Log, command: Command) -> str:
    holder = log.state.holder(command.role)
    return f"{holder.name} holds {command.role}." if holder else f"I have not heard who holds {command.role}."


def _approve(log: Log, command: Command) -> str:
    waiting = [proposal for _, proposal in log.state.proposals.values() if command.unit in (None, proposal.unit)]
    if len(waiting) != 1:
        return (
            f"Approve which: {wording.listing([proposal.unit for proposal in waiting])}?"
            if waiting
            else "There is nothing to approve."
        )
    change = ON_A_UNIT["release" if waiting[0].change == "release" else "set_crew"]
    return change(log, log.state.companies[waiting[0].unit], Command("approve", count=waiting[0].crew))


def _undo(log: Log, command: Command) -> str:
    orders = {entry.number: entry.event for entry in log.entries if isinstance(entry.event, ev.Ordered)}
    changes = [
        e
        for e in log.entries
        if e.cause in orders
        and e.cause not in log.state.undone
        and (isinstance(e.event, _UNDOABLE) or (orders[e.cause].command.name == "note" and command.text != PAST_NOTES))
    ]
    if not changes or (number := changes[-1].cause) is None:
        return "There is nothing to undo."
    opened = any(entry.cause == number and isinstance(entry.event, ev.RoundOpened) for entry in changes)
    units = [e.event for e in changes if e.cause == number and isinstance(e.event, ev.UnitSet)]
    reshaped = {unit.name for unit in units if unit.passport or unit.at_apparatus is not None}
    reshaped |= {e.event.unit for e in changes if e.cause == number and isinstance(e.event, ev.Answered)}
    later = [
        e.event for e in log.entries if e.number > number and e.cause != number and e.cause not in log.state.undone
    ]
    # Later answers were judged against that round, crew size or status, so they would be left standing on nothing.
    if any(
        isinstance(e, ev.Answered | ev.RoundOpened) and (opened or getattr(e, "unit", None) in reshaped) for e in later
    ):
        return "I cannot undo that, because answers have come in since. Give the correct order instead."
    log.add(ev.Undone(order=number))
    undone = orders[number].command
    return f"Undone: {undone.name.replace('_', ' ')} {undone.unit or ''}".strip() + "."


def _set_quiet(log: Log, command: Command) -> str:
    log.add(ev.Marked(name="quiet", value=command.name == "quiet"))
    return "Quiet until the next PAR, apart from alerts." if command.name == "quiet" else "Speaking again."


def _note(log: Log, command: Command) -> str:
    log.note(f"Note: {command.text}", ev.Priority.LOG)
    return "Noted."


def _repeat(log: Log, command: Command) -> str:
    return log.state.announcements[-1][1] if log.state.announcements else "I have said nothing yet."


def _play(log: Log, command: Command) -> str:
    """The caller plays the audio; this only answers when there is none."""
    return "" if any(alert.urgent for alert in log.state.alerts) else "There is no distress call to play."


_GENERAL: dict[str, Callable[[Log, Command], str]] = {
    "status": _status,
    "repeat": _repeat,
    "who_is_missing": lambda log, _: wording.standing(log.state),
    "start_par": _start_par,
    "close_par": _close_par,
    "add": _add,
    "add_dispatched": _add_dispatched,
    "acknowledge": _acknowledge,
    "approve": _approve,
    "clear_mayday": _clear_mayday,
    "undo": _undo,
    "quiet": _set_quiet,
    "resume": _set_quiet,
    "play": _play,
    "note": _note,
    "who_holds": _who_holds,
}
