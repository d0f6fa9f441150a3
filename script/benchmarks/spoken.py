"""Score exchanges spoken through simulated radios: python -m script.benchmarks.spoken FILE WORK.

FILE is as for script.benchmarks.talk. WORK keeps the speech. It needs Kokoro, as training does.
"""

import sys
import zlib
from functools import partial
from pathlib import Path

import numpy as np

from assistant.audio.sound import RATE, Samples, silence, write_wav
from assistant.voice.phrasing import speakable
from script.benchmarks.people import CHANNELS, Radio
from script.benchmarks.talk import describe, score
from script.corpora.channels import through
from script.corpora.held_out import spoken
from script.corpora.speakers import KOKORO

_LONGEST_GAP = 25


def speech_of(line: str, work: Path) -> Samples:
    """In a voice that was neither trained nor tuned on."""
    code, voices = zlib.crc32(line.encode()), KOKORO["report"]
    return spoken(work, f"kokoro:{voices[code % len(voices)]}", speakable(line), 1.1 + code % 5 / 20)


def record(radio: Radio, channel: str, work: Path, traffic: str, folder: Path) -> Path:
    pieces, before = [], 0
    for row in traffic.strip().splitlines():
        at, rng = 60 * int(row[:2]) + int(row[3:5]), np.random.default_rng(zlib.crc32(row.encode()))
        sounding = len(pieces[-1]) / RATE if pieces else 0
        pieces += [silence(np.clip(at - before - sounding, 1.5, _LONGEST_GAP))]
        pieces += [radio(channel, speech_of(row[6:], work), rng)]
        before = at
    write_wav(folder / "traffic.wav", [*pieces, silence(1)])
    return folder / "traffic.wav"


def main(path: Path, work: Path, radio: Radio = through, channels: tuple[str, ...] = CHANNELS) -> None:
    """A `radio` of your own, such as a real vocoder, can replace the simulated one."""
    for channel in channels:
        print(channel, describe(*score(path, partial(record, radio, channel, work))), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
