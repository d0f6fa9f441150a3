"""What many tests share."""

import io
import json
import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from unittest.mock import patch

import av
import numpy as np
import pytest

from assistant.audio.decode import read_samples
from assistant.audio.segment import transmissions
from assistant.audio.sound import RATE, silence
from assistant.cli.main import main
from assistant.grammar.lexicon import grammar_for
from assistant.hearing.engine import EngineChoice
from assistant.hearing.listener import understand
from assistant.hearing.pool import read_all
from assistant.incident.announcer import Announcer
from assistant.incident.incident import Incident
from assistant.messages.hearing import Hearing
from assistant.policies import load_policy
from assistant.roster.model import Roster, Unit
from assistant.simulation.radio import CHANNELS, transmit, trim
from assistant.understanding.orders import typed_command
from assistant.understanding.typed import read_line
from assistant.voice.embedded import Timbre, synthesise
from assistant.voice.phrasing import speakable

ROOT = Path(__file__).parents[1]
DEMO = ROOT / "audio_fixtures/demo"
CLIPS = ROOT / "audio_fixtures/clips"
DEMO_RESULT = {
    "Engine 61": "accounted",
    "Engine 23": "short",
    "Ladder 7": "accounted",
    "Rescue 3": "unreported",
    "Medic 12": "accounted",
    "Tender 8": "accounted",
}
COMMAND = [sys.executable, "-m", "assistant"]
QUICK_MODEL = ("--model", "tiny")
"""For tests of what carries the words, and not of how well they are heard."""
_ON_FILES = ("replay", "report", "correct", "status", "drill", "bench")
ROSTER = Roster(
    [
        Unit(unit="Engine 61", crew=4, outside=1, location="Division 1", assignment="Fire attack", radio_ids="7001"),
        Unit(unit="Engine 14", crew=3, location="Division 2", supervisor="Division 2", members="Ash|Birch|Cedar"),
        Unit(unit="Ladder 7", crew=4, location="Division 2", supervisor="Division 2", radio_ids="7007"),
        Unit(unit="Rescue 3", crew=2, location="Side Alpha", assignment="RIT"),
    ]
)
ALL_CALL = "All units stand by for a PAR"


def need(available, what):
    """Skip without it, except in CI, where everything is installed."""
    if not available:
        (pytest.fail if os.environ.get("RADIOPAR_REQUIRE_ALL") else pytest.skip)(f"needs {what}")


def _in_this_process(arguments, stdin):
    out, err = io.StringIO(), io.StringIO()
    streams = {"stdin": io.StringIO(stdin.decode()), "stdout": out, "stderr": err}
    as_typed = patch.multiple(sys, argv=["radiopar", *arguments], **streams)
    with as_typed, patch("gc.freeze"), pytest.raises(SystemExit) as stopped:  # frozen, other tests' garbage would stay
        main()
    return subprocess.CompletedProcess(arguments, stopped.value.code or 0, out.getvalue(), err.getvalue())


def radiopar(*arguments, stdin=b"", **options):
    """A command that only reads and writes files runs in this process, where the model is already loaded."""
    if arguments[0] in _ON_FILES and not options and {"--input", "--jobs"}.isdisjoint(arguments):
        return _in_this_process(list(map(str, arguments)), stdin)
    done = subprocess.run([*COMMAND, *map(str, arguments)], input=stdin, capture_output=True, timeout=240, **options)
    return subprocess.CompletedProcess(done.args, done.returncode, done.stdout.decode(), done.stderr.decode())


def radiopar_json(*arguments, **options):
    done = radiopar(*arguments, "--json", **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def statuses(summary):
    return {name: unit["status"] for name, unit in summary["rounds"][-1]["units"].items()}


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.15)
    return result


@cache
def radio(text, channel="analog", pitch=0.6):
    speech = trim(synthesise(speakable(text) + ".", Timbre(pitch, 0.72 + 0.28 * pitch)))
    return transmit(speech, CHANNELS[channel], np.random.default_rng(0))


def traffic(*texts, gap=1.5, channel="analog"):
    return np.concatenate([piece for text in texts for piece in (silence(gap), radio(text, channel))] + [silence(gap)])


def recognise(samples):
    grammar = grammar_for(ROSTER)
    return [understand(*pair, grammar) for pair in read_all(transmissions([samples]), EngineChoice(), grammar)]


def words_in(path):
    return " ".join(hearing.text for hearing in recognise(read_samples(path)))


def encode(path, samples, codec="pcm_s16le", rate=8000, tags=None):
    """`samples` is mono, or one row for each of two channels."""
    rows = np.atleast_2d(samples).astype(np.float32)
    layout = "mono" if len(rows) == 1 else "stereo"
    path.parent.mkdir(parents=True, exist_ok=True)
    with av.open(str(path), "w") as container:
        container.metadata.update(tags or {})
        stream = container.add_stream(codec, rate=rate, layout=layout)
        frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(rows), format="fltp", layout=layout)
        frame.sample_rate = RATE
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return path


class Fireground:
    """An incident driven by lines five seconds apart: words heard, `!an order`, or a number of seconds to wait."""

    def __init__(self, *lines, policy="standard", roster=ROSTER):
        self.incident, self.now = Incident.begin(roster, load_policy(policy)), 0.0
        self.then(*lines)

    def then(self, *lines, radio_id=None):
        for line in lines:
            self.now += 5 if isinstance(line, str) else line
            self.incident.tick(self.now)
            grammar = grammar_for(self.state.roster())
            if isinstance(line, str) and line.startswith("!"):
                self.incident.order(typed_command(line[1:], grammar), "keyboard", self.now)
            elif isinstance(line, str):
                self.incident.hear(
                    Hearing(self.now, self.now, line, read_line(line, grammar), radio_id=radio_id, typed=True)
                )
        return self

    @property
    def state(self):
        return self.incident.state

    @property
    def units(self):
        return {name: answer.status for name, answer in self.state.rounds[-1].answers.items()}

    @property
    def cleared(self):
        return self.state.rounds[-1].having("accounted") if self.state.rounds else []

    @property
    def alerts(self):
        return [alert.kind for alert in self.state.alerts]

    def listening(self, *lines):
        """Go on with the announcer at work, as in a replay. Returns what it says."""
        announcer, before, traffic = Announcer(attended=True), len(self.state.announcements), self.now
        for line in lines:
            for _ in range(5 if isinstance(line, str) else line):
                self.then(1)
                if said := announcer.distress(self.state, self.now) or announcer.routine(
                    self.state, self.now, self.now - traffic
                ):
                    self.incident.record(said, self.now)
            if isinstance(line, str):
                self.now -= 5
                traffic = self.then(line).now
        return [text for _, text in self.state.announcements[before:]]

    @property
    def words(self):
        """Everything that the rules gave the assistant to say."""
        return " ".join(entry.event.text for entry in self.incident.entries if entry.event.type in ("noted", "alerted"))


def standing_in(name, **settings):
    """The environment of a process, and of its helpers, that runs over one of tests/systems/stand_ins."""
    folder = {"PYTHONPATH": str(ROOT / "tests/systems/stand_ins"), "STAND_INS": name}
    return os.environ | folder | {key: str(value) for key, value in settings.items()}
