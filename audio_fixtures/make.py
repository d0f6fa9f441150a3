"""Make these fixtures again: `.venv/bin/python audio_fixtures/make.py`. Needs Debian's flite and sox.

All speech is synthetic, and each label comes from the words that were synthesised.
"""

import json
import subprocess
import tempfile
from pathlib import Path

import av
import numpy as np

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE, Samples, silence
from assistant.incident.wording import clock
from assistant.simulation.radio import CHANNELS, transmit, trim
from assistant.voice.embedded import Timbre, synthesise
from assistant.voice.phrasing import speakable

HERE = Path(__file__).parent
VOICES: list[str | Timbre] = ["rms", Timbre(0.55, 0.85, 1.1), "awb", Timbre(), "slt", Timbre(0.7, 0.92, 1.05, 0.8)]

# Seconds of quiet before, voice, channel, gain in decibels, words.
DEMO = [
    (1.0, 1, "analog", -4, "Command from Engine 61, we have water on the fire"),
    (2.0, 0, "clear", 0, "All units, stand by for a PAR request"),
    (2.0, 0, "clear", 0, "Engine 61 from command"),
    (1.5, 1, "analog", -4, "Go for Engine 61"),
    (1.5, 0, "clear", 0, "PAR"),
    (1.5, 1, "analog", -4, "Engine 61, Division 1, fire attack, PAR 3"),
    (2.0, 2, "p25", -10, "Ladder 7 to command, all 4 accounted for, on the roof"),
    (2.0, 4, "analog", -28, "Medic 12 has PAR"),
    (2.0, 5, "analog", -6, "Rescue 3 has power secured"),
    (2.0, 3, "p25", -3, "Engine 23, Division 2, PAR of 2, one firefighter unaccounted for"),
    (6.0, 2, "analog", -8, "Tender 8, side Delta, water supply, PAR 2"),
    (2.0, 0, "clear", 0, "PAR complete, resume normal radio traffic"),
]
# Kind, unit, count, missing, words.
CLIPS = [
    ("par_report", "Engine 61", 3, 0, "Engine 61, Division 1, fire attack, PAR 3"),
    ("par_report", "Ladder 7", None, 0, "Ladder 7 has PAR"),
    ("par_report", "Engine 131", 4, 0, "Command from Engine 131, we have a PAR of 4"),
    ("par_report", "Truck 1401", 5, 0, "Truck 1401, roof, ventilation, PAR 5"),
    ("par_report", "Medic 15", 2, 0, "Medic 15 is PAR with 2"),
    ("par_report", "Medic 50", 2, 0, "Medic 50, side Alpha, PAR 2"),
    ("par_report", "Engine 161", 2, 1, "Engine 161, PAR 2, one member missing"),
    ("par_report", "Westfield Engine 2", 3, 0, "Westfield Engine 2, all 3 accounted for"),
    ("par_report", "Rescue 3", 4, 0, "Rescue 3, in the conservatory, overhaul, PAR 4"),
    ("par_report", "Ladder 7", 3, 0, "Ladder 7, PAR 4, correction, PAR 3"),
    ("off_roster", "Engine 62", 3, 0, "Engine 62, basement, salvage, PAR 3"),
    ("other", None, None, 0, "Engine 61, give me a PAR"),
    ("other", None, None, 0, "Ladder 7 does not have PAR"),
    ("other", None, None, 0, "Rescue 3 has power secured"),
    ("other", None, None, 0, "Medic 15, all 3 occupants accounted for"),
    ("other", None, None, 0, "Engine 131 will have PAR in a minute"),
    ("other", None, None, 0, "Truck 1401 is parked behind the building"),
    ("other", None, None, 0, "Engine 61, we may need a fan"),
    ("mayday", "Ladder 7", None, 0, "Mayday, mayday, mayday, Ladder 7, I am trapped in the basement"),
    ("mayday", "Engine 61", None, 0, "Command from Engine 61, firefighter down, Division 2"),
]


def speak(voice: str | Timbre, text: str) -> Samples:
    if isinstance(voice, Timbre):
        return trim(synthesise(speakable(text) + ".", voice))
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["flite", "-voice", voice, "-t", speakable(text), "-o", f"{folder}/speech.wav"], check=True)
        return trim(read_samples(Path(folder, "speech.wav")))


def write_flac(path: Path, samples: Samples) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with av.open(path, "w") as container:
        stream = container.add_stream("flac", rate=8000, layout="mono", format="s16")
        frame = av.AudioFrame.from_ndarray(samples[None], format="fltp", layout="mono")
        frame.sample_rate = RATE
        container.mux([*stream.encode(frame), *stream.encode(None)])


def main() -> None:
    rng, pieces, script = np.random.default_rng(1), [], []
    for quiet, voice, channel, gain, text in DEMO:
        pieces.append(silence(quiet))
        script.append(f"{clock(sum(map(len, pieces)) / RATE)} {text}\n")
        pieces.append(transmit(speak(VOICES[voice], text), CHANNELS[channel], rng) * np.float32(10 ** (gain / 20)))
    write_flac(HERE / "demo/incident.flac", np.concatenate([*pieces, silence(2)]))
    (HERE / "demo/incident.txt").write_text("".join(script))

    labels = []
    for index, (kind, unit, count, missing, text) in enumerate(CLIPS):
        labels.append(
            {"id": f"c{index:02}", "say": text, "kind": kind, "unit": unit, "count": count, "missing": missing}
        )
        for channel in ("analog", "p25", "harsh"):
            write_flac(
                HERE / f"clips/{channel}/c{index:02}.flac",
                transmit(speak(VOICES[index % 6], text), CHANNELS[channel], rng),
            )
    (HERE / "clips/labels.jsonl").write_text("".join(json.dumps(label) + "\n" for label in labels))
    subprocess.run(["sox", "-D", HERE / "clips/analog/c00.flac", "-e", "gsm-full-rate", HERE / "gsm.wav"], check=True)
    units = sorted({label["unit"] for label in labels if label["kind"] == "par_report"})
    (HERE / "clips/roster.csv").write_text("unit,crew\n" + "".join(f"{unit},4\n" for unit in units))


if __name__ == "__main__":
    main()
