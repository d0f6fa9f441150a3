"""Typed orders. Keys are read one at a time, so that the board can show the line as it is typed."""

import codecs
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

_LONGEST_LINE = 200
_SECOND_HALVES = "GHIKMOPQRSstuvw" + "".join(map(chr, range(0x84, 0xA4)))
"""Of the arrows, Home, End, the page keys, Insert, Delete, F11 and F12, alone or with Ctrl or Alt."""
_CTRL_C = "\x03"


class Keyboard:
    def __init__(self, enter: Callable[[str], None], changed: Callable[[], None]) -> None:
        self.line = ""
        self._enter, self._changed = enter, changed

    def press(self, key: str) -> None:
        if key == _CTRL_C:  # the Windows console gives it as a key
            self._enter("quit")
        elif key in "\r\n":
            line, self.line = self.line.strip(), ""
            if line:
                self._enter(line)
        elif key in "\b\x7f":
            self.line = self.line[:-1]
        elif key.isprintable() and len(self.line) < _LONGEST_LINE:
            self.line += key
        self._changed()

    @contextmanager
    def listening(self, stdin_is_audio: bool) -> Iterator[None]:
        with ExitStack() as stack:
            keys = _keys(stack, stdin_is_audio)
            threading.Thread(
                target=lambda: list(filter(None, map(self.press, keys))), daemon=True, name="keyboard"
            ).start()
            yield


def _keys(stack: ExitStack, stdin_is_audio: bool) -> Iterator[str]:
    if not stdin_is_audio and not os.isatty(0):
        return _read(0)
    if not os.isatty(2):
        return iter(()) if stdin_is_audio else _read(0)
    if sys.platform == "win32":
        import msvcrt

        return console_keys(msvcrt.getwch)
    else:
        import termios
        import tty

        descriptor = os.open(os.ttyname(2), os.O_RDONLY) if stdin_is_audio else 0
        stack.callback(_unless_closed, termios.tcsetattr, descriptor, termios.TCSANOW, termios.tcgetattr(descriptor))
        # At once: the default waits for output to drain, which a paused terminal's never does.
        tty.setcbreak(descriptor, termios.TCSANOW)
        return _read(descriptor)


def _unless_closed(restore: Callable[..., None], *arguments: object) -> None:
    with suppress(Exception):  # termios raises its own error once the window has gone
        restore(*arguments)


def console_keys(read: Callable[[], str]) -> Iterator[str]:
    """Windows gives a special key as two reads, of which the first may be the same as a typed à."""
    while True:
        key = read()
        if key == "\0":
            read()
        elif key != "à":
            yield key
        elif (second := read()) not in _SECOND_HALVES:
            yield from (key, second)


def _read(descriptor: int) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    with suppress(OSError):  # the terminal was closed
        while data := os.read(descriptor, 256):
            yield from re.sub(r"\x1b(\[[0-9;]*|O)[A-Za-z~]", "", decoder.decode(data))
