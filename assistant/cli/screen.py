"""The terminal while listening. One thread does all the writing, and a pause or a full pipe stops only that."""

import io
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import partial
from typing import TextIO

from rich.console import Console
from rich.live import Live
from rich.text import Text

from assistant.board import terminal
from assistant.board.view import View
from assistant.incident import events as ev

_MOST_WAITING_LINES = 10_000


class _Relay(io.TextIOBase):
    """Stands in for the standard streams, so that no log line, warning or flush from any thread can wait."""

    def __init__(self, post: Callable[[str], None]) -> None:
        self._post, self._unfinished = post, ""

    def write(self, text: str) -> int:
        *lines, self._unfinished = (self._unfinished + text).split("\n")
        for line in lines:
            self._post(line)
        return len(text)


class Screen:
    """The terminal board where the screen can be redrawn, and a scrolling log where it cannot."""

    def __init__(self, stream: TextIO) -> None:
        self._console = Console(file=stream, highlight=False, markup=False, emoji=False)
        self.redraws = self._console.is_terminal
        self._messages = self._console if self.redraws and sys.stderr.isatty() else Console(file=sys.stderr)
        self._live = Live(
            console=self._console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
        )
        self._waiting: deque[Callable[[], None]] = deque(maxlen=_MOST_WAITING_LINES)
        self._board: View | None = None
        self._footer, self._stale, self._closing = "", False, False
        self._dropped, self._shown_at = 0, -1.0
        self._writing_since: float | None = None
        self._wake = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True, name="screen")

    @contextmanager
    def open(self) -> Iterator[None]:
        """Call `finish` afterwards."""
        relay = _Relay(lambda line: self._post(partial(self._messages.print, Text.from_ansi(line), soft_wrap=True)))
        self._thread.start()
        try:
            with redirect_stdout(relay), redirect_stderr(relay):
                yield
        except BaseException:
            self.finish(lambda: 1.0)
            raise

    def finish(self, patience: Callable[[], float]) -> bool:
        """Wait for what is left to be written. False if one write has taken longer than `patience` gives."""
        self._closing = True
        self._wake.set()
        while self._thread.is_alive() and self.stalled_for() <= patience():
            self._thread.join(0.1)
        return not self._thread.is_alive()

    def stalled_for(self) -> float:
        since = self._writing_since
        return 0.0 if since is None else time.monotonic() - since

    def show(self, board: View, entries: Sequence[ev.Entry]) -> None:
        if board["faults"] and any(isinstance(entry.event, ev.Fault | ev.Alerted) for entry in entries):
            self._post(self._console.bell)
        if not self.redraws:
            for line in filter(None, map(terminal.log_line, entries)):
                self._post(partial(self._console.print, line, soft_wrap=True))
        elif entries or abs(board["now"] - self._shown_at) >= 1 or board["health"]["on_air"]:
            self._board, self._shown_at, self._stale = board, board["now"], True
            self._wake.set()

    def set_footer(self, footer: str) -> None:
        self._footer, self._stale = footer, True
        self._wake.set()

    def _post(self, write: Callable[[], None]) -> None:
        self._dropped += len(self._waiting) == _MOST_WAITING_LINES
        self._waiting.append(write)
        self._wake.set()

    def _run(self) -> None:
        closing = False
        while not closing:
            self._wake.wait()
            self._wake.clear()
            closing = self._closing
            while self._waiting:
                if dropped := self._dropped:
                    self._dropped = 0
                    self._write(partial(self._messages.print, f"Lines not shown: {dropped}. They are in the record."))
                self._write(self._waiting.popleft())
            if self._stale:
                self._stale = False
                self._write(self._draw)
        self._write(self._live.stop)

    def _draw(self) -> None:
        if self._board:
            self._live.start()
            self._live.update(terminal.draw(self._board, self._console.height - 1, footer=self._footer), refresh=True)

    def _write(self, write: Callable[[], None]) -> None:
        self._writing_since = time.monotonic()
        # Rich exits when a pipe's reader has gone. The incident goes on without one.
        with suppress(OSError, SystemExit):
            write()
        self._writing_since = None
