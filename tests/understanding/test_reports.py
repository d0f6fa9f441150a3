import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assistant.grammar.lexicon import Grammar
from assistant.messages import kinds as m
from assistant.messages.hearing import missing_in
from assistant.roster.model import Roster, Unit
from assistant.understanding.typed import interpret_typed, read_line
from assistant.words.numbers import spoken_forms
from tests.support import ROSTER

EXTRA = [
    Unit(unit="Engine 60", crew=2),
    Unit(unit="Westfield Engine 2", crew=3),
    Unit(unit="Easton Tanker 9", crew=2),
    Unit(unit="Norwood Tanker 9", crew=2),
    Unit(unit="Snowcat 1401", crew=2, aliases="The Cat|SC 5"),
    Unit(unit="Engine 12-1", crew=2),
    Unit(unit="Safety", crew=1),
]
GRAMMAR = Grammar(Roster([*ROSTER.units.values(), *EXTRA]))


def read(text):
    return interpret_typed(text, GRAMMAR)[0]


@pytest.mark.parametrize(
    ("text", "unit", "count"),
    [
        ("Engine 61, Division One, fire attack, PAR 3", "Engine 61", 3),
        ("PAR 3, Engine 61, fire attack, Division 1", "Engine 61", 3),
        ("Division 1, Engine 61, PAR of three", "Engine 61", 3),
        ("E61 has PAR", "Engine 61", None),
        ("Command, here is Rescue 3. We have PAR with 2", "Rescue 3", 2),
        ("Ladder 7, all here", "Ladder 7", None),
        ("command ladder seven all here", "Ladder 7", None),
        ("Command, Ladder 7, all here, 4 of us", "Ladder 7", 4),
        ("Eng. 61 has P.A.R.", "Engine 61", None),
        ("engine six one is par with three", "Engine 61", 3),
        ("Engine 61 with PAR", "Engine 61", None),
        ("Engine 61, we've got PAR, 3 personnel", "Engine 61", 3),
        ("Engine 61 has PAR, 3", "Engine 61", 3),
        ("Engine 61 has PAR, 2 personnel with me", "Engine 61", 2),
        ("Engine 61 PAR times 3", "Engine 61", 3),
        ("Engine 61, head count 3", "Engine 61", 3),
        ("Engine 61, crew of 3, all accounted for", "Engine 61", 3),
        ("Engine 61, 3 on the crew, all accounted for", "Engine 61", 3),
        ("Engine 61 has 3, all accounted for", "Engine 61", 3),
        ("Engine 61, PAR 3, nobody missing", "Engine 61", 3),
        ("Engine 61, PAR 3, driver is at the pump", "Engine 61", 3),
        ("Engine 61, we're good, PAR 3, over", "Engine 61", 3),
        ("Ladder seven to command, all four accounted for", "Ladder 7", 4),
        ("Ladder seven, four firefighters accounted for", "Ladder 7", 4),
        ("Ladder 7, all personnel are accounted for", "Ladder 7", None),
        ("Ladder 7, 4 of 4", "Ladder 7", 4),
        ("Ladder 7 has PAR 4, 2 on the roof and 2 on the ground", "Ladder 7", 4),
        ("Ladder 7 has PAR, 2 on the roof, 2 inside", "Ladder 7", 4),
        ("Command, Ladder 7, uh, we have, um, a PAR of 4", "Ladder 7", 4),
        ("Ladder 7, command, we have a PAR of 4", "Ladder 7", 4),
        ("Elm Street command from Ladder 7, PAR 4", "Ladder 7", 4),
        ("Battalion 1, Ladder 7, PAR 4", "Ladder 7", 4),
        ("Battalion 1 from Ladder 7, PAR 4", "Ladder 7", 4),
        ("Engine 61 from Ladder 7, PAR 4", "Ladder 7", 4),
        ("Ladder 7 copies, PAR 4", "Ladder 7", 4),
        ("Ladder 7, PAR 3, correction, PAR 4", "Ladder 7", 4),
        ("Ladder 7, PAR 3, make that 4", "Ladder 7", 4),
        ("Engine 14, correction, Engine 61, PAR 3", "Engine 61", 3),
        ("Rescue 3, both members accounted for", "Rescue 3", 2),
        ("61 has PAR", "Engine 61", None),
        ("Westfield Engine two, PAR 3", "Westfield Engine 2", 3),
        ("Engine 2, PAR 3", "Westfield Engine 2", 3),
        ("Easton Tanker niner has PAR", "Easton Tanker 9", None),
        ("Snowcat fourteen oh one has PAR", "Snowcat 1401", None),
        ("The Cat, PAR 2", "Snowcat 1401", 2),
        ("Engine twelve one, PAR 2", "Engine 12-1", 2),
        ("Safety has PAR", "Safety", None),
        ("Oakdale Engine 61, PAR 3", "Oakdale Engine 61", 3),
        ("Engine 62, PAR 3", "Engine 62", 3),
        ("Engine 161, PAR 3", "Engine 161", 3),
        ("Engine 61, conservatory, fire attack, PAR 3", "Engine 61", 3),
        ("engine sixty one division one shoring par three", "Engine 61", 3),
        ("Engine 61 has PAR in the vestry", "Engine 61", None),
        ("Engine 61 is out of the building with PAR", "Engine 61", None),
        ("Ladder 7, roof, ventillation, PAR 4", "Ladder 7", 4),
    ],
)
def test_sure_reports(text, unit, count):
    message = read(text)
    assert (message.kind, message.unit, message.count, message.missing, message.doubt) == (
        "par_report",
        unit,
        count,
        0,
        None,
    )


