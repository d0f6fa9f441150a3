"""PortAudio's C interface under the real sounddevice. The JSON file named by DEVICES lists what is plugged in now."""

import ctypes.util
import json
import os
import sys
import time
from pathlib import Path
from types import SimpleNamespace

from _sounddevice import ffi

RATE, UNAVAILABLE = 16000, -9985


def plugged_in():
    """Rows of a name, a host API, and the value of every sample that the device hears."""
    return json.loads(Path(os.environ["DEVICES"]).read_text())


class PortAudio:
    def __init__(self):
        self._constants, self._kept = ffi.dlopen(None), []

    def __getattr__(self, name):
        return (lambda *arguments: 0) if name.startswith("Pa_") else getattr(self._constants, name)

    def _struct(self, kind, name, **fields):
        self._kept.append(text := ffi.new("char[]", name.encode()))
        return ffi.new(f"{kind}*", {"structVersion": 2 if kind == "PaDeviceInfo" else 1, "name": text, **fields})

    def Pa_Initialize(self):
        self._devices = plugged_in()
        self._apis = list(dict.fromkeys(api for _, api, _ in self._devices))
        return 0

    def Pa_GetDeviceCount(self):
        return len(self._devices)

    def Pa_GetHostApiCount(self):
        return len(self._apis)

    def Pa_HostApiTypeIdToHostApiIndex(self, kind):
        return -1

    def Pa_GetHostApiInfo(self, index):
        return self._struct("PaHostApiInfo", self._apis[index])

    def Pa_GetDeviceInfo(self, index):
        name, api, _ = self._devices[index]
        sides = {"maxInputChannels": 1, "maxOutputChannels": 1}
        return self._struct("PaDeviceInfo", name, hostApi=self._apis.index(api), defaultSampleRate=RATE, **sides)

    def Pa_GetSampleSize(self, form):
        return 2

    def Pa_OpenStream(self, stream, recording, playing, *rest):
        self._open = self._devices[(recording or playing).device]
        return 0

    def Pa_GetStreamInfo(self, stream):
        return ffi.new("PaStreamInfo*", {"sampleRate": RATE})

    def Pa_GetErrorText(self, code):
        self._kept.append(text := ffi.new("char[]", b"Device unavailable"))
        return text

    def Pa_ReadStream(self, stream, data, frames):
        time.sleep(frames / RATE)
        ffi.buffer(data)[:] = self._open[2].to_bytes(2, "little") * frames
        return 0 if self._open in plugged_in() else UNAVAILABLE


class Loader:
    def __getattr__(self, name):
        return (lambda library: PortAudio()) if name == "dlopen" else getattr(ffi, name)


ctypes.util.find_library = lambda name: name
sys.modules["_sounddevice"] = SimpleNamespace(ffi=Loader())
