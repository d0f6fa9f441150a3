"""Start and stop radiopar's processes alike on every system."""

import signal
import subprocess
import sys
from collections.abc import Callable
from typing import Any

APART: dict[str, Any]
"""Options that keep a helper from the terminal's Ctrl-C: only its parent may end it."""
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    APART = {"start_new_session": True}


def helper_command(module: str, *arguments: str) -> list[str]:
    return [sys.executable, "-P", "-m", module, *arguments]


def on_stopping_signals(stop: Callable[[], None]) -> None:
    """Ctrl-C, a shutdown or a closed window."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        # Under nohup, a closed window is meant to be ignored.
        if (number := getattr(signal, name, None)) and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, lambda *_: stop())
