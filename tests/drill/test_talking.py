"""A commander says more than orders: asides, read-backs, work, and several things in one breath."""

import pytest

from assistant.drill.generate import generate
from assistant.drill.records import Mode
from assistant.drill.scenario import read_scenario
from assistant.drill.script import Difficulty
from assistant.policies import load_policy
from assistant.roster.model import Roster, Unit

CREWS = {"Engine 3": 4, "Engine 18": 3, "Ladder 6": 4, "Rescue 2": 3, "Medic 7": 2}
ROSTER = Roster(Unit(unit=name, crew=crew) for name, crew in CREWS.items())
OPEN, WHOLE = "All units, stand by for a PAR", "Ladder 6, PAR|Rescue 2, PAR|Medic 7, PAR"
SHORT = "Engine 18, PAR|Engine 18, who are you missing?"
SILENT = "Engine 3, PAR|Engine 3, PAR|Rescue 2, go find Engine 3"
ANSWER = "Ladder 6, command copies your mayday|All units, clear the channel"


@pytest.fixture
def quiet(play):
    """Engine 18 is short, Engine 3 is silent on Division 1, and Rescue 2 is the RIT."""
    return lambda lines: play(generate(ROSTER, load_policy(), 11, Difficulty.EASY), lines)


@pytest.fixture
def mayday(play):
    """The lines follow a mayday from Ladder 6 on Division 2, and all else is done well."""
    rest = (
        "Engine 3, who are you missing?|All units, PAR|Engine 3, PAR|Engine 18, PAR|Engine 18, PAR"
        f"|Rescue 2, go find Engine 18 on Division 1|{WHOLE}|PAR complete"
    )
    return lambda lines: play(
        generate(ROSTER, load_policy(), 12, Difficulty.NORMAL), f"{OPEN}|Engine 3, PAR|{lines}|{rest}"
    )


@pytest.mark.parametrize(
    "aside",
    [
        "Dispatch, command, I'll advise when the PAR is complete",
        "Dispatch, command, primary search is complete, PAR underway",
        "Stay off the air until the PAR is complete",
        "Almost done with the PAR, two more",
        "Copy, PAR of two, all accounted for",
        "That's a good PAR",
        "Dispatch, copy the ten minute mark, conducting PAR now",
        "All units, continue to stand by for the PAR",
        "Rescue 2, copy, no members missing|Medic 7, copy, not missing anyone|Ladder 6, any occupants missing?",
        "Ladder 6, we have a missing child|Medic 7, we have a missing child|Rescue 2, let me know who needs a bottle",
    ],
)
def test_an_aside_costs_nothing(quiet, aside):
    assert quiet(f"{OPEN}|{WHOLE}|{aside}|{SHORT}|{SILENT}|PAR complete")[:2] == (100, [])


@pytest.mark.parametrize(
    "close", ["That's a good PAR", "Dispatch, command, our PAR is complete", "Engine 3, copy. PAR complete"]
)
def test_once_everyone_has_answered_looser_words_end_the_drill(quiet, close):
    radio = quiet(f"{OPEN}|{WHOLE}|{SHORT}|{SILENT}|{close}|Medic 7, status")[2]
    assert "Engine 3" in radio[-1]


@pytest.mark.parametrize(
    "words",
    [
        "Rescue 2, stay outside, nobody goes to Division 2",
        "Rescue 2, stand by, I may need you on Division 2",
        "Ladder 6, RIT is not available, get yourself out of Division 2",
        "Rescue 2, is Ladder 6 on Division 2?",
        "Dispatch, send me a RIT for Division 2",
        "Medic 7, check the smoke from Division 2",
    ],
)
def test_talk_of_a_rescue_sends_nobody(mayday, words):
    assert not [text for text in mayday(f"{ANSWER}|{words}")[2][:4] if "deploying" in text]


