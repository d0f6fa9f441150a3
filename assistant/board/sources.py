"""What a web board can show: a live incident, a replay as it runs, or a stored one."""

from collections.abc import Callable
from itertools import takewhile
from pathlib import Path

from assistant.board.view import View, view
from assistant.incident.effects import rebuild
from assistant.journal.journal import read_entries


class Source:
    """`mode` is `live`, `replay` or `stored`."""

    mode = "stored"

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.about: dict[str, str] | None = None
        """In the app, the incident's name and address."""
        self.on_change: Callable[[], None] = lambda: None
        """Set by the server, and safe from any thread. A source that never calls it is polled."""

    def view(self, at: float | None = None) -> View | None:
        raise NotImplementedError

    def order(self, text: str, unit: str | None, alert: int | None, seen: int | None) -> None:
        """For a live source. The words are those of a spoken order. Raises ValueError if they are not one."""
        raise NotImplementedError

    def add_dispatched(self, page: str) -> None:
        """For a live source. Adds the units that a dispatch page names. Raises ValueError if it names none."""
        raise NotImplementedError


class StoredBoard(Source):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self._entries = read_entries(folder)

    def view(self, at: float | None = None) -> View:
        if at is None:
            self._entries = read_entries(self.folder)
        end = max(entry.at for entry in self._entries)
        now = end if at is None else min(max(at, 0), end)
        return view(rebuild(list(takewhile(lambda entry: entry.at <= now, self._entries))), now) | {"end": end}


class ReplayBoard(Source):
    mode = "replay"

    def __init__(self, folder: Path, latest: Callable[[], View | None]) -> None:
        super().__init__(folder)
        self._latest = latest
        self._stored: StoredBoard | None = None

    def finish(self) -> None:
        self._stored, self.mode = StoredBoard(self.folder), "stored"

    def view(self, at: float | None = None) -> View | None:
        return self._stored.view(at) if self._stored else self._latest()
