"""Give a script voices and a radio, and write the drill's files."""

import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from assistant.audio.decode import AudioFile, read_samples
from assistant.audio.sound import RATE, Samples, silence, write_wav
from assistant.drill.scenario import script_words
from assistant.drill.script import Difficulty, Key, Line, Script, TimedLine
from assistant.errors import InputError
from assistant.incident.wording import clock
from assistant.messages.kinds import COMMAND
from assistant.simulation.radio import CHANNELS, transmit, trim
from assistant.voice.embedded import Timbre, synthesise
from assistant.voice.phrasing import speakable

LONGEST_RECORDING = 120
_RADIOS = {
    Difficulty.EASY: ("clear", "analog"),
    Difficulty.NORMAL: ("analog", "analog", "p25"),
    Difficulty.HARD: ("analog", "p25", "p25", "harsh"),
}
_GOLDEN = 0.6180339887
"""Stepping by this share of a range spreads any number of voices evenly over it."""


class Studio:
    """Each speaker keeps one voice and one radio. The same seed gives the same sound."""

    def __init__(self, speakers: list[str], seed: int, difficulty: Difficulty) -> None:
        self._speakers, self._seed, self._difficulty = [COMMAND, *speakers], seed, difficulty
        self._noise = np.random.default_rng(abs(seed))

    def voice(self, speaker: str, text: str) -> Samples:
        if speaker not in self._speakers:
            self._speakers.append(speaker)
        rng = random.Random(f"{self._seed} {speaker}")
        depth = (random.Random(self._seed).random() + _GOLDEN * self._speakers.index(speaker)) % 1
        timbre = Timbre.pick(rng, depth)
        hurried = replace(timbre, speed=timbre.speed * (1.12 if self._difficulty == Difficulty.HARD else 1))
        radio = CHANNELS["clear" if speaker == COMMAND else rng.choice(_RADIOS[self._difficulty])]
        return transmit(trim(synthesise(speakable(text) + ".", hurried)), radio, self._noise) * np.float32(
            rng.uniform(0.4, 1)
        )

    def sound(self, line: Line) -> Samples:
        if not line.recording:
            return self.voice(line.speaker, line.text)
        with AudioFile(line.recording) as audio:
            if audio.seconds > LONGEST_RECORDING:
                raise InputError(
                    f"{line.recording}: longer than the limit of {LONGEST_RECORDING} s for one transmission. Trim it."
                )
        samples = read_samples(line.recording)
        return samples * np.float32(0.5 / (np.abs(samples).max(initial=0) + 1e-6))


def mix(first: Samples, second: Samples) -> Samples:
    """Two radios keyed at once, the second a moment late."""
    late = np.concatenate([silence(0.3), second])
    size = max(len(first), len(late))
    both = [np.pad(sound, (0, size - len(sound))) / (np.abs(sound).max() + 1e-6) for sound in (first, late)]
    return (0.35 * (both[0] + both[1])).astype(np.float32)


def write_drill(script: Script, folder: Path, studio: type[Studio] = Studio) -> Key:
    if (folder / "runs").is_dir():
        raise InputError(
            f"{folder}: this drill has been run, and its marks depend on its key. Give --out a new folder."
        )
    folder.mkdir(parents=True, exist_ok=True)
    timed: list[TimedLine] = []
    write_wav(
        folder / "traffic.wav",
        _perform(script, timed, studio(list(script.roster.units), script.seed, script.difficulty)),
    )
    problems = list(script.problems)
    for line, timing in zip(script.lines, timed, strict=True):
        if hidden := next((problem for problem in problems if problem.kind == line.problem and not problem.at), None):
            hidden.at = timing.end
    key = Key(
        title=script.title,
        seed=script.seed,
        difficulty=script.difficulty,
        units={name: script.units[name] for name in (*script.roster.units, *script.units) if name in script.units},
        problems=problems,
        replies=script.replies,
        lines=timed,
        roster=list(script.roster.units.values()),
        policy=script.policy,
        dispatch=script.dispatch,
    )
    rows = [
        f"{'# keyed at once: ' if line.over or after.over else ''}{clock(timing.start)} "
        f"{script_words(line.speaker, line.text)}"
        for line, after, timing in zip(script.lines, [*script.lines[1:], Line("", "")], timed, strict=True)
    ]
    (folder / "script.txt").write_text("\n".join([f"# {script.title}", *rows, ""]), encoding="utf-8")
    (folder / "answers.json").write_text(key.model_dump_json(indent=1), encoding="utf-8")
    return key


def _perform(script: Script, timed: list[TimedLine], studio: Studio) -> Iterator[Samples]:
    """Yield the traffic piece by piece, adding each line's times to `timed`."""
    rng = random.Random(script.seed)
    turns: list[list[Line]] = []
    for line in script.lines:
        if not (line.over and turns):
            turns.append([])
        turns[-1].append(line)
    now = 0.0
    for first, *others in turns:
        gap = silence(rng.uniform(1.3, 2.4) if first.wait is None else first.wait)
        sound = studio.sound(first)
        for other in others:
            sound = mix(sound, studio.sound(other))
        start = now + len(gap) / RATE
        now = start + len(sound) / RATE
        timed += [
            TimedLine(start=round(start, 2), end=round(now, 2), speaker=line.speaker, text=line.text)
            for line in (first, *others)
        ]
        yield from (gap, sound)
    yield silence(3)
