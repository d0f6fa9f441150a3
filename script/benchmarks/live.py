"""Benchmarks of `listen`, on Linux: python -m script.benchmarks.live NAME [ARGUMENT...]. Each prints its own figures.

latency [VIEWERS]   seconds from the end of speech to the board, with that many browsers watching, one stalled
idle                processor use on a quiet channel
soak HOURS          memory while that much traffic is fed at speed

Sound goes through standard input. With SINK set to a PulseAudio null sink, the first two play it there instead,
and listen to its monitor.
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
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from random import Random
from typing import IO

import numpy as np

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE, Samples, silence, to_pcm
from assistant.journal.journal import read_entries
from assistant.simulation.radio import CHANNELS, transmit, trim
from assistant.voice.embedded import Timbre, synthesise
from assistant.voice.phrasing import speakable

DEMO = Path(__file__).resolve().parents[2] / "audio_fixtures/demo"
SCRATCH = tempfile.TemporaryDirectory()
SINK = os.environ.get("SINK")
RADIOS = ("analog", "p25", "harsh")
BLOCK, MARGIN, GAP, LINE_NOISE = RATE // 50, 0.25, 2.0, 3e-4
MORE_LINES = (
    "Rescue 3, PAR 2",
    "Medic 12, side Alpha, PAR of 2",
    "Command copies, Ladder 7, PAR 4",
    "Engine 23, Division 2, primary search, PAR 3",
    "Computer, who is missing",
    "Mayday, mayday, mayday, Ladder 7, I am trapped in the basement and low on air",
    "Command from Engine 61, we have heavy smoke on the second floor and the stairs are blocked, we need a second "
    "line up here and a ladder to the Charlie side window as soon as you can",
    "All units evacuate the building",
)


@dataclass(frozen=True)
class Keying:
    radio: str
    start: float
    speech_end: float
    """Where the synthesiser's speech ends, before any noise was added."""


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


def listening(*options: str, sink: str | None = SINK) -> tuple[subprocess.Popen, IO[bytes], str]:
    """The process, where to write its sound, and the first line that it printed."""
    source = ["--device", f"{sink}.monitor"] if sink else ["--input", "-", "--rate", str(RATE)]
    incident = ["--roster", str(DEMO / "roster.csv"), "--incident", SCRATCH.name]
    command, pipe = [sys.executable, "-m", "assistant", "listen", "--silent", *incident], subprocess.PIPE
    process = subprocess.Popen(
        [*command, *source, *options], stdin=pipe, stdout=subprocess.DEVNULL, stderr=pipe, bufsize=0
    )
    line = process.stderr.readline().decode()
    play = ["pacat", "-d", sink, "--raw", "--format=s16le", f"--rate={RATE}", "--channels=1", "--latency-msec=40"]
    return process, (subprocess.Popen(play, stdin=pipe, bufsize=0) if sink else process).stdin, line


def with_line_noise(samples: Samples) -> Samples:
    return samples + LINE_NOISE * np.random.default_rng(0).standard_normal(len(samples)).astype(np.float32)


def play_at_real_speed(target: IO[bytes], samples: Samples, began: float) -> None:
    for at in range(0, len(samples), BLOCK):
        time.sleep(max(0, began + (at + BLOCK) / RATE - time.monotonic()))
        target.write(to_pcm(samples[at : at + BLOCK]))


def traffic() -> tuple[Samples, list[Keying]]:
    """The demo's lines and some more, on each radio, each in a new voice."""
    demo = [line.split(" ", 1)[1] for line in next(DEMO.glob("*.txt")).read_text().splitlines()]
    voices, noise, pieces, keyings = Random(1), np.random.default_rng(1), [silence(GAP)], []
    for text, radio in product([*demo, *MORE_LINES], RADIOS):
        speech = trim(synthesise(speakable(text) + ".", Timbre.pick(voices, voices.random())))
        start = sum(map(len, pieces)) / RATE
        keyings.append(Keying(radio, start, start + MARGIN + len(speech) / RATE))
        pieces += [transmit(speech, CHANNELS[radio], noise, margin=MARGIN), silence(GAP)]
    return with_line_noise(np.concatenate(pieces)), keyings


def latency(viewers: str = "1") -> None:
    samples, keyings = traffic()
    process, target, line = listening("--board", "--port", "0")
    address, opener = line.split()[-1], urllib.request.build_opener(urllib.request.ProxyHandler({}))
    shown: dict[int, tuple[float, float]] = {}
    clock_offsets = []

    def watch() -> None:
        for packet in filter(bytes.strip, opener.open(address + "events")):
            now, board = time.monotonic(), json.loads(packet[6:])["board"]
            clock_offsets.append(now - board["now"])
            for row in board["traffic"]:
                shown.setdefault(row["line"], (row["start"], now))

    for _ in range(max(1, int(viewers) - 1)):
        threading.Thread(target=watch, daemon=True).start()
    with socket.socket() as stalled:
        if int(viewers) > 1:
            stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            stalled.connect(("127.0.0.1", int(re.findall(r"\d+", address)[-1])))
            stalled.sendall(b"GET /events HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
        before, began = processor_seconds(process.pid), time.monotonic()
        play_at_real_speed(target, samples, began)
        load = (processor_seconds(process.pid) - before) / (time.monotonic() - began)
    process.terminate()
    process.wait()
    offset = float(np.median(clock_offsets)) - began
    delays = {radio: [] for radio in RADIOS}
    for keying in keyings:
        # A transmission that was split counts as shown when its last part is, and one never shown as endless.
        parts = [at for start, at in shown.values() if keying.start - GAP / 2 < start + offset < keying.speech_end]
        delays[keying.radio].append(max(parts, default=np.inf) - began - keying.speech_end)
    print(f"{viewers} viewers, {len(keyings)} transmissions shown as {len(shown)}, {load:.0%} of a core")
    for name, values in (*delays.items(), ("all", np.concatenate([*delays.values()]))):
        median, high, worst = np.percentile(values, [50, 95, 100])
        print(f"{name}: median {median:.2f} s, 95th percentile {high:.2f} s, worst {worst:.2f} s")


def idle() -> None:
    process, target, _ = listening()
    play_at_real_speed(target, with_line_noise(silence(3)), time.monotonic())
    before, began = processor_seconds(process.pid), time.monotonic()
    play_at_real_speed(target, with_line_noise(silence(60)), began)
    print(f"{(processor_seconds(process.pid) - before) / 60:.1%} of a core, {megabytes(process.pid)} MB")
    process.terminate()
    process.wait()


def soak(hours: str) -> None:
    """The demo's twelve transmissions every three minutes, under new noise each time so that none is remembered."""
    process, target, _ = listening(sink=None)
    demo, noise = read_samples(DEMO / "incident.flac"), np.random.default_rng(0)
    turn, began, sizes = np.pad(demo, (0, 180 * RATE - len(demo))), time.monotonic(), []
    for _ in range(round(float(hours) * 20)):
        target.write(to_pcm(turn + LINE_NOISE * noise.standard_normal(len(turn))))
        sizes.append(megabytes(process.pid))
    target.close()
    process.wait()
    heard = sum(entry.event.type == "heard" for entry in read_entries(Path(SCRATCH.name)))
    print(f"{heard} transmissions in {time.monotonic() - began:.0f} s; MB each half hour: {sizes[9::10]}")


if __name__ == "__main__":
    {job.__name__: job for job in (latency, idle, soak)}[sys.argv[1]](*sys.argv[2:])
