"""Logistic regression, for the weights of the confidence and of the alarms."""

import numpy as np

from assistant.hearing.odds import Evidence

_PENALTY = 0.3


def fit(rows: list[tuple[Evidence, bool]], names: list[str]) -> dict[str, float]:
    """Newton's method. Evidence whose weight comes out negative is dropped, so more of it never counts less."""
    x = np.array([[evidence[name] for name in names] for evidence, _ in rows])
    right, weights = np.array([agrees for _, agrees in rows]), np.zeros(len(names))
    for _ in range(30):
        chances = 1 / (1 + np.exp(-x @ weights))
        curvature = (x.T * chances * (1 - chances)) @ x + _PENALTY * np.eye(len(names))
        weights += np.linalg.solve(curvature, x.T @ (right - chances) - _PENALTY * weights)
    found = dict(zip(names, weights.round(3).tolist(), strict=True))
    worst = min((name for name in names if not name.startswith(("bias", "is "))), key=found.__getitem__)
    return fit(rows, [name for name in names if name != worst]) if found[worst] < 0 else found
