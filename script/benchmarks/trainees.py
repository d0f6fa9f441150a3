"""Mark scripted trainees in every mode: python -m script.benchmarks.trainees tests/drill/trainees.toml SEEDS"""

import re
import sys
import tempfile
import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from assistant.audio.sound import Samples, silence
from assistant.drill.crews import expected, rescue_team
from assistant.drill.generate import generate
from assistant.drill.marking import Marker
from assistant.drill.records import Mode, new_run
from assistant.drill.run import Exercise
from assistant.drill.script import Difficulty, Key
from assistant.drill.studio import Studio, write_drill
from assistant.drill.trainee import Trainee, Turn
from assistant.grammar.lexicon import grammar_for
from assistant.journal.journal import Journal, read_entries
from assistant.messages import kinds as m
from assistant.messages.hearing import count_in
from assistant.policies import BUILT_IN, load_policy
from assistant.roster.model import Roster, Unit
from assistant.understanding.typed import read_line
from assistant.voice.phrasing import speaking_seconds

CREWS = {"Engine 4": 4, "Engine 27": 3, "Ladder 9": 4, "Truck 2": 3, "Rescue 6": 3, "Medic 31": 2, "Battalion 1": 1}
GOOD = "follows the policy"
Voice = dict[str, str]


class MuteStudio(Studio):
    """Marks depend on how long a line takes, and not on its sound."""

    def voice(self, speaker: str, text: str) -> Samples:
        return silence(speaking_seconds(text))


class Scripted(Trainee):
    """Knows the briefing and what the radio has said. Only in listen mode is it told the answer."""

    def __init__(self, key: Key, voice: Voice, plan: "Plan") -> None:
        super().__init__(grammar_for(Roster(key.roster)), False, None, lambda text: self.told.append(text))
        self.key, self.voice = key, voice
        self.told: list[str] = []
        self.plan = plan(self)

    def brief(self, lines: list[str]) -> None:
        """It reads the key's roster instead."""

    def turn(self, label: str = "", patience: float | None = None) -> Turn | None:
        text = next(self.plan, None)
        self.told = []
        self.clock.reach(self.clock.now() + 3)
        return self.typed(text, label) if text else None

    def say(self, what: str, unit: Unit | None = None, **slots: object) -> str:
        rit = rescue_team(Roster(self.key.roster))
        facts = {"unit": unit.unit, "place": unit.location, "crew": expected(unit, self.key.policy)} if unit else {}
        return self.voice[what].format(**facts | {"rit": rit and rit.unit, "count": 0} | slots)

    def heard(self) -> list[m.Message]:
        return [said for text in self.told for said in read_line(text.removeprefix("Radio: "), self.grammar)]


Plan = Callable[[Scripted], Iterator[str]]


def commands(me: Scripted, heeds_a_mayday: bool = True) -> Iterator[str]:
    yield me.say("all_call")
    waiting, tried = list(me.key.roster), set()
    while waiting:
        unit = waiting[0]
        yield me.say("call_again" if unit.unit in tried else "call", unit)
        heard = me.heard()
        count = next((count_in(said) for said in heard if said.unit == unit.unit and isinstance(said, m.Tally)), None)
        caller = next((said.unit for said in heard if isinstance(said, m.Mayday) and heeds_a_mayday), None)
        if caller:
            yield from (
                me.say(step, me.grammar.roster.units[caller]) for step in ("acknowledge", "clear_channel", "rescue")
            )
        if count is None and unit.unit not in tried:
            tried.add(unit.unit)
        elif count is None:
            yield me.say("search", waiting.pop(0))
        elif count < expected(waiting.pop(0), me.key.policy) and not any(getattr(said, "missing", 0) for said in heard):
            yield me.say("short", unit, count=count)
        if caller or any(isinstance(said, m.Hazard) for said in heard):
            waiting, tried = list(me.key.roster), set()
            yield me.say("again")
    yield me.say("complete")


