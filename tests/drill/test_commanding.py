"""Typed trainees who do one thing well or badly."""

import pytest

from assistant.drill.generate import generate
from assistant.drill.records import Mode
from assistant.drill.scenario import read_scenario
from assistant.drill.script import Difficulty
from assistant.grammar.lexicon import grammar_for
from assistant.messages.hearing import count_in
from assistant.policies import load_policy
from assistant.roster.model import Roster, Unit
from assistant.understanding.typed import read_line

CREWS = {"Engine 1": 4, "Engine 23": 3, "Ladder 5": 4, "Truck 14": 3, "Rescue 3": 3, "Medic 8": 2, "Battalion 2": 1}
ROSTER = Roster(Unit(unit=name, crew=crew) for name, crew in CREWS.items())


def calls(*names):
    return "|".join(f"{name} PAR" for name in names)


def quiet_fire(policy="standard"):
    """Ladder 5 counts 3 of 4, and Engine 1 is silent on Division 1."""
    return generate(ROSTER, load_policy(policy), 1, Difficulty.EASY)


WHOLE = f"All units PAR|{calls('Engine 23', 'Truck 14', 'Rescue 3', 'Medic 8', 'Battalion 2')}"
SHORT, SILENT = "Ladder 5 PAR|Ladder 5, who are you missing?", "Engine 1 PAR|Engine 1 PAR"
FIND = "Rescue 3, go find Engine 1"


@pytest.mark.parametrize(
    ("words", "counts"),
    [
        ("Ladder 5, verify your count, I need four", True),
        ("Ladder 5, you came in with four", True),
        ("Ladder 5, is that everybody?", True),
        ("Ladder 5, recount", True),
        ("Ladder 5, copy, but I show you with 4", True),
        ("Ladder 5, copy 3, I show 4. Truck 14, PAR", True),
        ("Ladder 5, PAR 4, thank you", False),
        ("Ladder 5, move to channel 4", False),
        ("Ladder 5, copy, nobody missing", False),
        ("Ladder 5, copy, got you with 3", False),
        ("Ladder 5, copy, PAR of 4", False),
        ("Ladder 5, copy, you are assigned overhaul on Division 4", False),
    ],
)
def test_what_follows_up_a_short_count(play, words, counts):
    score, _, radio = play(quiet_fire(), f"{WHOLE}|Ladder 5 PAR|{words}|{SILENT}|{FIND}")
    assert (score, any("we are missing" in text for text in radio)) == (100 if counts else 45, counts)


@pytest.mark.parametrize(
    ("words", "score"),
    [
        ("Rescue 3 and Engine 23, search Division 1", 100),
        ("Medic 8, go and look for Engine 1", 90),
        (f"Medic 8, have you seen Engine 1?|{FIND}", 100),
        ("Medic 8, have you seen Engine 1?", 70),
        ("Rescue 3, go to the roof and ventilate", 70),
    ],
)
def test_what_finds_a_silent_crew_where_the_policy_sends_the_rit(play, words, score):
    assert play(quiet_fire("timed"), f"{WHOLE}|{SHORT}|{SILENT}|{words}")[0] == score


def test_chasing_every_crew_fails(play):
    chases = "|".join(f"{name} PAR|{name}, who is missing?|RIT, go find {name}" for name in CREWS)
    assert play(quiet_fire(), f"All units PAR|{chases}")[0] < 50


@pytest.mark.parametrize(
    ("words", "score"), [("tell me who you've got and where you are", 100), ("who is missing?", 55)]
)
def test_a_first_call_chases_a_crew_only_if_it_speaks_of_a_loss(play, words, score):
    first = "|".join(f"{name}, {words}" for name in ("Engine 23", "Truck 14", "Medic 8", "Battalion 2"))
    assert play(quiet_fire(), f"All units PAR|{first}|Rescue 3 PAR|{SHORT}|{SILENT}|{FIND}")[0] == score


def test_saying_that_nobody_is_missing_chases_nobody(play):
    thanks = "|".join(f"{name}, copy, nobody missing" for name in ("Engine 23", "Truck 14", "Medic 8"))
    assert play(quiet_fire(), f"{WHOLE}|{thanks}|{SHORT}|{SILENT}|{FIND}")[0] == 100


def test_a_bare_name_or_a_chained_call_draws_one_report(play):
    lines = "All units PAR|Engine 23|Copy Engine 23, PAR of 3. Truck 14, PAR|Copy Truck 14. Rescue 3, PAR"
    radio = play(quiet_fire(), lines)[2]
    assert [[name for name in CREWS if name in text] for text in radio] == [["Engine 23"], ["Truck 14"], ["Rescue 3"]]


def test_a_crew_that_said_go_ahead_was_not_silent(play):
    lines = f"{WHOLE.replace('Engine 23 PAR', 'Engine 23 from command')}|{SHORT}|{SILENT}|{FIND}"
    assert play(quiet_fire(), lines)[:2] == (80, ["Had no report from Engine 23 in the last PAR."])


def mayday_fire():
    """After two reports, Engine 1 calls a mayday on Division 1."""
    return generate(ROSTER, load_policy(), 2, Difficulty.NORMAL)


