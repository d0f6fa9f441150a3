"""Write real voices as bare call signs for `radiopar bench`.

python -m script.corpora.make_digit_clips RECORDINGS OUT FIRST_TAKE COUNT.

RECORDINGS is the recordings/ folder of the Free Spoken Digit Dataset (Zohar Jackson and others, CC BY-SA 4.0).
A call sign is one or two digits from one person, such as "six one". Takes 0 to 24 are for tuning, 25 on for reporting.
"""

import json
import random
import sys
from pathlib import Path

import numpy as np

from assistant.audio.decode import read_samples
from assistant.audio.sound import rms, silence
from assistant.simulation.radio import trim
from script.corpora.make_clips import through, write_clip

NUMBERS = (*range(1, 10), 12, 21, 35, 47, 53, 59, 61, 68, 74, 80, 86, 95)


def main(recordings: Path, out: Path, first_take: int, count: int) -> None:
    people = sorted({path.name.split("_")[1] for path in recordings.glob("*.wav")})
    labels, choose = [], random.Random(first_take)
    for index in range(count):
        number, person = choose.choice(NUMBERS), people[index % len(people)]
        takes = [recordings / f"{digit}_{person}_{first_take + choose.randrange(25)}.wav" for digit in str(number)]
        digits = [trim(read_samples(take)) for take in takes]
        speech = np.concatenate(
            [piece for digit in digits for piece in (digit / np.float32(20 * rms(digit)), silence(0.04))]
        )
        for channel in ("analog", "p25", "harsh"):
            write_clip(out / channel / f"d{index:03}.flac", through(channel, speech, np.random.default_rng(index)))
        labels.append(
            {"id": f"d{index:03}", "kind": "hail", "unit": f"Engine {number}", "say": f"{number} by {person}"}
        )
    (out / "labels.jsonl").write_text("".join(json.dumps(label) + "\n" for label in labels))
    (out / "roster.csv").write_text("unit,crew\n" + "".join(f"Engine {number},4\n" for number in NUMBERS))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
