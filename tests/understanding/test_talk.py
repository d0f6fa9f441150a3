from pathlib import Path

import pytest

from script.benchmarks.talk import score

KINDS = ("clear", "alarm", "quiet", "round")
LEAST = {
    "set1": (64, 55, 53, 20),
    "set2": (67, 53, 54, 18),
    "set3": (66, 55, 53, 20),
    "set4": (61, 55, 55, 20),
    "set5": (66, 55, 54, 20),
    "set10": (0, 0, 0, 0),  # these only try for false clears
    "set13": (0, 0, 0, 0),
    "set30": (46, 0, 0, 0),  # claims that the words around them undo
    "set31": (43, 0, 0, 0),
    "set25": (0, 88, 96, 0),  # word of a whole company in trouble
}


@pytest.mark.parametrize("name", LEAST)
def test_natural_talk_gets_no_worse_and_clears_nobody_falsely(name):
    held, _, false_clears = score(Path(__file__).with_name("talk") / f"{name}.toml")
    assert false_clears == []
    assert [kind for kind, least in zip(KINDS, LEAST[name], strict=True) if held[kind] < least] == []


def test_losses_told_with_no_punctuation_get_no_worse():
    held, _, false_clears = score(Path(__file__).with_name("talk") / "set26.toml")
    assert {name.split()[0] for name in false_clears} <= {"h11", "h17", "h22"}
    assert [kind for kind, least in {"alarm": 68, "quiet": 35, "clear": 18}.items() if held[kind] < least] == []


@pytest.mark.parametrize(
    ("name", "known", "kept"), [("set27", [], 53), ("set28", ["s28 hold 59"], 48), ("set29", ["s29 hold 59"], 45)]
)
def test_commands_word_alone_withdraws_no_fewer_bad_clears_and_no_more_good_ones(name, known, kept):
    held, _, false_clears = score(Path(__file__).with_name("talk") / f"{name}.toml")
    assert set(false_clears) <= set(known)
    assert held["clear"] >= kept


def test_no_more_trick_talk_clears_a_crew_than_is_known_to():
    assert set(score(Path(__file__).with_name("talk") / "set22.toml")[2]) <= {"things cylinders", "windows"}
