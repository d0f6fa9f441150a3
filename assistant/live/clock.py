"""Incident time, live."""

import threading
import time


class Clock:
    """Runs with the wall clock, and jumps ahead with audio that is fed faster than that."""

    def __init__(self, start: float = 0.0) -> None:
        self._offset = start - time.monotonic()
        self._lock = threading.Lock()

    def now(self) -> float:
        return time.monotonic() + self._offset

    def reach(self, moment: float) -> None:
        with self._lock:
            self._offset = max(self._offset, moment - time.monotonic())
