"""Speak standard input to the file named in the arguments with pyttsx3, on Windows or macOS, and exit.

pyttsx3 is reliable only for the first utterance of a process, and may hang, so each gets a process of its own.
"""

import re
import sys
import threading
from typing import Any

import pyttsx3


def main(path: str) -> None:
    finished = threading.Event()
    engine = pyttsx3.init()
    engine.connect("finished-utterance", lambda **details: finished.set())
    if american := _american_voice(engine.getProperty("voices")):
        engine.setProperty("voice", american)
    engine.setProperty("rate", 170)
    engine.save_to_file(sys.stdin.buffer.read().decode(), path)
    engine.runAndWait()
    # Windows has written the file by now, and never says so. macOS may still be writing it.
    if sys.platform != "win32":
        finished.wait()


def _american_voice(voices: list[Any]) -> str | None:
    """The default voice speaks the system's language, which may not be English."""
    return next((str(voice.id) for voice in voices if re.search(r"_en-us_|\.samantha", voice.id.lower())), None)


if __name__ == "__main__":
    main(sys.argv[1])
