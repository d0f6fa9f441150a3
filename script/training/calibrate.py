"""Fit the confidence, and check it on other speakers: python -m script.training.calibrate tiny|base WORK.

It rewrites that model's weights in assistant/hearing/confidence.json. WORK keeps the speech and the readings; delete
the readings after changing the adapter or the search.
"""

import json
import pickle
import sys
from collections.abc import Iterator
from itertools import chain, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from assistant.grammar.lexicon import grammar_for
from assistant.hearing import confidence
from assistant.hearing.alarms import SURE
from assistant.hearing.candidates import candidates_of
from assistant.hearing.engine import EngineChoice
from assistant.hearing.judge import chosen_meaning
from assistant.hearing.listener import read_speech
from assistant.hearing.odds import Evidence
from assistant.hearing.reading import Reading
from assistant.messages import kinds as m
from assistant.messages.hearing import gist
from assistant.roster.model import Roster, Unit
from assistant.understanding.typed import interpret_typed
from script.corpora import held_out, real
from script.corpora.channels import any_channel, as_anyone
from script.training.regression import fit

DRAWS = {"tune": 5, "report": 4}
"""How many radios each synthetic sentence goes through."""
REAL_CALL_SIGNS, REAL_SENTENCES = 400, 60
WITH_NO_ROSTER = 7
"""One clip in so many is judged again with none, as `hear` may be run."""
BANDS = (0, 0.2, 0.5, 0.8, 0.9, SURE, 0.99, 1.001)


class Heard(NamedTuple):
    text: str
    units: tuple[Unit, ...]
    readings: list[Reading]


def hear_split(model: str, work: Path, split: real.Split) -> list[Heard]:
    if not (kept := work / f"readings-{model}-{split}.pickle").exists():
        engine, rng, heard = EngineChoice(model=Path(model)).load(), np.random.default_rng(len(split)), []
        synthetic = list(held_out.synthetic(work / "held-out", split)) * DRAWS[split]
        people = chain(held_out.call_signs(split, REAL_CALL_SIGNS, 0.2), held_out.sentences(split, REAL_SENTENCES))
        for clip in chain(synthetic, people):
            sound, units = any_channel(as_anyone(clip.speech, rng), rng, split=split), tuple(clip.roster.units.values())
            heard.append(tuple(Heard(clip.text, units, read_speech(engine, sound, grammar_for(clip.roster)))))
        kept.write_bytes(pickle.dumps(heard))
    return [Heard(*row) for row in pickle.loads(kept.read_bytes())]


def examples(heard: list[Heard]) -> Iterator[tuple[Evidence, bool]]:
    """For each meaning that only the confidence could stop: its evidence, and whether the true words have it too."""
    for text, units, readings in heard:
        grammar = grammar_for(Roster(units))
        if readings and readings[0].text:
            agreeing = chosen_meaning(candidates := candidates_of(readings, grammar))
            found, truth = agreeing[0].message, interpret_typed(text, grammar)[0]
            if not found.doubt and not isinstance(found, m.Other | m.Alarm):
                yield confidence.evidence_for(agreeing, candidates, grammar), _agree(found, truth)


def _agree(found: m.Message, truth: m.Message) -> bool:
    return gist(found) == gist(truth) and not truth.doubt


def main(model: str, work: Path) -> None:
    heard = hear_split(model, work, "tune")
    rows = list(examples([*heard, *(clip._replace(units=()) for clip in heard[::WITH_NO_ROSTER])]))
    weights = json.loads(confidence.WEIGHTS.read_text()) | {model: fit(rows, list(rows[0][0]))}
    if model == "base":
        weights["other"] = fit(rows, [name for name in rows[0][0] if name.startswith(("bias", "lead"))])
    confidence.WEIGHTS.write_text(json.dumps(weights, indent=1) + "\n")
    checked = [(confidence.chance(found, model), right) for found, right in examples(hear_split(model, work, "report"))]
    print(f"Fitted on {len(rows)} meanings, and checked on {len(checked)}.\n| Confidence | Right | Wrong |")
    for low, high in pairwise(BANDS):
        band = [right for chance, right in checked if low <= chance < high]
        print(f"| {low} to {min(high, 1)} | {sum(band)} | {len(band) - sum(band)} |")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
