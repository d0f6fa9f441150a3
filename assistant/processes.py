"""Start radiopar's helper processes alike on every system."""

import subprocess
import sys
from typing import Any

APART: dict[str, Any]
"""Options that keep a helper from the terminal's Ctrl-C: only its parent may end it."""
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    APART = {"start_new_session": True}


def helper_command(module: str, *arguments: str) -> list[str]:
    return [sys.executable, "-P", "-m", module, *arguments]