@pytest.mark.parametrize(
    ("words", "missing"),
    [
        ("PAR of two, one firefighter unaccounted for", 1),
        ("PAR 2, minus two", 2),
        ("PAR 3, we're missing a man", 1),
        ("we are one short", 1),
        ("that's one missing", 1),
        ("I've got everybody but Quince", 1),
        ("par four except quince", 1),
        ("we're shy one firefighter", 1),
        ("one man light", 1),
        ("one guy is M I A", 1),
        ("I only count two, should be four", 2),
        ("should have four, only have three", 1),
        ("still two short", 2),
        ("head count 2, that's one short, working fire attack", 1),
        ("that's two missing one", 1),
        ("we're down one", 1),
        ("3 of 4", 1),
        ("PAR 3/4", 1),
        ("all but one accounted for", 1),
        ("has PAR except for two", 2),
        ("I can't find my partner", 1),
        ("we lost a firefighter", 1),
        ("we lost contact with one member", 1),
        ("Birch is missing", 1),
        ("we can't locate Birch", 1),
        ("we are missing Birch", 1),
        ("has PAR, one member not accounted for", 1),
        ("PAR 3, still looking for one", 1),
        ("one of my guys got separated", 1),
        ("not everyone is accounted for", 1),
        ("PAR 3, one unacounted for", 1),
        ("does not have PAR, missing one", 1),
        ("one guy never came out", 1),
        ("PAR is short, one firefighter cannot be located", 1),
        ("no sign of two of my guys", 2),
    ],
)
def test_every_way_of_missing_a_member(words, missing):
    message = read(f"Ladder 7, {words}")
    assert (message.kind, message.unit, message.missing, message.doubt) == ("par_report", "Ladder 7", missing, None)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Command from Ladder 7: PAR 4", "par_report"),
        ("Command from Ladder 7: PAR is short", "no_par"),
        ("Ladder 7 from Command: PAR 4", "read_back"),
    ],
)
def test_an_address_may_end_in_a_colon(text, kind):
    message = read_line(text, GRAMMAR)[0]
    assert (message.kind, message.unit) == (kind, "Ladder 7")