@pytest.mark.parametrize(
    "words",
    [
        "Ladder 6, copy, help is coming. All units clear the channel. Rescue 2, deploy to Division 2",
        "Ladder 6 I hear you, activate your PASS. Everybody else off the radio. RIT go to the second floor",
        "ladder 6 copy help is coming all units clear the channel rescue 2 deploy to division 2",
        f"{ANSWER}|Rescue 2, you're up. Ladder 6, last known Division 2, find them",
        f"{ANSWER}|Rescue 2 to Division 2",
        f"{ANSWER}|Send the RIT to Division 2",
    ],
)
def test_a_mayday_may_be_answered_in_one_breath_or_in_few_words(mayday, words):
    assert mayday(words)[:2] == (100, [])


@pytest.mark.parametrize(
    "words",
    [
        "Engine 18, copy, PAR of 2, that matches my board",
        "Engine 18, copy, no members missing",
        "Engine 18, copy, go to the third floor",
        "Engine 18, copy, take the rest of your crew to rehab",
        "Engine 18, where is the fire?",
        "Engine 18, who has the thermal camera?",
        "Engine 18, go help Ladder 6",
    ],
)
def test_other_business_does_not_follow_up_a_short_count(quiet, words):
    assert quiet(f"{OPEN}|{WHOLE}|{SILENT}|Engine 18, PAR|{words}")[0] == 45


@pytest.mark.parametrize(
    "words",
    [
        "Medic 7 stand by. Engine 18, who are you missing?",
        "Rescue 2, get ready. Engine 18, I show three, where is your third?",
        "Engine 18, negative, count your people again",
        "Dispatch, stand by|Where's your third man?",
    ],
)
def test_a_follow_up_may_come_after_something_else(quiet, words):
    assert quiet(f"{OPEN}|{WHOLE}|{SILENT}|Engine 18, PAR|{words}|PAR complete")[:2] == (100, [])


@pytest.mark.parametrize(
    "words",
    [
        "Rescue 2, go to rehab",
        "Rescue 2, check your air",
        "Rescue 2, no need to look for Engine 3",
        "Rescue 2, don't bother looking for Engine 3",
        "Ladder 6, take over fire attack from Engine 3",
    ],
)
def test_other_business_does_not_find_a_silent_crew(quiet, words):
    assert quiet(f"{OPEN}|{WHOLE}|{SHORT}|Engine 3, PAR|{words}")[0] == 45


@pytest.mark.parametrize(
    "lines",
    [
        f"{OPEN}. {WHOLE}|{SHORT}|{SILENT}",
        f"{OPEN}, starting with {WHOLE}|{SHORT}|{SILENT}",
        f"{OPEN}|{WHOLE}|Engine 18, PAR|{SILENT}. Engine 18, who are you missing?",
        f"{OPEN}|Division 2, PAR|All units on Side Alpha, PAR|{SHORT}|{SILENT}",
    ],
)
def test_calls_may_be_chained_or_made_by_place(quiet, lines):
    assert quiet(f"{lines}|PAR complete")[:2] == (100, [])


@pytest.mark.parametrize("words", ["Ladder 6, confirm utilities are off", "Ladder 6, bring the victim out front"])
def test_an_order_to_a_crew_that_has_reported_is_acknowledged(quiet, words):
    assert quiet(f"{OPEN}|Ladder 6, PAR|{words}")[2][-1].split()[-1] in ("copy", "copies", "received")


def test_a_scenarios_stranger_answers_for_the_silent_crew(play):
    radio = play(read_scenario("going-defensive", None, None, 1, None), f"{OPEN}|Engine 15, PAR")[2]
    assert radio == ["Engine 50 has PAR"]


@pytest.mark.parametrize(
    "words",
    [
        "urgent urgent urgent {unit} to command i have a missing member only {count} with me",
        "command {unit} negative par i have {count} missing 1 firefighter",
        "command {unit} no par only have {count}, 1 missing we're a {place}",
    ],
)
def test_an_officers_loss_is_understood_as_the_recogniser_writes_it(play, words):
    loss = words.format(unit="Engine 18", count=2, place="division 1")
    lost = play(generate(ROSTER, load_policy(), 11, Difficulty.EASY), f"Roger|Roger|{loss}", Mode.OFFICER)[1]
    assert [text for text in lost if "Engine 18" in text] == [] and len(lost) == 2
