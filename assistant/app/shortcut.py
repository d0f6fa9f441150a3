"""A desktop shortcut that opens the app."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import platformdirs


def _desktop_entry(command: list[str]) -> str:
    """Its quoting is the Desktop Entry specification's, which escapes once for the argument and once for the file."""
    quoted = (re.sub(r'(["`$\\])', r"\\\1", word).replace("\\", "\\\\").replace("%", "%%") for word in command)
    arguments = " ".join(f'"{word}"' for word in quoted)
    return f"[Desktop Entry]\nType=Application\nName=radiopar\nIcon=audio-input-microphone\nExec={arguments}\n"


def make_shortcut(home: Path, system: str = sys.platform) -> Path:
    command = [sys.executable, "-P", "-m", "assistant", "app", "--home", str(home.resolve())]
    batch = subprocess.list2cmdline(command).replace("%", "%%")
    name, text = {
        "win32": ("radiopar.cmd", f'@chcp 65001 >nul\r\n@start "radiopar" /min {batch}\r\n'),
        "darwin": ("radiopar.command", f"#!/bin/sh\nexec {shlex.join(command)}\n"),
    }.get(system, ("radiopar.desktop", _desktop_entry(command)))
    path = platformdirs.user_desktop_path() / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8", newline="")
    path.chmod(0o755)
    return path
