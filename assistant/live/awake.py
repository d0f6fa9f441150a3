"""Keep the computer from sleeping while it listens."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from wakepy import keep

log = logging.getLogger(__name__)
REMEDY = "Turn off sleep in the system's settings."


@contextmanager
def kept_awake() -> Iterator[bool]:
    """Yields whether the system agreed. The screen is kept on too, where it can be."""
    for mode in (keep.presenting, keep.running):
        with mode(on_fail="pass") as held:
            if held.active:
                yield True
                return
    yield False


def stay_awake_until(stopping: threading.Event) -> None:
    """On a thread of its own, since a desktop may be slow to answer."""

    def hold() -> None:
        with kept_awake() as agreed:
            if not agreed:
                log.warning("This computer could not be told to stay awake. %s", REMEDY)
            stopping.wait()

    threading.Thread(target=hold, daemon=True, name="awake").start()
