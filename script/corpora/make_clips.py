"""Write a folder for `radiopar bench`: python -m script.corpora.make_clips OUT SPLIT COUNT [FAMILY].

SPLIT is `tune` or `report`; they share no voice, wording or unit, and neither shares a voice with training.
FAMILY is `kokoro` (slow, natural) or `varied` (fast: new timbres of the embedded voice). Speech is kept in OUT-speech.
"""

import json
import sys
from pathlib import Path

import numpy as np
import soundfile

from assistant.audio.sound import RATE, Samples, resample
from assistant.simulation.radio import trim
from script.corpora import wordings
from script.corpora.channels import shout, through
from script.corpora.held_out import spoken
from script.corpora.speakers import KOKORO

SPEEDS = (1.0, 1.1, 1.2, 1.3, 1.15)


def clean_speech(folder: Path, split: str, family: str, index: int, text: str) -> Samples:
    voices = KOKORO[split] if family == "kokoro" else [f"{split}{number}" for number in range(60)]
    voice = f"{'kokoro' if family == 'kokoro' else 'embedded'}:{voices[(index + index // 20) % len(voices)]}"
    return trim(spoken(folder, voice, text.rstrip("."), SPEEDS[index // 3 % 5]))


def write_clip(path: Path, samples: Samples) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, resample(samples, RATE, 8000).clip(-1, 1), 8000)


def main(out: Path, split: str, count: int, family: str) -> None:
    labels = list(wordings.lines(split, count))
    for index, label in enumerate(labels):
        rng, name = np.random.default_rng(index), f"{label['id']}.flac"
        speech = clean_speech(out.with_name(f"{out.name}-speech"), split, family, index, label["say"])
        speech = shout(speech) if index % 7 == 0 else speech
        for channel in ("analog", "p25", "harsh"):
            write_clip(out / channel / name, through(channel, speech, rng))
        # The first or last 0.1 to 0.9 s of speech is lost. Such a clip should never be accepted wrongly.
        sound, lost = (
            through("p25" if index % 4 < 2 else "analog", speech, rng),
            int(RATE * (0.25 + rng.uniform(0.1, 0.9))),
        )
        write_clip(out / "clipped" / name, sound[lost:] if index % 2 else sound[:-lost])
    (out / "labels.jsonl").write_text("".join(json.dumps(label) + "\n" for label in labels))
    (out / "roster.csv").write_text(
        "unit,crew\n" + "".join(f"{unit},4\n" for unit in wordings.ROSTERS[split].split(","))
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), sys.argv[4] if sys.argv[4:] else "kokoro")
