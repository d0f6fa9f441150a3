"""Windows' speech objects under the real pyttsx3, on a German system. Only the American voice can be understood."""

import os
import shutil
import sys
from types import SimpleNamespace

import pyttsx3  # noqa: F401 - loaded while the standard library still knows where it is

TOKENS = "HKEY_LOCAL_MACHINE\\SOFTWARE\\Microsoft\\Speech\\Voices\\Tokens\\"
VOICES = [
    SimpleNamespace(Id=TOKENS + name, GetDescription=lambda: "Microsoft voice")
    for name in ("TTS_MS_DE-DE_HEDDA_11.0", "TTS_MS_EN-US_ZIRA_11.0")
]


class Voice:
    Voice, AudioOutputStream = VOICES[0], None

    def GetVoices(self):
        return VOICES

    def Speak(self, text, flags=0):
        if self.Voice is VOICES[1]:
            shutil.copy(os.environ["SPEECH"], self.AudioOutputStream.path)


class FileStream:
    def Open(self, path, mode):
        self.path = path

    def close(self):
        pass


client = SimpleNamespace(
    CreateObject=lambda name: Voice() if name.lower() == "sapi.spvoice" else FileStream(),
    GetEvents=lambda source, sink: None,
)
sys.modules |= {
    "comtypes": SimpleNamespace(client=client),
    "comtypes.client": client,
    "comtypes.gen": SimpleNamespace(SpeechLib=SimpleNamespace(SSFMCreateForWrite=3)),
    "pythoncom": SimpleNamespace(PumpWaitingMessages=lambda: None),
}
sys.platform = "win32"
