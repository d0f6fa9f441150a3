"""Typed orders. Keys are read one at a time, so that the board can show the line as it is typed."""

import codecs
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from assistant.grammar.commands import read_command
from assistant.grammar.lexicon import Grammar
from assistant.grammar.message import Command
from assistant.grammar.text import Utterance, tokenise
from assistant.roster.callsign import key_of, spell_out, words_of

HELP = "status, start PAR, confirm E61 [with 3], mark E61 short, add E7 with 4, ack, undo, quiet, > words heard, quit"
_LONGEST_LINE = 200
_SECOND_HALVES = "GHIKMOPQRSstuvw" + "".join(map(chr, range(0x84, 0xA4)))
"""Of the arrows, Home, End, the page keys, Insert, Delete, F11 and F12, alone or with Ctrl or Alt."""
_CTRL_C = "\x03"


_FREE_TEXT = {
    r"add member (\w.{0,60}) to (.+)": "add_member",
    r"add (\w.{0,60}?) with (\d{1,2})": "add",
    r"move (.+?) to (\w.{0,60})": "move",
}


def typed_command(text: str, grammar: Grammar) -> Command:
    """A spoken order, with or without the wake word. Raises ValueError if it is not one."""
    words = tokenise(text).words
    start = len(grammar.wake) if words[: len(grammar.wake)] == grammar.wake else 0
    message = read_command(Utterance(words), start, grammar)
    command = message.command or _with_free_text(text.strip(), grammar)
    if not command or (message.command and message.doubt):
        raise ValueError(f"Not done: {message.doubt}. Try: {HELP}")
    return command


def _with_free_text(text: str, grammar: Grammar) -> Command | None:
    """Typing can give a name or a place that the recogniser could not know."""
    for pattern, name in _FREE_TEXT.items():
        if found := re.fullmatch(pattern, text, re.IGNORECASE):
            if name == "add":
                return Command(name, spell_out(found[1]), int(found[2]))
            said, words = (found[2], found[1]) if name == "add_member" else (found[1], found[2])
            if len(units := grammar.roster.matching(key_of(words_of(said)))) == 1:
                return (
                    Command(name, units[0], member=words)
                    if name == "add_member"
                    else Command(name, units[0], location=words)
                )
    return None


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