@pytest.mark.parametrize(
    "text",
    [
        "Engine 61, PAR?",
        "Ladder 7, command, PAR 4",
        "Engine 61 has PAR?",
        "Engine 61, do you have PAR",
        "Engine 61, confirm PAR 3",
        "Engine 61, you have PAR",
        "Does Engine 61 have PAR",
        "Engine 61 from command, PAR 3",
        "PAR for Engine 61",
        "par four engine sixty one",
        "Engine 61 does not have PAR",
        "Engine 61 has no PAR",
        "Engine 61 never had PAR",
        "Engine 61 is not accounted for",
        "Engine 61, negative, PAR 3",
        "Engine 61 will have PAR shortly",
        "Engine 61 should have PAR",
        "Engine 61 almost has PAR",
        "Engine 61 hardly has PAR",
        "Engine 61 had PAR 3 earlier",
        "I think Engine 61 has PAR",
        "If Engine 61 has PAR, pull out",
        "Let me know when Engine 61 has PAR",
        "Engine 61 has PAR trouble",
        "Engine 61, PAR 3, disregard",
        "Engine 61, PAR 3, stand by",
        "Engine 61, PAR 3, correction",
        "Engine 61, PAR 3, PAR 2",
        "Engine 61, PAR 3 or 4",
        "Engine 61 has PAR except Birch",
        "Engine 61 has PAR, Okafor vanished",
        "Engine 61, all 3 occupants accounted for",
        "Engine 61, the family is all accounted for",
        "Engine 61, all tools accounted for",
        "Engine 61, hose accounted for",
        "Engine 61 driver has PAR",
        "Engine 61 engineer, accounted for",
        "Engine 61, I'm accounted for",
        "Engine 61 has power",
        "Engine 61, part 3",
        "Engine 61 is parked with 3",
        "Engine 61 responding with a PAR of 4",
        "Engine 61, Division 1, fire attack, PAR",
        "Engine 61, Division 1, fire attack, 3",
        "Engine 61, Ladder 7, PAR 4",
        "Zamboni 61, PAR 3",
        "Ladder 7 bring them all here",
        "Ladder 7, is it all here",
        "Engine 3, all here",
        "Ladder 7, all here is smoke",
        "Ladder 7, got the saws and hooks, all here",
        "Ladder 7, me and Jones, all here",
        "Ladder 7, nearly, all here",
        "Ladder 7, that is, all. Here comes the water",
        "Ladder 7, the fire is on Division 2, all here",
        "Tanker 9, PAR 2",
        "Mayday, Engine 61, PAR 3",
    ],
)
def test_look_alikes_clear_nobody(text):
    assert not [
        part
        for part in interpret_typed(text, GRAMMAR)
        if isinstance(part, m.Tally) and not part.doubt and not part.missing
    ]


def test_a_report_that_contradicts_itself_is_a_possible_loss():
    message = read("ladder seven all members accounted for are missing")
    assert (message.missing, bool(message.doubt)) == (1, True)


def test_a_pause_decides_where_a_number_ends():
    assert read("engine sixty, one missing").unit == "Engine 60"
    assert read("engine sixty one has par").unit == "Engine 61"


def test_missing_civilians_and_tools_are_not_members():
    for text in (
        "Ladder 7, one occupant is missing",
        "Ladder 7, we have a missing child",
        "Ladder 7, the hose is missing",
    ):
        assert not missing_in(read(text))


def test_fields():
    message = read("Ladder 7, on the charlie side, doing secondary search, PAR 4")
    assert (message.location, message.assignment) == ("Side Charlie", "Secondary search")
    message = read("Ladder 7, conservatory, overhaul, PAR 4")
    assert (message.location, message.assignment) == (None, "Overhaul")


@settings(max_examples=150)
@given(st.integers(1, 9999), st.integers(1, 9), st.data())
def test_any_call_sign_in_any_form_is_read_as_itself(number, count, data):
    form = data.draw(st.sampled_from(spoken_forms(number)))
    message = read(f"quint {form} par {spoken_forms(count)[0]}")
    assert (message.unit, message.count, message.doubt) == (f"Quint {number}", count, None)


@settings(max_examples=150)
@given(st.sampled_from(["not", "no", "never", "negative", "maybe", "if"]), st.integers(0, 7))
def test_a_negation_anywhere_is_never_dropped(word, place):
    words = "engine 61 roof overhaul has par with 3".split()
    message = read(" ".join([*words[:place], word, *words[place:]]))
    assert not isinstance(message, m.Tally) or message.doubt


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from([*sorted(GRAMMAR.vocabulary), *["engine", "61", "par", "has", ",", "correction"] * 40]),
        max_size=12,
    )
    | st.lists(st.text(max_size=12))
)
def test_no_words_are_a_sure_clear_without_a_claim(words):
    message = read(" ".join(words))
    if message.kind == "par_report" and not message.doubt and not message.missing:
        said = re.findall("[a-z]+", " ".join(words).lower())
        assert {"par", "p", "accounted", "present", "everyone", "everybody", "of"} & set(said)
