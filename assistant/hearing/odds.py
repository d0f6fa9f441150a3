"""Logistic regressions whose weights are fitted by script/training and kept beside this file."""

import json
import math
from functools import cache
from pathlib import Path

Evidence = dict[str, float]


@cache
def weights_in(path: Path) -> dict[str, Evidence]:
    weights: dict[str, Evidence] = json.loads(path.read_text())
    return weights


def weighed(evidence: Evidence, weights: Evidence) -> float:
    return 0.5 + 0.5 * math.tanh(sum(weight * evidence[name] for name, weight in weights.items()) / 2)


def clarity(fit: float) -> float:
    """0 for a word at even odds or so, rising to 4 for a certain one. Most of what matters lies near certainty."""
    return -math.log(0.02 - min(0.0, fit))
