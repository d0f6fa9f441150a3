"""Words beside a claim that deny it, weaken it or put it in the past."""

import pytest

from tests.support import ALL_CALL, Fireground

BEFORE = (
    "no longer|not any more|don't actually|by no means|nowhere near|far from|barely|mostly|kind of|pretty much|usually"
    "|previously|initially|apparently|temporarily"
).split("|")
AFTER = (
    "no longer|not quite|not yet|almost|more or less|at best|with the exception of one|but for one|no we don't|oh wait"
).split("|")


def status(words):
    return Fireground(ALL_CALL, words).units["Ladder 7"]


@pytest.mark.parametrize("words", BEFORE)
def test_before_a_claim(words):
    frames = ("ladder seven we {} have par", "Ladder 7 {} has PAR", "ladder seven we are {} all accounted for")
    assert {status(frame.format(words)) for frame in frames} == {"unsure"}


@pytest.mark.parametrize("words", AFTER)
def test_after_a_claim(words):
    frames = ("ladder seven we have par {}", "Ladder 7, all accounted for, {}")
    assert {status(frame.format(words)) for frame in frames} <= {"unsure", "short"}


@pytest.mark.parametrize(
    "words",
    [
        "looks like we have PAR",
        "we were all accounted for",
        "otherwise all accounted for",
        "don't put us down as PAR 4",
        "we ostensibly have PAR",
        "normally we're a full crew",
        "are we all accounted for",
        "operating without a full crew",
    ],
)
def test_other_ways_to_stop_short_of_a_claim(words):
    assert status(f"Ladder 7, {words}") == "unsure"


@pytest.mark.parametrize(
    "words",
    [
        "we have PAR, almost done up here",
        "we still have PAR",
        "we now have PAR",
        "yes we do we have par",
        "the fire's out mostly, we have PAR",
        "we have PAR, no more fire",
        "PAR 4, looks like it's out",
    ],
)
def test_the_same_words_said_of_something_else_cost_nothing(words):
    assert status(f"Ladder 7, {words}") == "accounted"
