"""Make the checkout's virtual environment when it is absent or out of date, and run a module in it."""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def _set_up(command: list[str], remedy: str) -> None:
    # Standard output belongs to the program, which may be writing JSON.
    if subprocess.run(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, cwd=ROOT).returncode:
        sys.exit(f"Set-up failed. {remedy}")


def prepare(extra: str = "") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs on whatever Python the user has
        sys.exit("radiopar needs Python 3.11 or later.")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv. This needs the network once, and takes a minute or two.", file=sys.stderr)
    if not PYTHON.exists() or not list(VENV.glob("installed-*")):
        _set_up([sys.executable, "-m", "venv", str(VENV)], "On Debian or Ubuntu, install python3-venv.")
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".[{extra}]" if extra else "."]
    _set_up(install, "Check the network, and run this again.")
    for done in (stamp, VENV / "installed-"):
        done.write_text(wanted)


def run(module: str, arguments: list[str]) -> NoReturn:
    command = [str(PYTHON), "-P", "-m", module, *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the child
    sys.exit(subprocess.call(command))
