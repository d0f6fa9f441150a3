"""The trainee's side of a drill: a microphone, piped audio or typed lines in, and the simulated radio out."""

import logging
import queue
import re
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from assistant.audio.devices import DeviceError, Playback
from assistant.audio.sound import Samples
from assistant.audio.transmission import Transmission
from assistant.grammar.lexicon import Grammar
from assistant.hearing.engine import EngineChoice
from assistant.hearing.listener import hear
from assistant.live.clock import Clock
from assistant.live.device_feed import DeviceFeed
from assistant.live.echo import OwnSpeech, hear_despite
from assistant.live.feed import Feed
from assistant.live.pipe_feed import PipeFeed
from assistant.messages.hearing import Hearing
from assistant.understanding.typed import read_line
from assistant.voice.phrasing import speaking_seconds
from assistant.words.text import MOST_CHARACTERS

log = logging.getLogger(__name__)
Turn = tuple[Hearing, Samples | None]
_THINKING_SECONDS, _LIST_PAUSE_SECONDS = 3.0, 4.0


class Trainee:
    """Typed input. Subclasses listen instead."""

    def __init__(self, grammar: Grammar, aloud: bool, output_device: str | None, show: Callable[[str], None]) -> None:
        self.grammar, self.aloud, self.show = grammar, aloud, show
        self.clock = Clock()
        self._output_device = output_device
        self._played: list[OwnSpeech] = []

    def play(self, samples: Samples, text: str, caption: bool = True) -> None:
        """Where there is no loudspeaker, the words are shown instead."""
        if self.aloud:
            try:
                playback = Playback(samples, self._output_device)
                self._played = [*self._played[-3:], OwnSpeech(self.clock.now(), samples, text)]
                playback.wait()
                return
            except DeviceError as error:
                log.warning("Cannot play the radio: %s Its words will be shown instead.", error)
                self.aloud = False
        if caption:
            self.show(f"Radio: {text}")

    def brief(self, lines: list[str]) -> None:
        for line in lines:
            self.show(line)
        if sys.stdin.isatty():
            self.show("Press Enter to begin. To end early, type `done`, or at a microphone press Enter again.")
            sys.stdin.readline()

    def answer(self, patience: float) -> Hearing | None:
        """A list, which when spoken has pauses in it."""
        if not (turn := self.turn(patience=patience)):
            return None
        whole = turn[0]
        while not whole.typed and (turn := self.turn(patience=_LIST_PAUSE_SECONDS)):
            whole = replace(whole, text=f"{whole.text}, {turn[0].text}")
        return whole

    def turn(self, label: str = "", patience: float | None = None) -> Turn | None:
        """The next thing that the trainee says; None once they have finished. `label` is their role in a transcript."""
        while (line := sys.stdin.readline()) and not line.strip():
            pass
        if line.strip().lower() in ("", "quit", "done", "end"):
            return None
        # A piped script may give its own times.
        timed = re.fullmatch(r"(\d+):(\d\d)\s+(.*)", line.strip())
        text = (timed[3] if timed else line.strip())[:MOST_CHARACTERS]
        if not sys.stdin.isatty():
            self.clock.reach(60 * int(timed[1]) + int(timed[2]) if timed else self.clock.now() + _THINKING_SECONDS)
        return self.typed(text, label)

    def typed(self, text: str, label: str) -> Turn:
        start = self.clock.now()
        self.clock.reach(start + speaking_seconds(text))
        return Hearing(start, self.clock.now(), text, read_line(label + text, self.grammar), typed=True), None

    def close(self) -> None:
        """Release the microphone, if there is one."""


class SpeakingTrainee(Trainee):
    def listen(self, engine: EngineChoice, device: str | None, pipe_rate: int | None) -> None:
        """Raises DeviceError where there is no microphone."""
        self._heard: queue.Queue[Transmission] = queue.Queue()
        self._engine = engine.load()
        # Piped audio keeps a clock of its own, which must not run ahead of the companies' replies.
        self._piped = bool(pipe_rate)
        deliver = lambda feed, transmission: self._heard.put(transmission)  # noqa: E731
        self._feed: Feed = (
            PipeFeed("microphone", Clock(), deliver, 0, pipe_rate)
            if pipe_rate
            else DeviceFeed("microphone", self.clock, deliver, device)
        )
        self._feed.start()
        self._finished = threading.Event()

    def brief(self, lines: list[str]) -> None:
        super().brief(lines)
        if not self._piped and sys.stdin.isatty():
            self._heard = queue.Queue()  # what was said while reading is no part of the drill
            threading.Thread(target=self._wait_for_enter, daemon=True).start()

    def turn(self, label: str = "", patience: float | None = None) -> Turn | None:
        began, warned = time.monotonic(), False
        while not self._finished.is_set():
            ended = self._feed.ended
            try:
                transmission = self._heard.get(timeout=0.2)
            except queue.Empty:
                if ended or (
                    patience
                    and not self._piped
                    and time.monotonic() - began > patience
                    and self._feed.busy_since is None
                ):
                    return None
                if (fault := self._feed.faults()["input"]) and not warned and not self._piped:
                    self.show(fault)
                    warned = True
                continue
            own = [] if self._piped else [speech for speech in self._played if speech.overlaps(transmission)]
            for hearing in hear_despite(transmission, own, self._hear)[0]:
                if hearing.text:
                    self.show(f"You: {hearing.text}")
                    self.clock.reach(hearing.end)
                    return replace(hearing, source=None), transmission.samples
        return None

    def _wait_for_enter(self) -> None:
        sys.stdin.readline()
        self._finished.set()

    def _hear(self, transmission: Transmission) -> Hearing:
        return hear(self._engine, transmission, self.grammar)

    def close(self) -> None:
        self._feed.stop()
