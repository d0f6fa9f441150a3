"""Fit the chance of an alarm, and check it on other speakers.

Usage: python -m script.training.fit_alarms WORK [NAME...].

It rewrites the named sets of weights in assistant/hearing/alarms.json, or all. WORK keeps the speech and the readings;
delete the readings after changing the adapter or the search.
"""

import json
import pickle
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from assistant.grammar.lexicon import Grammar, grammar_for
from assistant.hearing import alarms
from assistant.hearing.engine import EngineChoice
from assistant.hearing.judge import NOTICED_DEPTH, judge
from assistant.hearing.listener import read_speech
from assistant.hearing.odds import Evidence
from assistant.hearing.reading import Reading
from assistant.messages import kinds as m
from assistant.roster.model import Roster
from assistant.understanding.interpret import interpret
from assistant.understanding.typed import interpret_typed
from assistant.words.text import tokenise
from script.corpora import real
from script.corpora.masked import masked_clips
from script.training.recipe import STAGES
from script.training.regression import fit

CLIPS = 2400


class Heard(NamedTuple):
    truth: list[m.Message]
    grammar: Grammar
    readings: list[Reading]
    under: str


def hear_split(work: Path, split: real.Split) -> Iterator[Heard]:
    if not (kept := work / f"alarms-base-{split}.pickle").exists():
        engine = EngineChoice().load()
        rows = [
            (clip.text, tuple(clip.roster.units.values()), read_speech(engine, sound, grammar_for(clip.roster)), under)
            for clip, sound, under in masked_clips(work / "held-out", split, CLIPS)
        ]
        kept.write_bytes(pickle.dumps(rows))
    for text, units, readings, under in pickle.loads(kept.read_bytes()):
        grammar = grammar_for(Roster(units))
        yield Heard(
            [said for said in interpret_typed(text, grammar) if isinstance(said, m.Alarm)], grammar, readings, under
        )


def _kind_of(messages: Sequence[m.Message]) -> str:
    if any(isinstance(said, m.Mayday) and said.by_the_word for said in messages):
        return "mayday"
    kinds = {m.Distress: "another call", m.Concern: "concern", m.Occurrence: "event"}
    return next((name for kind, name in kinds.items() if any(isinstance(said, kind) for said in messages)), "none")


def examples(heard: Heard) -> Iterator[tuple[str, Evidence, bool]]:
    """Which weights judge it, its evidence, and whether it was so. Each kind is taken from its best reading."""
    truth, grammar, readings, _ = heard
    best = readings[0]
    if not any(call in best.text for call in STAGES[-1].calls):
        words = " ".join(said.words for said in truth if isinstance(said, m.Mayday))
        yield "sound", alarms.evidence_in_sound(best), any(call in words for call in STAGES[-1].calls)
    close = [reading for reading in readings if reading.score > best.score - NOTICED_DEPTH]
    found = [(said, reading) for reading in close for said in interpret(tokenise(reading.text), grammar)]
    for kind in (m.Distress, m.Occurrence, m.Concern):
        for said, reading in [(said, reading) for said, reading in found if isinstance(said, kind)][:1]:
            in_trouble = any(isinstance(real, m.Distress | m.Concern) for real in truth)
            right = any(real.kind == said.kind for real in truth) if kind is m.Occurrence else in_trouble
            if kind is not m.Concern or reading is best:
                yield "concern" if kind is m.Concern else "call", alarms.evidence_in_words(said, reading), right


def main(work: Path, names: list[str]) -> None:
    rows = defaultdict(list)
    for heard in hear_split(work, "tune"):
        for name, evidence, right in examples(heard) if heard.readings else ():
            rows[name].append((evidence, right))
    weights = json.loads(alarms.WEIGHTS.read_text())
    weights |= {name: fit(rows[name], list(rows[name][0][0])) for name in names or rows}
    alarms.WEIGHTS.write_text(json.dumps(weights, indent=1) + "\n")
    clips, raised, sure, concerns = (Counter[tuple[str, str]]() for _ in range(4))
    for truth, grammar, readings, under in hear_split(work, "report"):
        key, messages = (_kind_of(truth), under), judge(readings, grammar).messages
        calls = [said for said in messages if isinstance(said, m.Distress)]
        clips[key] += 1
        raised[key] += bool(calls)
        sure[key] += any(not call.doubt for call in calls)
        concerns[key] += _kind_of(messages) == "concern"
    print("| Said | Under | Clips | Distress raised | As sure | Only a concern |")
    for key in sorted(clips):
        print(f"| {' | '.join(key)} | {clips[key]} | {raised[key]} | {sure[key]} | {concerns[key]} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
