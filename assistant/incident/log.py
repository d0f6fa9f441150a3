"""The record being written: every rule acts by adding entries to it."""

from collections.abc import Sequence

from assistant.incident import events as ev
from assistant.incident.effects import apply, rebuild
from assistant.incident.events import Entry, Priority
from assistant.incident.policy import Policy


class Log:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = list(entries)
        self.state = rebuild(self.entries)
        self.at = self.state.now
        self.cause: int | None = None
        self.spoken_from = self.at
        """When the transmission or order in hand began. A reply begun before a round is no answer to it."""

    @property
    def policy(self) -> Policy:
        return self.state.policy

    def add(self, event: ev.Event) -> Entry:
        entry = Entry(number=self.entries[-1].number + 1, at=round(self.at, 2), cause=self.cause, event=event)
        self.entries.append(entry)
        if isinstance(event, ev.Undone):
            version = self.state.roster_version
            self.state = rebuild(self.entries)
            self.state.roster_version = version + 1
        else:
            apply(self.state, entry)
        return entry

    def alert(self, kind: str, text: str, unit: str | None = None, doubtful: bool = False) -> None:
        self.add(ev.Alerted(kind=kind, text=text, unit=unit, doubtful=doubtful))

    def note(self, text: str, priority: Priority = Priority.NEWS, topic: str | None = None) -> None:
        self.add(ev.Noted(text=text, priority=priority, topic=topic or text))

    def reply(self, text: str) -> None:
        """Read back to the commander."""
        self.note(text, Priority.REPLY)
