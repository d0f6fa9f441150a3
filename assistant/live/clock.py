"""Incident time, live."""

import sys
import threading
import time

SLEPT_SECONDS = 5.0
"""A loop that runs many times a second, and stands still this long, was asleep or frozen."""


def uptime() -> float:
    """Seconds that count the time asleep, and do not jump when the date is set."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    elif sys.platform == "darwin":
        return time.clock_gettime(time.CLOCK_MONOTONIC)
    else:
        return time.monotonic()


class Clock:
    """Runs with the wall clock, and jumps ahead with audio that is fed faster than that."""

    def __init__(self, start: float = 0.0) -> None:
        self._offset = start - uptime()
        self._lock = threading.Lock()

    def now(self) -> float:
        return uptime() + self._offset

    def reach(self, moment: float) -> None:
        with self._lock:
            self._offset = max(self._offset, moment - uptime())
