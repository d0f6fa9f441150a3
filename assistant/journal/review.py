"""Run a stored incident again with a reviewer's corrections. The stored entries are never changed."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from assistant.errors import InputError
from assistant.grammar.lexicon import grammar_for
from assistant.incident import events as ev
from assistant.incident.effects import rebuild
from assistant.incident.events import Entry
from assistant.incident.incident import Incident
from assistant.incident.orders import PAST_NOTES
from assistant.journal.journal import Journal, read_corrections, read_entries
from assistant.messages.hearing import count_in
from assistant.messages.kinds import Message
from assistant.roster.model import Roster
from assistant.understanding.typed import read_line
from assistant.words.text import MOST_CHARACTERS


def correct_line(folder: Path, line: int, words: str, reviewer: str) -> Message:
    """Returns what the line now means."""
    state = rebuild(read_entries(folder))
    if not 1 <= line <= len(state.lines):
        raise InputError(f"{folder}: there is no line {line}. Its transmissions are numbered 1 to {len(state.lines)}.")
    if len(words) > MOST_CHARACTERS:
        raise InputError(f"The words are over the limit of {MOST_CHARACTERS} characters.")
    with closing(Journal(folder)) as journal:
        journal.correct(line, words, reviewer)
    return read_line(words, grammar_for(state.roster()))[0]


def meaning_of(message: Message) -> str:
    parts = (message.kind.replace("_", " "), message.unit, count_in(message), message.doubt)
    return ", ".join(str(part) for part in parts if part)


def reviewed_entries(folder: Path) -> list[Entry]:
    entries = read_entries(folder)
    corrected = {correction.line: correction.text for correction in read_corrections(folder)}
    started = entries[0].event
    if not corrected or not isinstance(started, ev.Started):
        return entries
    incident = Incident.begin(Roster(), started.policy, started.clock)
    alerts = {
        entry.number: (entry.at, entry.event.kind, entry.event.unit)
        for entry in entries
        if isinstance(entry.event, ev.Alerted)
    }

    def renumbered(number: int | None) -> int:
        return next(
            (
                alert.entry
                for alert in incident.state.alerts
                if (alert.at, alert.kind, alert.unit) == alerts.get(number or 0)
            ),
            0,
        )

    # A confirmation of a status that had already changed was refused, and must not take effect now.
    refused = {e.number for e in entries if isinstance(e.event, ev.Ordered) and e.event.command.name == "confirm"}
    refused -= {entry.cause for entry in entries if isinstance(entry.event, ev.Answered)}
    notes = {e.number for e in entries if isinstance(e.event, ev.Ordered) and e.event.command.name == "note"}
    undoings = [(e.cause or 0, e.event.order) for e in entries if isinstance(e.event, ev.Undone)]
    notes -= {order for _, order in undoings}
    past_notes = {undo for undo, order in undoings if any(order < note < undo for note in notes)}
    line = 0
    for entry in entries:
        event = entry.event
        if isinstance(event, ev.Heard):
            line, hearing = line + 1, event.hearing
            if line in corrected:
                messages = read_line(corrected[line], grammar_for(incident.state.roster()))
                hearing = replace(
                    hearing, text=corrected[line], messages=messages, rivals=(), typed=True, corrected_from=hearing.text
                )
            incident.hear(hearing)
        elif isinstance(event, ev.Ordered) and entry.cause is None and entry.number not in refused:
            incident.tick(entry.at)
            command = replace(event.command, seen=None, alert=event.command.alert and renumbered(event.command.alert))
            command = replace(command, text=PAST_NOTES) if entry.number in past_notes else command
            incident.order(command, event.by, entry.at)
        elif isinstance(event, ev.UnitSet) and event.passport and entry.cause is None:
            incident.add_units(Roster([event.passport]), entry.at, event.presence or "on_scene")
        elif isinstance(event, ev.Said):
            incident.record(event.model_copy(update={"covers": tuple(map(renumbered, event.covers))}), entry.at)
        elif isinstance(event, ev.Fault | ev.Marked | ev.Noted) and _came_from_outside(event):
            incident.tick(entry.at)
            incident.record(event, entry.at)
    incident.tick(max(entry.at for entry in entries))
    return list(incident.entries)


def _came_from_outside(event: ev.Fault | ev.Marked | ev.Noted) -> bool:
    """Faults, restarts and the end of a replay are not the rules' doing, so running again would not bring them back."""
    if isinstance(event, ev.Marked):
        return event.name == "ended"
    return isinstance(event, ev.Fault) or event.priority == ev.Priority.FAULT
