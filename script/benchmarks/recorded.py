"""Benchmarks of recorded audio, on Linux.

python -m script.benchmarks.recorded NAME [ARGUMENT...]. Each prints its own figures.

roster CLIPS          cost with 10 and 100 units, and of adding one
whisper CLIPS MODEL   processor time against faster-whisper on the same clips, start-up included
scanner MP3...        replay time and memory, and everything of consequence that was heard
drills COUNT          how generated drills replay against their keys
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import assistant
from assistant.audio.decode import AudioFile, read_samples
from assistant.audio.sound import RATE
from assistant.drill.generate import generate
from assistant.drill.script import Difficulty
from assistant.drill.studio import write_drill
from assistant.grammar.lexicon import Grammar
from assistant.hearing.engine import EngineChoice
from assistant.journal.journal import read_entries
from assistant.messages import kinds as m
from assistant.messages.hearing import missing_in
from assistant.policies import load_policy
from assistant.replaying import hear_files
from assistant.roster.load import load_roster
from assistant.roster.model import Roster, Unit

DEMO = Path(__file__).resolve().parents[2] / "audio_fixtures/demo"
RADIOPAR = [sys.executable, "-m", "assistant"]
SCRATCH = tempfile.TemporaryDirectory()
WHISPER = """
import sys, soundfile, soxr, faster_whisper
model = faster_whisper.WhisperModel(sys.argv[1], compute_type="int8", cpu_threads=1, local_files_only=True)
for path in sys.argv[2:]:
    samples, rate = soundfile.read(path, dtype="float32")
    list(model.transcribe(soxr.resample(samples, rate, 16000), language="en", temperature=0)[0])
"""


def roster(clips: str) -> None:
    files, small = sorted(Path(clips, "p25").iterdir())[:60], load_roster(Path(clips, "roster.csv"))
    ten = list(small.units.values())[:10]
    more = [
        Unit(unit=f"{kind} {number}", crew=4) for kind in ("Engine", "Ladder", "Medic") for number in range(400, 430)
    ]
    list(hear_files(files[:1], small, EngineChoice()))
    for units in (ten, ten + more):
        began = time.process_time()
        list(hear_files(files, Roster(units), EngineChoice()))
        print(f"{len(units)} units: {(time.process_time() - began) / len(files):.3f} s a clip")
    began = time.process_time()
    grammar = Grammar(Roster([*ten, *more, Unit(unit="Oakdale Snowcat 5", crew=2)]))
    _ = grammar.start, grammar.openers
    print(f"adding a unit: {time.process_time() - began:.3f} s")


def measure(command: list[str]) -> tuple[float, int]:
    """Processor seconds, and peak megabytes of the largest process."""
    usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    assert usage[1] == 0, command[:4]
    return usage[2].ru_utime + usage[2].ru_stime, usage[2].ru_maxrss // 1000


def whisper(clips: str, model: str) -> None:
    files = [
        str(path) for channel in ("analog", "p25", "harsh") for path in sorted(Path(clips, channel).iterdir())[::10]
    ]
    audio = sum(len(read_samples(Path(path))) for path in files) / RATE
    ours, memory = measure([*RADIOPAR, "hear", *files, "--roster", f"{clips}/roster.csv", "--json"])
    theirs, their_memory = measure([sys.executable, "-c", WHISPER, model, *files])
    print(
        f"{len(files)} clips, {audio:.0f} s: radiopar {ours:.1f} s in {memory} MB, faster-whisper "
        f"{theirs:.1f} s in {their_memory} MB"
    )


def scanner(*files: str) -> None:
    """Links lose the times in their names, so that the files play one after another with no gaps."""
    links = [Path(SCRATCH.name, f"part{index}.mp3") for index in range(len(files))]
    hours = 0.0
    for link, file in zip(links, files, strict=True):
        link.symlink_to(Path(file).resolve())
        with AudioFile(link) as audio:
            hours += audio.seconds / 3600
    folder, began = Path(SCRATCH.name, "incident"), time.monotonic()
    _, memory = measure(
        [*RADIOPAR, "replay", *map(str, links), "--roster", str(DEMO / "roster.csv"), "--incident", str(folder)]
    )
    print(f"{hours:.1f} hours in {time.monotonic() - began:.0f} s; largest process {memory} MB")
    heard = [entry.event.hearing for entry in read_entries(folder) if entry.event.type == "heard"]
    print(
        f"{len(heard)} transmissions:",
        Counter(f"{hearing.verdict} {hearing.message.kind}" for hearing in heard).most_common(),
    )
    print(f"PAR was written in {sum('par' in hearing.text.replace(',', '').split() for hearing in heard)}")
    for hearing in heard:
        for part in hearing.messages:
            consequential = isinstance(part, m.Tally | m.ParRequest | m.Hazard) and not part.doubt
            if consequential or missing_in(part) or isinstance(part, m.Distress | m.Concern):
                print(f"  {hearing.start:.0f} {'unsure' if part.doubt else 'SURE'} {part.kind}: {hearing.text}")


def drills(count: str) -> None:
    tally: Counter[str] = Counter()
    for seed in range(100, 100 + int(count)):
        key = write_drill(
            generate(load_roster(DEMO / "roster.csv"), load_policy(), seed, Difficulty.NORMAL), Path(SCRATCH.name)
        )
        found = assistant.replay(Path(SCRATCH.name, "traffic.wav"), roster=DEMO / "roster.csv")["rounds"][-1]["units"]
        for name, status in key.units.items():
            tally["agree" if found[name]["status"] == status else f"{status} as {found[name]['status']}"] += 1
    print(dict(tally))


if __name__ == "__main__":
    {job.__name__: job for job in (roster, whisper, scanner, drills)}[sys.argv[1]](*sys.argv[2:])
