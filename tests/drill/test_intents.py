import pytest

from assistant.drill.acts import Act
from assistant.drill.parting import orders_in
from assistant.grammar.lexicon import grammar_for
from assistant.messages.hearing import Hearing
from assistant.understanding.names import units_named
from assistant.understanding.typed import read_line
from tests.support import ROSTER

GRAMMAR = grammar_for(ROSTER)


def order_in(text):
    (order,) = orders_in(Hearing(0, 0, text, read_line(text, GRAMMAR)), GRAMMAR)
    return order


@pytest.mark.parametrize(
    ("text", "opens", "closes"),
    [
        ("All units, stand by for a PAR", True, False),
        ("PAR complete", False, True),
        ("Thanks everyone, that wraps up the accountability check", False, True),
        ("All units, we will carry on with the PAR", True, False),
        ("PAR is not complete", False, False),
        ("We are not done with the PAR", False, False),
        ("All units, cancel the PAR", False, False),
        ("All units hold your traffic, we will do a PAR after the mayday", False, False),
    ],
)
def test_a_par_that_is_denied_or_put_off_is_neither_opened_nor_closed(text, opens, closes):
    intent = order_in(text)
    assert (intent.asks_everyone, intent.completes, intent.may_complete) == (opens, closes, False)


def test_the_last_unit_of_an_answer_is_named_whatever_follows_it():
    assert units_named("Engine 61 and Ladder 7 not accounted for", GRAMMAR) == ["Engine 61", "Ladder 7"]


@pytest.mark.parametrize(
    ("text", "acts"),
    [
        ("Attention all units, discontinue any non-emergency radio use for this mayday", {Act.CLEAR_CHANNEL}),
        ("All hands are present, so secure from the roll call", {Act.COMPLETE}),
        ("Engine 61, I make that one fewer than you started with", {Act.CHALLENGE}),
        ("Engine 61, knock down the fire in the kitchen", set()),
        ("Dispatch, strike a second alarm", set()),
    ],
)
def test_a_wording_with_no_cue_is_read_by_what_was_learnt(text, acts):
    assert order_in(text).acts.likely == acts
