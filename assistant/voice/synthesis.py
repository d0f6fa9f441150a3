"""Turn announcements into sound: the system's voice where it works, otherwise the embedded one."""

import logging
import subprocess
import sys
import tempfile
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path

import numpy as np

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE, Samples, rms, silence
from assistant.errors import InputError
from assistant.incident.events import Said
from assistant.processes import APART, helper_command
from assistant.voice import embedded
from assistant.voice.phrasing import speakable

log = logging.getLogger(__name__)
SYSTEM_TIMEOUT = 8.0
_LEAST_SECONDS_A_WORD = 0.1


class VoiceChoice(StrEnum):
    AUTO = "auto"
    EMBEDDED = "embedded"


def _voice_command(path: Path) -> list[str]:
    if sys.platform in ("win32", "darwin"):
        return helper_command("assistant.voice.system_child", str(path))
    # pyttsx3 would need ffmpeg here.
    return ["espeak-ng", "-v", "en-us", "-s", "170", "-b", "1", "-w", str(path), "--stdin"]


def system_speech(text: str) -> Samples | None:
    """None if the system has no voice, or it crashed, hung or wrote no speech."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "speech.wav")
        command = _voice_command(path)
        try:
            subprocess.run(
                command, input=text.encode(), capture_output=True, timeout=SYSTEM_TIMEOUT, check=True, **APART
            )
            samples = read_samples(path)
        except (subprocess.SubprocessError, OSError, InputError):
            return None
    return samples if rms(samples) > 0.005 and len(samples) > _LEAST_SECONDS_A_WORD * RATE * len(text.split()) else None


class Synthesiser:
    def __init__(self, choice: VoiceChoice = VoiceChoice.AUTO) -> None:
        self.uses_system = choice == VoiceChoice.AUTO
        self._has_worked = False

    def speech(self, text: str) -> Samples:
        words = speakable(text)
        samples = system_speech(words) if self.uses_system else None
        if samples is None:
            if self.uses_system and self._has_worked:
                log.warning("The system's voice failed. The embedded voice takes over.")
            self.uses_system = False
            samples = embedded.synthesise(words)
        self._has_worked = True
        return samples * np.float32(0.8 / (np.abs(samples).max(initial=0) + 1e-6))


def opening_sounds(said: Said) -> list[Callable[[], Samples]]:
    return [alarm_tone] if said.urgent else [chime] if said.chime else []


def chime() -> Samples:
    time = np.arange(RATE // 2) / RATE
    return (0.5 * np.sin(2 * np.pi * 880 * time) * np.minimum(1, 200 * time) * np.exp(-9 * time)).astype(np.float32)


def alarm_tone() -> Samples:
    """Hi-lo, unlike anything else that the assistant says."""
    time = np.arange(RATE // 5) / RATE
    notes = [
        0.6 * np.sin(2 * np.pi * hertz * time) * np.minimum(1, 100 * np.minimum(time, time[::-1]))
        for hertz in (1200, 800) * 2
    ]
    return np.concatenate([*notes, silence(0.15)]).astype(np.float32)
