"""Speak standard input to the file named in the arguments with pyttsx3, and exit.

pyttsx3 is reliable only for the first utterance of a process, and may hang, so each gets a process of its own.
"""

import sys
import threading

import pyttsx3


def main(path: str) -> None:
    finished = threading.Event()
    engine = pyttsx3.init()
    engine.connect("finished-utterance", lambda **details: finished.set())
    engine.setProperty("rate", 170)
    voices = engine.getProperty("voices")
    if american := next(
        (voice for voice in voices if voice.id.lower().endswith("en-us") or voice.name == "English (America)"), None
    ):
        engine.setProperty("voice", american.id)
    engine.save_to_file(sys.stdin.buffer.read().decode(), path)
    engine.runAndWait()
    finished.wait(5)


if __name__ == "__main__":
    main(sys.argv[1])
