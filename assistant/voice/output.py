"""Where a replay's announcements go: a loudspeaker, a WAV file, or the file when there is no loudspeaker."""

import logging
import os
import tempfile
import wave
from pathlib import Path

from assistant.audio.devices import DeviceError, Playback
from assistant.audio.sound import RATE, Samples, silence, to_pcm
from assistant.errors import InputError
from assistant.incident.events import Said
from assistant.voice.synthesis import Synthesiser, VoiceChoice, opening_sounds

log = logging.getLogger(__name__)
FALLBACK_NAME = "radiopar-speech.wav"


class SpeechOutput:
    def __init__(
        self, aloud: bool, file: Path | None = None, voice: VoiceChoice = VoiceChoice.AUTO, device: str | None = None
    ) -> None:
        self.aloud, self._file, self._device = aloud, file, device
        self._synthesiser = Synthesiser(voice)
        self._wav: wave.Wave_write | None = None
        if file:
            self._open(file)

    def say(self, said: Said) -> None:
        if not self.aloud and not self._wav:
            return
        for sound in [make() for make in opening_sounds(said)] + [self._synthesiser.speech(said.text)]:
            self.play(sound)
            if self._wav:
                self._wav.writeframes(to_pcm(sound) + to_pcm(silence(0.6)))

    def play(self, sound: Samples) -> None:
        if not self.aloud:
            return
        try:
            Playback(sound, self._device).wait()
        except DeviceError as error:
            log.warning("Cannot speak aloud: %s", error)
            self.aloud = False
            if not self._wav:
                self._open(Path("." if os.access(".", os.W_OK) else tempfile.gettempdir(), FALLBACK_NAME))

    def _open(self, path: Path) -> None:
        try:
            self._file, self._handle = path, path.open("wb")
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}. Give --say-to a file that can be written.") from error
        self._wav = wave.open(self._handle, "wb")  # noqa: SIM115 - open until close()
        self._wav.setparams((1, 2, RATE, 0, "NONE", ""))

    def close(self) -> None:
        if self._wav and self._file:
            self._wav.close()
            self._handle.close()
            log.warning("The speech was written to %s", self._file.resolve())
