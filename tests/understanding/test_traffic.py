import random

import pytest

from assistant.errors import InputError
from assistant.grammar import template
from assistant.grammar.lexicon import Grammar
from assistant.grammar.phrases import candidates
from assistant.understanding.typed import interpret_typed
from assistant.words.text import Utterance
from tests.support import ROSTER

GRAMMAR = Grammar(ROSTER)


def kinds(text):
    return [part.kind for part in interpret_typed(text, GRAMMAR) if not part.doubt]


@pytest.mark.parametrize(
    "text",
    [
        "All units stand by for a PAR request",
        "Command to all companies, I need a PAR",
        "Attention all units, prepare for roll call",
        "Stand by for PAR",
        "All units, PAR check",
        "all companies roll calls",
        "Dispatch from command, conducting a PAR",
        "All units on the fireground, give me a PAR when I call you",
    ],
)
def test_all_calls(text):
    message = interpret_typed(text, GRAMMAR)[0]
    assert (message.kind, message.everyone, message.doubt) == ("par_request", True, None)


@pytest.mark.parametrize(
    "text",
    [
        "All units, no PAR needed",
        "Cancel the PAR request",
        "We will do a PAR in ten minutes",
        "Is the PAR complete?",
        "We're done with roll call",
        "We missed the roll call",
        "All units, no more roll calls",
    ],
)
def test_talk_of_a_par_neither_opens_nor_closes_one(text):
    assert not {"par_request", "par_complete"} & set(kinds(text))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Mayday mayday mayday", "mayday"),
        ("No! Mayday, mayday", "mayday"),
        ("uh we were pulling the ceiling and may day may day", "mayday"),
        ("computer mayday mayday", "mayday"),
        ("We have a firefighter down on Division 2", "mayday"),
        ("Evacuate, evacuate, evacuate", "evacuate"),
        ("All units, abandon the building", "evacuate"),
        ("Command from Ladder 7, emergency traffic", "emergency_traffic"),
        ("The roof just came down", "hazard"),
        ("We had a flashover, no injuries", "hazard"),
        ("There has been an explosion in the rear", "hazard"),
        ("We have a chlorine release", "hazard"),
        ("We are switching to defensive operations", "defensive"),
        ("Fire is under control", "under_control"),
        ("Command copies, Engine 61, PAR 3", "read_back"),
        ("Copy Engine 61 has PAR", "read_back"),
        ("61 from IC", "hail"),
        ("Go for 61", "hail"),
        ("That completes the PAR", "par_complete"),
        ("Engine 61 en route with a PAR of 4", "en_route"),
    ],
)
def test_kinds(text, kind):
    assert kinds(text)[0] == kind


@pytest.mark.parametrize(
    "text",
    [
        "Watch for collapse on the Charlie side",
        "Stay out of the collapse zone",
        "There was no collapse",
        "The roof has not collapsed",
        "Possible flashover conditions",
        "An occupant collapsed on the lawn",
        "Has there been a collapse?",
        "The occupants have been evacuated",
        "Evacuate the residents next door",
        "Evacuate the building across the street",
        "Be prepared to evacuate the building",
        "We may have to go defensive",
        "We are not going defensive",
        "The fire is not under control",
        "We have a victim trapped upstairs",
        "Cancel the mayday",
        "Engine 61, we may need a fan",
    ],
)
def test_risks_civilians_and_what_did_not_happen_trigger_nothing(text):
    raised = {part.kind for part in interpret_typed(text, GRAMMAR)}
    assert not raised & {"hazard", "evacuate", "defensive", "under_control", "mayday"}


def test_trouble_without_the_word_is_a_possible_mayday():
    message = interpret_typed("Ladder 7, I'm trapped in the attic", GRAMMAR)[0]
    assert (message.kind, message.unit, message.location, bool(message.doubt)) == ("mayday", "Ladder 7", "Attic", True)


def test_every_template_can_be_said_and_is_then_both_matched_and_predicted():
    rng = random.Random(0)
    for tag, nodes in GRAMMAR.book.phrases.items():
        for node in filter(lambda node: template.sayable(node, GRAMMAR.rules, {}), nodes):
            words = tuple(template.sample(node, GRAMMAR.rules, rng, {}))
            assert any((found.tag, found.words) == (tag, words) for found in candidates(Utterance(words), GRAMMAR)), (
                words
            )
            state = GRAMMAR.start
            for word in words:
                state = state.after(word)
            assert state.complete, words


def test_a_department_adds_a_phrase_by_data(tmp_path, monkeypatch):
    local = tmp_path / "ours.toml"
    local.write_text('[phrases]\nclaim = ["(is|are) tagged in"]\n[rules]\nroom = ["silo"]')
    monkeypatch.setenv("RADIOPAR_GRAMMAR", str(local))
    message = interpret_typed("Engine 61 is tagged in, silo", Grammar(ROSTER))[0]
    assert (message.kind, message.location, message.doubt) == ("par_report", "Silo", None)


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ('claim = ["(is par"]', "missing"),
        ('claim = ["<nope>"]', "nope"),
        ('clam = ["x"]', "clam"),
        ('claim = ["[x]"]', "no words"),
    ],
)
def test_a_bad_phrase_is_named(tmp_path, monkeypatch, line, error):
    (tmp_path / "ours.toml").write_text(f"[phrases]\n{line}")
    monkeypatch.setenv("RADIOPAR_GRAMMAR", str(tmp_path / "ours.toml"))
    with pytest.raises(InputError, match=error):
        Grammar(ROSTER)
