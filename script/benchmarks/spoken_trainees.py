"""Mark good trainees who speak: python -m script.benchmarks.spoken_trainees tests/drill/trainees.toml VOICES WORK.

It takes the last VOICES wordings that are not shorthand. WORK keeps the speech. It needs Kokoro, as training does.
"""

import re
import sys
import tempfile
import zlib
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path

from assistant.audio.sound import RATE
from assistant.audio.transmission import Transmission
from assistant.drill.script import Key
from assistant.drill.trainee import Turn
from assistant.hearing.engine import Engine, EngineChoice
from assistant.hearing.listener import hear
from assistant.messages.hearing import Hearing
from assistant.understanding.names import units_named
from assistant.voice.phrasing import speakable
from script.benchmarks.trainees import GOOD, Plan, Scripted, Voice, results, summary, voices_in
from script.corpora.held_out import spoken
from script.corpora.speakers import KOKORO

_SHORTHAND = re.compile(r"w/|@|=|\?\?|\b(pls|rcvd|LKL|ack)\b")
_ASKS_AGAIN, _MOST_TRIES = re.compile(r"(?i)say again(?! the location)|^That names no|^I heard"), 3


class Speaking(Scripted):
    """Says it again more slowly when asked, and confirms a list that was heard rightly."""

    def __init__(self, key: Key, voice: Voice, plan: Plan, engine: Engine, work: Path) -> None:
        super().__init__(key, voice, plan)
        self._engine, self._work, self._said, self._tries = engine, work, "", 0

    def turn(self, label: str = "", patience: float | None = None) -> Turn | None:
        last = self.told[-1] if self.told else ""
        if last.startswith("I heard") and self._named(last) == self._named(self._said):
            return self._speak("Yes")
        if _ASKS_AGAIN.search(last) and self._tries < _MOST_TRIES:
            self._tries += 1
        else:
            self._said, self._tries = next(self.plan, ""), 0
        return self._speak(self._said) if self._said else None

    def answer(self, patience: float) -> Hearing | None:
        turn = self.turn()
        return turn[0] if turn else None

    def _named(self, text: str) -> set[str]:
        return set(units_named(text, self.grammar))

    def _speak(self, text: str) -> Turn:
        voices, self.told = KOKORO["report"], []
        voice = voices[zlib.crc32(self.voice["call"].encode()) % len(voices)]
        speech = spoken(self._work, f"kokoro:{voice}", speakable(text).rstrip("."), 1.15 - 0.07 * self._tries)
        start = self.clock.now() + 3
        self.clock.reach(start + len(speech) / RATE)
        hearing = hear(self._engine, Transmission(speech, start, self.clock.now()), self.grammar)
        return replace(hearing, source=None), None


def main(path: Path, count: int, work: Path) -> None:
    voices = [voice for voice in voices_in(path) if not _SHORTHAND.search(" ".join(voice.values()))][-count:]
    trainee, scores = partial(Speaking, engine=EngineChoice().load(), work=work), defaultdict(list)
    for seed, voice in enumerate(voices, 1):
        with tempfile.TemporaryDirectory() as scratch:
            for mode, name, result in results(seed, [voice], Path(scratch), trainee, only=GOOD):
                scores[mode, name].append(result["score"])
    print(summary(scores))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))
