from pathlib import Path

import pytest

from script.benchmarks.talk import score

LEAST = {"clear": 0.84, "alarm": 0.94, "quiet": 0.94, "round": 0.9}


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("talk").glob("set[123].toml")), ids=lambda path: path.stem
)
def test_natural_talk(path):
    held, totals, false_clears = score(path)
    assert false_clears == []
    assert [kind for kind, least in LEAST.items() if held[kind] < least * totals[kind]] == []