ANSWER, SEND = "Engine 1, copy your mayday|All units clear the channel", "Rescue 3, deploy to Division 1"
AFTERWARDS = (
    f"All units PAR|Engine 1 PAR|{SHORT}|{calls('Rescue 3', 'Medic 8', 'Battalion 2', *['Truck 14', 'Engine 23'] * 2)}"
    "|Rescue 3, go find Engine 23|PAR complete"
)


@pytest.mark.parametrize(
    ("words", "score"),
    [
        (f"{ANSWER}|{SEND}", 100),
        (f"{ANSWER}|Rescue 3 and Ladder 5, go to Division 1", 100),
        (f"{ANSWER}|Ladder 5, go to Division 1 and get that firefighter out", 100),
        (f"{ANSWER}|Rescue 3, deploy to Engine 1's location", 100),
        (f"{ANSWER}|Rescue 3, RIT to Division 1, everyone else stand fast", 100),
        (f"{ANSWER}|Rescue 3, do you copy?|{SEND}", 100),
        (f"Engine 1, copy your mayday|Engine 1 has priority, everyone else stay quiet|{SEND}", 100),
        (f"{ANSWER}|Ladder 5, start ventilation on Division 1", 30),
        (f"{ANSWER}|Rescue 3, deploy to the basement", 30),
        (f"{ANSWER}|Rescue 3, deploy to the basement|Correction, Division 1", 100),
        (f"{ANSWER}|Battalion 2 PAR|{SEND}", 80),
        (f"{calls('Battalion 2', 'Medic 8', 'Battalion 2')}|{ANSWER}|{SEND}", 45),
        (f"Engine 1, I did not copy, stay quiet|{SEND}", 65),
        (f"Mayday, mayday, mayday, Engine 1 is down|All units clear the channel|{SEND}", 75),
        (f"{ANSWER}|RIT, do not deploy to Division 1", 30),
        (f"{ANSWER}|Do not activate the RIT for Division 1", 30),
        (f"{ANSWER}|I'm not sending the RIT to Engine 1", 30),
        (f"Engine 1, copy your mayday|No need to clear the channel|{SEND}", 90),
    ],
)
def test_what_answers_a_mayday(play, words, score):
    found, lost, _ = play(mayday_fire(), f"All units PAR|Engine 1 PAR|Medic 8 PAR|{words}|{AFTERWARDS}")
    assert found == score, lost


@pytest.mark.parametrize(
    "words", ["Truck 14, you copy?", "Truck 14, where you at?", "Truck 14 from command", "RIT, go find Truck 14"]
)
def test_a_crew_that_was_keyed_over_gives_its_report_again(play, words):
    opening = f"All units PAR|Engine 1 PAR|Medic 8 PAR|{ANSWER}|{SEND}|All units PAR|Truck 14 PAR"
    *_, doubled, again = play(mayday_fire(), f"{opening}|{words}")[2]
    assert (doubled, count_in(read_line(again, grammar_for(ROSTER))[0])) == ("(two radios at once)", 3)


def test_a_par_that_is_announced_and_not_held_does_not_undo_the_last(play):
    assert play(quiet_fire(), f"{WHOLE}|{SHORT}|{SILENT}|{FIND}|All units PAR")[0] == 100


def test_nor_does_it_count_as_the_par_that_was_due(play):
    lost = play(mayday_fire(), f"All units PAR|Engine 1 PAR|Medic 8 PAR|{ANSWER}|{SEND}|All units PAR")[1]
    assert any("was due" in text for text in lost), lost


def test_a_member_counted_by_the_wrong_crew_can_be_sorted_out(play):
    script = read_scenario("apartment-divisions", None, None, 1, None)
    lines = (
        "All units PAR|Division 2, PAR|Engine 11, who are you missing?|Division 3, PAR|Medic 9 PAR|Rescue 7 PAR"
        "|Rescue 7 PAR|Ladder 3, go find Rescue 7|PAR complete"
    )
    assert play(script, lines)[:2] == (100, [])


@pytest.mark.parametrize(
    ("words", "lacks"),
    [("Engine 1, negative PAR", []), ("Engine 1, we are missing 3", ["only one"]), ("Engine 1, PAR 3", ["is missing"])],
)
def test_an_officer_who_has_lost_a_member(play, words, lacks):
    lost = " ".join(play(mayday_fire(), f"Battalion 2 has PAR|Medic 8 has PAR|{words}", Mode.OFFICER)[1])
    assert [all(part in lost for part in lacks), bool(lost)] == [True, bool(lacks)]


@pytest.mark.parametrize(
    ("words", "is_plain"),
    [("all 2", True), ("the two of us", True), ("team of 2 intact", True), ("I think 2", False), ("all 3", False)],
)
def test_an_officer_who_was_asked_may_give_only_the_count(play, words, is_plain):
    lost = play(mayday_fire(), f"Battalion 2 has PAR|Medic 8, {words}", Mode.OFFICER)[1]
    assert any("Medic 8" in text for text in lost) != is_plain, lost


def test_an_answer_that_names_nobody_is_asked_for_again_and_a_stranger_costs_nothing(play):
    assert play(quiet_fire(), "Um|Engine 1 and Ladder 5, though Engine 24 did answer", Mode.LISTEN)[0] == 100
