"""Speed, memory and real-traffic benchmarks, on Linux: benchmark.py NAME [ARGUMENT...]. Each prints its own figures.

live [VIEWERS]        seconds from the end of speech to the board, with that many browsers watching, one stalled
idle                  processor use on a quiet channel, through standard input or through DEVICE if that is set
soak HOURS            memory while that much traffic is fed at speed
roster CLIPS          cost with 10 and 100 units, and of adding one
whisper CLIPS MODEL   processor time against faster-whisper on the same clips, start-up included
scanner MP3...        replay time and memory, and everything of consequence that was heard
drills COUNT          how generated drills replay against their keys
"""

import json
import os
import re
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from collections import Counter
from pathlib import Path

import numpy as np

import assistant
from assistant.audio.decode import AudioFile, read_samples
from assistant.audio.segment import transmissions
from assistant.audio.sound import RATE, to_pcm
from assistant.drill.generate import generate
from assistant.drill.script import Difficulty
from assistant.drill.studio import write_drill
from assistant.grammar.lexicon import Grammar
from assistant.hearing.engine import EngineChoice
from assistant.journal.journal import read_entries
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


def family(pid: int) -> list[int]:
    children = [
        int(child) for tasks in Path(f"/proc/{pid}/task").glob("*/children") for child in tasks.read_text().split()
    ]
    return [pid, *(member for child in children for member in family(child))]


def megabytes(pid: int) -> int:
    return sum(int(Path(f"/proc/{member}/statm").read_text().split()[1]) for member in family(pid)) * 4096 // 10**6


def processor_seconds(pid: int) -> float:
    stats = (Path(f"/proc/{member}/stat").read_text().rpartition(")")[2].split() for member in family(pid))
    return sum(int(ticks) for stat in stats for ticks in stat[11:15]) / os.sysconf("SC_CLK_TCK")


def listening(*options: str) -> tuple[subprocess.Popen, str]:
    source = ["--device", os.environ["DEVICE"]] if "DEVICE" in os.environ else ["--input", "-", "--rate", str(RATE)]
    command = [
        *RADIOPAR,
        "listen",
        "--roster",
        str(DEMO / "roster.csv"),
        "--incident",
        SCRATCH.name,
        "--silent",
        *source,
        *options,
    ]
    process = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, bufsize=0
    )
    return process, process.stderr.readline().decode()


def feed_at_real_speed(process: subprocess.Popen, samples: np.ndarray, began: float) -> None:
    for at in range(0, len(samples), RATE // 20):
        time.sleep(max(0, began + (at + RATE // 20) / RATE - time.monotonic()))
        process.stdin.write(to_pcm(samples[at : at + RATE // 20]))


def live(viewers: str = "1") -> None:
    process, line = listening("--board", "--port", "0")
    address, shown = line.split()[-1], {}
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def watch() -> None:
        for packet in opener.open(address + "events"):
            for row in json.loads(packet[6:])["board"]["traffic"] if packet.strip() else ():
                shown.setdefault(row["line"], time.monotonic())

    for _ in range(max(1, int(viewers) - 1)):
        threading.Thread(target=watch, daemon=True).start()
    with socket.socket() as stalled:
        if int(viewers) > 1:
            stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            stalled.connect(("127.0.0.1", int(re.findall(r"\d+", address)[-1])))
            stalled.sendall(b"GET /events HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
        samples, began = np.tile(read_samples(DEMO / "incident.flac"), 2), time.monotonic()
        feed_at_real_speed(process, samples, began)
    process.terminate()
    process.wait()
    ends = [transmission.end for transmission in transmissions([samples])]
    delays = [at - began - end for at, end in zip(shown.values(), ends, strict=True)]
    print(
        f"{viewers} viewers, {len(delays)} transmissions: median {np.median(delays):.2f} s, 95th "
        f"percentile {np.percentile(delays, 95):.2f} s"
    )


def idle() -> None:
    process, _ = listening()
    time.sleep(1)
    before, began = processor_seconds(process.pid), time.monotonic()
    hiss = 1e-3 * np.random.default_rng(0).standard_normal(30 * RATE).astype(np.float32)
    time.sleep(30) if "DEVICE" in os.environ else feed_at_real_speed(process, hiss, began)
    print(f"{(processor_seconds(process.pid) - before) / 30:.1%} of a core, {megabytes(process.pid)} MB")
    process.terminate()


def soak(hours: str) -> None:
    """The demo's twelve transmissions every three minutes."""
    process, _ = listening()
    demo = read_samples(DEMO / "incident.flac")
    pcm, began, sizes = to_pcm(np.pad(demo, (0, 180 * RATE - len(demo)))), time.monotonic(), []
    for _ in range(round(float(hours) * 20)):
        process.stdin.write(pcm)
        sizes.append(megabytes(process.pid))
    process.stdin.close()
    process.wait()
    heard = sum(entry.event.type == "heard" for entry in read_entries(Path(SCRATCH.name)))
    print(f"{heard} transmissions in {time.monotonic() - began:.0f} s; MB each half hour: {sizes[9::10]}")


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
    """Copies lose the times in their names, so that the files play one after another with no gaps."""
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
    for hearing in heard:
        for part in hearing.message.parts:
            consequential = (
                part.kind in ("par_report", "group_report", "read_back", "par_request", "hazard") and not part.doubt
            )
            if consequential or part.missing or part.kind in ("mayday", "evacuate", "emergency_traffic"):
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
    {job.__name__: job for job in (live, idle, soak, roster, whisper, scanner, drills)}[sys.argv[1]](*sys.argv[2:])
