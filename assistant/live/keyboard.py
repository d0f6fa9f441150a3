"""Typed orders. Keys are read one at a time, so that the board can show the line as it is typed."""

import codecs
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from assistant.grammar.commands import read_command
from assistant.grammar.lexicon import Grammar
from assistant.grammar.message import Command
from assistant.grammar.text import Utterance, tokenise

HELP = "status, start PAR, confirm E61 [with 3], mark E61 short, add E7 with 4, ack, undo, quiet, > words heard, quit"
_LONGEST_LINE = 200


def typed_command(text: str, grammar: Grammar) -> Command:
    """The spoken orders, with or without the wake word, and `add member NAME to UNIT`. Raises ValueError."""
    named = re.fullmatch(r"(?i)add member (\w.{0,60}) to (.+)", text.strip())
    words = tokenise(f"add a member to {named[2]}" if named else text).words
    start = len(grammar.wake) if words[: len(grammar.wake)] == grammar.wake else 0
    message = read_command(Utterance(words), start, grammar)
    if message.doubt or not message.command:
        raise ValueError(f"Not done: {message.doubt}. Try: {HELP}")
    return Command("add_member", message.unit, member=named[1]) if named else message.command


class Keyboard:
    def __init__(self, enter: Callable[[str], None], changed: Callable[[], None]) -> None:
        self.line = ""
        self._enter, self._changed = enter, changed

    def press(self, key: str) -> None:
        if key in "\r\n":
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
    if not stdin_is_audio and not sys.stdin.isatty():
        return _read(0)
    if not sys.stderr.isatty():
        return iter(()) if stdin_is_audio else _read(0)
    if sys.platform == "win32":
        import msvcrt

        return iter(msvcrt.getwch, None)
    import termios
    import tty

    descriptor = os.open(os.ttyname(2), os.O_RDONLY) if stdin_is_audio else 0
    stack.callback(termios.tcsetattr, descriptor, termios.TCSADRAIN, termios.tcgetattr(descriptor))
    tty.setcbreak(descriptor)
    return _read(descriptor)


def _read(descriptor: int) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    while data := os.read(descriptor, 256):
        yield from re.sub(r"\x1b\[[0-9;]*[A-Za-z~]", "", decoder.decode(data))