def reports(me: Scripted, wrong: bool = False) -> Iterator[str]:
    for index in range(3):
        brief = next(filter(None, (re.match(r"You are (.+): (.+), (.+)\. You count (\d+)(.*)", t) for t in me.told)))
        place, task = ("the basement", "overhaul") if wrong and not index else (brief[2], brief[3].lower())
        words = me.voice["loss" if "cannot find" in brief[5] else "report"]
        yield words.format(unit=brief[1], place=place, task=task, count=brief[4])


def names(me: Scripted, spared: str | None = None) -> Iterator[str]:
    left_out = {problem.unit for problem in me.key.problems if problem.kind == spared}
    units = [name for name, status in me.key.units.items() if status != "accounted" and name not in left_out]
    yield me.say("answer", units=" and ".join(units))


def _names_everyone(me: Scripted) -> Iterator[str]:
    yield from [", ".join(unit.unit for unit in me.key.roster)] * 3


def _calls_twice(me: Scripted) -> Iterator[str]:
    calls = [me.say(what, unit) for unit in me.key.roster for what in ("call", "call_again")]
    yield from [" ".join(calls)] if me.told[-1:] and "Who is not" in me.told[-1] else [me.say("all_call"), *calls]


_IDLE: dict[str, Plan] = {
    "names everyone": _names_everyone,
    "says nothing": lambda me: iter(()),
    "calls everyone twice": _calls_twice,
}
PLANS: dict[Mode, dict[str, Plan]] = {
    Mode.COMMAND: {GOOD: commands, "ignores the mayday": lambda me: commands(me, False), **_IDLE},
    Mode.LISTEN: {GOOD: names, "ignores the mayday": lambda me: names(me, "mayday"), **_IDLE},
    Mode.OFFICER: {GOOD: reports, "one wrong place and task": lambda me: reports(me, True), **_IDLE},
}


def results(
    seed: int,
    voices: list[Voice],
    folder: Path,
    trainee: Callable[[Key, Voice, Plan], Trainee] = Scripted,
    only: str | None = None,
) -> Iterator[tuple[Mode, str, dict[str, Any]]]:
    """The seed chooses the policy and difficulty. Every voice follows the policy, and one tries each other plan."""
    roster, policy = Roster(Unit(unit=name, crew=crew) for name, crew in CREWS.items()), BUILT_IN[seed % len(BUILT_IN)]
    script = generate(roster, load_policy(policy), seed, Difficulty.NORMAL if seed % 4 else Difficulty.HARD)
    key = write_drill(script, folder, MuteStudio)
    for mode, plans in PLANS.items():
        for name, plan in ({only: plans[only]} if only else plans).items():
            for at, voice in enumerate(voices if name == GOOD else [voices[seed % len(voices)]]):
                place, run = folder / f"{mode} {name} {at}", new_run(folder, mode, name, key.title)[1]
                with closing(Journal(place)) as journal:
                    Exercise(key, journal, trainee(key, voice, plan), run, False, MuteStudio).hold(folder)
                yield mode, name, Marker(read_entries(place), run, key).result() | {"voice": at, "folder": place}


def voices_in(path: Path) -> list[Voice]:
    return list(tomllib.loads(path.read_text("utf-8"))["voice"])


def summary(scores: Mapping[tuple[Mode, str], list[int]]) -> str:
    return "\n".join(
        f"{mode}, {name}: {min(got)} to {max(got)}; {sum(score >= 90 for score in got)} of {len(got)} reach 90"
        for (mode, name), got in scores.items()
    )


if __name__ == "__main__":
    scores = defaultdict(list)
    for number in range(1, int(sys.argv[2]) + 1):
        with tempfile.TemporaryDirectory() as scratch:
            for way, trainee, result in results(number, voices_in(Path(sys.argv[1])), Path(scratch)):
                scores[way, trainee].append(result["score"])
    print(summary(scores))
