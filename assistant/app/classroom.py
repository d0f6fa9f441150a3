"""A drill that is held in the browser: the page plays the radio, and sends the trainee's words or voice."""

import queue
import tempfile
import threading
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from assistant.audio.decode import AudioFile
from assistant.audio.segment import transmissions
from assistant.audio.sound import RATE, Samples, silence
from assistant.audio.transmission import Transmission
from assistant.drill.records import Mode, new_run
from assistant.drill.results import mark_run
from assistant.drill.run import Exercise
from assistant.drill.script import read_key
from assistant.drill.trainee import Trainee, Turn
from assistant.errors import InputError
from assistant.grammar.lexicon import grammar_for
from assistant.hearing.engine import EngineChoice
from assistant.hearing.listener import understand
from assistant.hearing.pool import read_all
from assistant.journal.journal import Journal
from assistant.live.clock import Clock
from assistant.messages.hearing import Hearing
from assistant.roster.model import Roster

LONGEST_SPEECH = 60


class _EndedError(Exception):
    """The trainee has stopped the drill."""


class Classroom(Trainee):
    """The drill runs on its own thread, and waits whenever it is the page's move."""

    def __init__(self, drill: Path, mode: Mode, name: str, engine: EngineChoice, record: Path) -> None:
        self._key = read_key(drill)
        super().__init__(grammar_for(Roster(self._key.roster)), True, None, lambda text: self._post("note", text))
        self.drill, self._engine = drill, engine
        self.events: list[dict[str, Any]] = []
        self.sounds: dict[int, Samples] = {}
        self.briefing: list[str] = []
        self.waits_for: str | None = None
        """`begin`, `played`, `turn`, or None while the drill is busy or over."""
        self.result: dict[str, Any] | None = None
        self._moves: queue.Queue[str | Samples | None] = queue.Queue()
        self._lock = threading.Lock()
        self._thread = threading.Thread(target=self._hold, args=(mode, name, record), daemon=True, name="drill")
        self._thread.start()

    def move(self, kind: str, given: str | Samples = "") -> None:
        """One that is not awaited, such as a second tap, is refused."""
        with self._lock:
            if self.waits_for != kind:
                raise InputError("Wait until the radio is quiet." if kind == "turn" else "The drill has moved on.")
            self.waits_for = None
            self._moves.put(given)

    def end(self) -> None:
        self._moves.put(None)
        self._thread.join(60)

    def _hold(self, mode: Mode, name: str, record: Path) -> None:
        folder, run = new_run(self.drill, mode, name, self._key.title)
        try:
            with closing(Journal(folder)) as journal, suppress(_EndedError):
                Exercise(self._key, journal, self, run, prompts=False).hold(self.drill)
            self.result = mark_run(folder, record) if self.events else {"error": "The drill was not begun."}
        except (InputError, OSError) as error:
            self.result = {"error": str(error)}
        finally:
            self.result, self.waits_for = self.result or {"error": "The drill stopped on a fault."}, None

    def _post(self, kind: str, text: str) -> None:
        self.events.append({"kind": kind, "text": text, "number": len(self.events)})

    def _wait(self, kind: str) -> str | Samples:
        self.waits_for = kind
        if (given := self._moves.get()) is None:
            raise _EndedError
        return given

    def brief(self, lines: list[str]) -> None:
        self.briefing = lines
        self._wait("begin")
        self.clock = Clock()

    def play(self, samples: Samples, text: str, caption: bool = True) -> None:
        self.sounds = {len(self.events): samples}
        self._post("radio", text)
        self._wait("played")

    def answer(self, patience: float) -> Hearing | None:
        turn = self.turn()
        return turn[0] if turn else None

    def turn(self, label: str = "", patience: float | None = None) -> Turn | None:
        while True:
            given = self._wait("turn")
            turn = self.typed(given, label) if isinstance(given, str) else self._recognise(given)
            if turn and turn[0].text:
                self._post("you", turn[0].text)
                return turn
            self.show("I heard no words. Hold the button down while you speak, or type.")

    def _recognise(self, samples: Samples) -> Turn | None:
        """The button marks where a transmission begins and ends, whatever pauses it holds."""
        parts = list(transmissions([silence(0.3), samples, silence(0.3)]))
        if not parts:
            return None
        speech = np.concatenate([piece for part in parts for piece in (part.samples, silence(0.2))])
        start = max(0.0, self.clock.now() - len(samples) / RATE)
        ((said, readings),) = read_all(
            [Transmission(speech, start, start + len(speech) / RATE)], self._engine, self.grammar
        )
        return replace(understand(said, readings, self.grammar), source=None), speech


def decode_speech(data: bytes) -> Samples:
    """As a browser records it."""
    blocks, size = [silence(0)], 0
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "speech")).write_bytes(data)
        with suppress(InputError), AudioFile(path) as audio:  # a tap too short to hold sound counts as no words
            for block in audio.blocks():
                blocks.append(block)
                if (size := size + len(block)) > LONGEST_SPEECH * RATE:
                    break
    if size > LONGEST_SPEECH * RATE:
        raise InputError(f"A transmission is at most {LONGEST_SPEECH} seconds.")
    return np.concatenate(blocks)
