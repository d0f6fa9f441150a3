from pathlib import Path

import pytest

from script.benchmarks.talk import score

KINDS = ("clear", "alarm", "quiet", "round")
LEAST = {
    "set5": (56, 55, 54, 19),
    "set1": (60, 54, 53, 20),
    "set2": (67, 53, 54, 18),
    "set3": (61, 54, 53, 20),
    "set4": (56, 55, 55, 20),
}


@pytest.mark.parametrize("name", LEAST)
def test_natural_talk_gets_no_worse_and_clears_nobody_falsely(name):
    held, _, false_clears = score(Path(__file__).with_name("talk") / f"{name}.toml")
    assert false_clears == []
    assert [kind for kind, least in zip(KINDS, LEAST[name], strict=True) if held[kind] < least] == []
