"""Speak on a thread of its own, one thing at a time, and remember what was played."""

import threading
import time
from collections import deque
from collections.abc import Callable

from assistant.audio.devices import DeviceError, Playback
from assistant.audio.sound import Samples
from assistant.audio.transmission import Transmission
from assistant.incident.events import Said
from assistant.live.clock import Clock
from assistant.live.echo import OwnSpeech
from assistant.voice.synthesis import Synthesiser, VoiceChoice, opening_sounds

HUNG_SECONDS = 25.0
"""With no sound started after this long, the utterance is given up."""


class _Utterance:
    def __init__(self, said: Said | None) -> None:
        self.said, self.began = said, time.monotonic()
        self.playback: Playback | None = None
        self.cancelled = self.finished = False


class Speaker:
    def __init__(self, clock: Clock, device: str | None, voice: VoiceChoice) -> None:
        self._clock, self._device, self._synthesiser = clock, device, Synthesiser(voice)
        self._current: _Utterance | None = None
        self._played: deque[OwnSpeech] = deque(maxlen=8)
        self.fault: str | None = None
        self.changed_voice = False
        """Set when the system's voice has failed and the embedded one has taken over."""
        self._system_worked = False

    @property
    def busy(self) -> bool:
        current = self._current
        if (
            current
            and not current.finished
            and not current.playback
            and time.monotonic() - current.began > HUNG_SECONDS
        ):
            self.fault = "My voice has hung. Watch the screen."
            self.interrupt()
        return bool(self._current and not self._current.finished)

    @property
    def saying(self) -> Said | None:
        return self._current.said if self.busy and self._current else None

    def sounding_for(self) -> float:
        """Seconds since the sound now playing began."""
        return (
            self._clock.now() - self._played[-1].start
            if self.saying and self._current and self._current.playback and self._played
            else 0.0
        )

    def overlapping(self, transmission: Transmission) -> tuple[OwnSpeech, ...]:
        return tuple(speech for speech in tuple(self._played) if speech.overlaps(transmission))

    def say(self, said: Said) -> None:
        sounds = [(make, "") for make in opening_sounds(said)]
        self._begin(_Utterance(said), [*sounds, (lambda: self._speech(said.text), said.text)])

    def play(self, samples: Samples, text: str) -> None:
        self._begin(_Utterance(None), [(lambda: samples, text)])

    def interrupt(self) -> None:
        if current := self._current:
            current.cancelled, self._current = True, None
            if current.playback:
                current.playback.interrupt()

    def _speech(self, text: str) -> Samples:
        samples = self._synthesiser.speech(text)
        self.changed_voice |= self._system_worked and not self._synthesiser.uses_system
        self._system_worked = self._synthesiser.uses_system
        return samples

    def _begin(self, utterance: _Utterance, sounds: list[tuple[Callable[[], Samples], str]]) -> None:
        self.interrupt()
        self._current = utterance
        threading.Thread(target=self._run, args=(utterance, sounds), daemon=True, name="speaker").start()

    def _run(self, utterance: _Utterance, sounds: list[tuple[Callable[[], Samples], str]]) -> None:
        try:
            # Each sound is made while the one before it plays, so an alarm tone waits for nothing.
            for make, text in sounds:
                samples = make()
                if utterance.playback:
                    utterance.playback.wait()
                if utterance.cancelled:
                    return
                utterance.playback = Playback(samples, self._device)
                self._played.append(OwnSpeech(self._clock.now(), samples, text))
                if utterance.cancelled:
                    utterance.playback.interrupt()
            if utterance.playback:
                utterance.playback.wait()
            self.fault = None
        except DeviceError as error:
            self.fault = f"I cannot speak: {error} Watch the screen."
        except Exception as error:  # a voice that fails must be shown, and must not end the incident
            self.fault = f"My voice failed ({type(error).__name__}). Watch the screen."
        finally:
            utterance.finished = True
