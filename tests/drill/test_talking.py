"""A commander says more than orders: asides, read-backs, work, and several things in one breath."""

import random
from dataclasses import replace
from itertools import product

import pytest

from assistant.drill.crews import Phrasebook, with_work
from assistant.drill.generate import generate
from assistant.drill.records import Mode
from assistant.drill.scenario import read_scenario
from assistant.drill.script import Difficulty
from assistant.grammar.lexicon import grammar_for
from assistant.policies import load_policy
from assistant.roster.model import Roster, Unit
from assistant.understanding.typed import read_line
from script.benchmarks.trainees import Scripted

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
        "Rescue 2, Ladder 6 is on Division 2, get ready",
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
        f"{ANSWER}|Rescue 2, you are cleared for entry to Division 2 to extract Ladder 6",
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
        "Engine 18, are you short on air?",
        "Copy Engine 18, PAR of 2, I'll send you three more lengths of hose",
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
        "2? You came with 3, Engine 18. Where's the other one?",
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
        "{unit}, {count} accounted for, looking for my third",
        "{unit} i can only account for 21 member is missing",
        "command {unit} negative par i have {count} missing 1 firefighter",
        "command {unit} no par only have {count}, 1 missing we're a {place}",
    ],
)
def test_an_officers_loss_is_understood_as_the_recogniser_writes_it(play, words):
    loss = words.format(unit="Engine 18", count=2, place="division 1")
    lost = play(generate(ROSTER, load_policy(), 11, Difficulty.EASY), f"Roger|Roger|{loss}", Mode.OFFICER)[1]
    assert [text for text in lost if "Engine 18" in text] == [] and len(lost) == 2


@pytest.mark.parametrize(
    "words",
    [
        f"{ANSWER}|Rescue 2, command|Go to Division 2 and get Ladder 6",
        f"{ANSWER}|Rescue 2 from command|Ladder 6 is down on Division 2, go get them",
        f"{ANSWER}|Rescue, go get him, Division 2",
        f"{ANSWER}|He's still in there. Rescue, go get him, Division 2",
        "ladder 6 mayday copied. clear the air. rit to div 2 for ladder 6",
        f"{ANSWER}|Rescue 2, take the stairs, he's on the second floor",
        f"{ANSWER}|Engine 18, stay on Division 1. Rescue 2, go get Ladder 6 on Division 2",
        "Ladder 6, what's your location and air?|The air is held for the mayday|Rescue 2, deploy to Division 2",
        "Unit calling mayday, go ahead|Dispatch, restrict the channel for the mayday|Rescue 2, deploy to Division 2",
    ],
)
def test_the_one_spoken_to_need_not_be_named_in_full(mayday, words):
    assert mayday(words)[:2] == (100, [])


@pytest.mark.parametrize("words", ["Rescue 2, disregard, stand down", "Cancel the RIT", "Rescue 2, do not go in"])
def test_a_rescue_that_is_called_back_was_not_sent(mayday, words):
    _, lost, radio = mayday(f"{ANSWER}|Rescue 2, deploy to Division 2|{words}")
    assert ("Missed: sending rescue to Ladder 6." in lost, "located" in " ".join(radio)) == (True, False)


@pytest.mark.parametrize(
    "words",
    [
        "Rescue 2, disregard the front door, go in by the rear",
        "Rescue 2, stand down|Rescue 2, deploy to Division 2",
        "Rescue 2, status?|Rescue 2, stand down",
    ],
)
def test_a_rescue_may_be_corrected_sent_again_or_stood_down_once_it_is_over(mayday, words):
    assert mayday(f"{ANSWER}|Rescue 2, deploy to Division 2|{words}")[:2] == (100, [])


def test_a_short_count_that_waited_for_a_mayday_was_not_followed_up_slowly(mayday):
    errands = "|".join(f"Dispatch, call the {whom} and have them come to the scene" for whom in "abcdefghij")
    assert mayday(f"{ANSWER}|Rescue 2, deploy to Division 2|{errands}")[:2] == (100, [])


def test_a_rescue_that_waits_for_routine_business_is_marked_down(mayday):
    errands = "|".join(f"Dispatch, call the {whom}" for whom in ("gas company", "police", "owner", "chaplain", "mayor"))
    assert (
        "Kept the rescue waiting for other business." in mayday(f"{ANSWER}|{errands}|Rescue 2, deploy to Division 2")[1]
    )


@pytest.mark.parametrize("words", ["Division 1 PAR complete", "Interior PAR complete, now the outside companies"])
def test_a_par_that_is_complete_in_part_goes_on(quiet, words):
    assert quiet(f"{OPEN}|{SHORT}|{SILENT}|{words}|{WHOLE}|PAR complete")[:2] == (100, [])


@pytest.mark.parametrize(
    "call",
    ["Ladder 6, go with your report", "Ladder 6, this is command, report, over", "Thanks Rescue 2, Ladder 6 PAR"],
)
def test_only_the_crew_that_is_called_gives_its_par(quiet, call):
    (reply,) = quiet(f"{OPEN}|{call}")[2]
    said = read_line(reply, grammar_for(ROSTER))[0]
    assert (said.unit, said.count) == ("Ladder 6", 4)


def test_a_work_order_to_a_crew_that_has_yet_to_report_draws_no_par(quiet):
    assert "PAR" not in quiet(f"{OPEN}|Ladder 6, throw ladders to all the windows")[2][-1]


@pytest.mark.parametrize(
    ("answer", "passes"),
    [
        ("Engine 18 and Engine 3. Ladder 6, Rescue 2 and Medic 7 are fine", True),
        ("Engine 3. Engine 18 answered, but is short", True),
        ("one from engine eighteen and all of engine three", True),
        ("Engine 18 and Engine 3, I'd send Rescue 2 to find them", True),
        ("18 only gave two, and Engine 3", True),
        ("Engine 18. Engine 3 is fine", False),
        ("Engine 18 and Engine 3. Also the ladder and the medic", False),
    ],
)
def test_a_listener_may_also_say_who_is_fine(play, answer, passes):
    assert (play(generate(ROSTER, load_policy(), 11, Difficulty.EASY), answer, Mode.LISTEN)[0] >= 90) == passes


def test_what_the_companies_say_of_a_whole_crew_is_read_as_that():
    names = ("Milton Engine 1", "Canton Engine 1", "Oak Hill Ladder 2", "Engine 411", "Squad 22", "Tower 3", "Medic 9")
    roster = with_work(Roster(Unit(unit=name, crew=3) for name in names))
    book = Phrasebook(roster, load_policy(), random.Random(1))
    for unit, kind in product(roster.units.values(), ["whole_again", *["report"] * 6]):
        (said,) = read_line(text := book.say(kind, unit), grammar_for(roster))
        assert (said.unit, said.count, said.doubt) == (unit.unit, 3, None), text


def test_a_spoken_list_is_read_back_and_may_be_given_again(play, monkeypatch):
    typed = Scripted.typed
    monkeypatch.setattr(Scripted, "typed", lambda *given: (replace(typed(*given)[0], typed=False), None))
    monkeypatch.setattr(Scripted, "answer", lambda self, patience: (self.turn() or [None])[0])
    lines = "Engine 18|No, Engine 18 and Engine 3|Yes|Medic 7"
    assert play(generate(ROSTER, load_policy(), 11, Difficulty.EASY), lines, Mode.LISTEN)[:2] == (100, [])
