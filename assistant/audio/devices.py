"""Sound devices, each use in a process of its own (see device_child.py)."""

import json
import subprocess
import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any, cast

from assistant.audio.device_child import PACKET
from assistant.audio.sound import RATE, Samples, to_pcm
from assistant.processes import APART, helper_command

OPEN_SECONDS = 10.0
PORTAUDIO_REMEDY = "Install it with `sudo apt install libportaudio2`, or `sudo dnf install portaudio`."


class DeviceError(Exception):
    """A device is absent, busy or broken."""

    def __init__(self, message: str, identity: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.identity = identity


class _Child:
    def __init__(self, action: str, name: str | None, sound: bytes = b"") -> None:
        command = helper_command("assistant.audio.device_child", action, name or "")
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, **APART)
        self._output = cast(IO[bytes], self._process.stdout)
        watchdog = threading.Timer(OPEN_SECONDS, self._process.kill)
        watchdog.start()
        with suppress(OSError), cast(IO[bytes], self._process.stdin) as given:
            given.write(sound)
        line = self._output.readline()
        watchdog.cancel()
        self.details: dict[str, Any] = (
            json.loads(line) if line.startswith(b"{") else {"error": "the sound system did not answer"}
        )
        if error := self.details.get("error"):
            self.close()
            remedy = f" {PORTAUDIO_REMEDY}" if "PortAudio library" in error else ""
            raise DeviceError(f"{error}.{remedy}", self.details.get("identity"))

    def interrupt(self) -> None:
        """Safe from any thread."""
        self._process.kill()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._output.close()


class Capture(_Child):
    def __init__(self, name: str | None, action: str = "capture") -> None:
        super().__init__(action, name)
        self.name: str = self.details["name"]
        self.rate: int = self.details["rate"]
        self._identity: dict[str, Any] | None = self.details["identity"]
        self._just_lost = True

    def again(self) -> "Capture":
        """Open the very same device after it has failed. Raises DeviceError until it is back."""
        if not self._identity:
            return Capture(self.name)
        try:
            return Capture(json.dumps(self._identity | {"just_lost": self._just_lost}), "recapture")
        except DeviceError as error:
            if error.identity:
                self._identity, self._just_lost = error.identity, False
            raise

    def packets(self) -> Iterator[tuple[bytes, bool]]:
        """PCM, and whether samples were lost before it. Ends when the device fails."""
        while len(head := self._output.read(PACKET.size)) == PACKET.size and not head.startswith(b'{"err'):
            size, overflowed = PACKET.unpack(head)
            if len(pcm := self._output.read(size)) < size:
                return
            yield pcm, overflowed


class Playback(_Child):
    """The sound has started by the time this is made."""

    def __init__(self, samples: Samples, name: str | None) -> None:
        super().__init__("play", name, to_pcm(samples))
        self._limit = len(samples) / RATE + 5
        self.interrupted = False

    def interrupt(self) -> None:
        self.interrupted = True
        super().interrupt()

    def wait(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(self._limit)
        failed = self._process.poll() != 0
        self.close()
        if failed and not self.interrupted:
            raise DeviceError("the output device stopped in mid-sentence.")


def list_devices() -> dict[str, list[str]]:
    child = _Child("list", None)
    child.close()
    return child.details
