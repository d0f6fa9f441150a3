"""Short names, places and tasks in plain words, and crews that go where they are sent."""

import pytest

from assistant.drill.answers import outstanding_in
from assistant.drill.briefing import opening_news
from assistant.drill.generate import generate
from assistant.drill.officer import report_faults, verdict_on
from assistant.drill.records import Brief
from assistant.drill.scenario import read_scenario
from assistant.drill.script import Difficulty
from assistant.drill.short_names import with_full_names
from assistant.drill.studio import write_drill
from assistant.grammar.lexicon import grammar_for
from assistant.messages.hearing import Hearing
from assistant.policies import load_policy
from assistant.roster.model import Roster, Unit
from assistant.understanding.typed import read_line
from script.benchmarks.trainees import MuteStudio

SCENARIO = """title: Town names
policy: standard
unit: Engine 11, 4, Division 1, Fire attack
unit: Millbrook Engine 5, 3, Division 2, Primary search
unit: Truck 22, 3, Roof, Ventilation
unit: Heavy Rescue 1, 4, Side Alpha, RIT
unit: Medic 15, 2, Side Alpha, Patient care

Command: All units, stand by for a PAR
Engine 11: Engine 11, Division 1, fire attack, PAR 4
Millbrook Engine 5: Millbrook Engine 5, Division 2, PAR 2
Truck 22: Truck 22, roof, ventilation, PAR 3
Heavy Rescue 1: Heavy Rescue 1, PAR 4
Medic 15: Medic 15, PAR 2
"""


@pytest.fixture
def fire(tmp_path):
    (tmp_path / "fire.txt").write_text(SCENARIO)
    return read_scenario(str(tmp_path / "fire.txt"), None, None, 1, None)


@pytest.mark.parametrize(
    ("words", "in_full"),
    [
        ("Millbrook is one short", "Millbrook Engine 5 is one short"),
        ("millbrook engine par", "Millbrook Engine 5, par"),
        ("heavy rescue you're up", "Heavy Rescue 1, you're up"),
        ("Truck, PAR", "Truck 22, PAR"),
        ("Medic PAR", "Medic 15, PAR"),
        *(
            (same, same)
            for same in (
                "Millbrook Engine 5, PAR",
                "Millbrook Ladder 2, PAR",
                "Heavy Rescue 2, PAR",
                "Millbrook Command to all units",
                "heavy smoke on Millbrook Road",
                "hold the air for the rescue",
                "Rescue the occupant",
            )
        ),
    ],
)
def test_a_short_name_is_written_out_only_where_it_fits_one_unit(fire, words, in_full):
    assert with_full_names(words, grammar_for(fire.roster)) == in_full


def test_a_name_that_fits_several_is_asked_about(play, fire):
    radio = play(fire, "All units, PAR|Engine, PAR|Millbrook, PAR")[2]
    assert radio[-2:] == ["Command, which unit are you calling", "Millbrook Engine 5, Division 2, PAR 2"]


def test_each_of_a_list_of_units_answers(play, fire):
    radio = play(fire, "All units, PAR|Truck 22, Rescue 1, Medic 15, PAR in that order")[2]
    assert [text.split(",")[0] for text in radio] == ["Truck 22", "Heavy Rescue 1", "Medic 15"]


@pytest.mark.parametrize(
    ("order", "places"),
    [
        ("Truck 22, get off the roof", ("Division 1", "Side Alpha")),
        ("Everybody off the roof", ("Division 1", "Side Alpha")),
        ("All companies evacuate the building, we are going defensive", ("Side Alpha", "Side Alpha")),
        ("All units evacuate the building and meet on side Alpha", ("Side Alpha", "Side Alpha")),
        ("Engine 11, pull your crew out", ("Side Alpha", "Roof")),
        ("Truck 22, go to Division 2 for search", ("Division 1", "Division 2")),
        ("Engine 11, go to rehab", ("Rehab", "Roof")),
        ("Truck 22, get off the roof and report to rehab", ("Division 1", "Rehab")),
        ("Engine 11, do not back out", ("Division 1", "Roof")),
        ("Everybody get off the air", ("Division 1", "Roof")),
    ],
)
def test_a_crew_reports_from_where_it_was_sent(play, fire, order, places):
    radio = play(fire, f"{order}|Engine 11, where are you?|Truck 22, where are you?")[2]
    assert tuple(text.split(", ")[1] for text in radio[-2:]) == places


@pytest.mark.parametrize("words", ["Lieutenant Shaw, I have three on your passport", "Who is missing?"])
def test_a_follow_up_that_the_crew_answers_is_credited(play, fire, words):
    fire.roster.units["Millbrook Engine 5"] = Unit(unit="Millbrook Engine 5", crew=3, members="Lt Shaw|Ash|Birch")
    calls = "|".join(f"{name}, PAR" for name in fire.roster.units)
    assert play(fire, f"All units, PAR|{calls}|{words}|PAR complete")[:2] == (100, [])


def test_a_crew_in_rehab_is_accounted_for(play, fire):
    calls = "|".join(f"{name}, PAR" for name in fire.roster.units)
    lines = f"Engine 11, go to rehab|All units, PAR|{calls}|Millbrook, who is missing?|PAR complete"
    assert play(fire, lines)[:2] == (100, [])


@pytest.mark.parametrize(
    ("words", "answer"),
    [("where are you?", "Roof"), ("how is the roof holding?", "still on"), ("is everybody with you?", "PAR 3")],
)
def test_a_question_gets_an_answer(play, fire, words, answer):
    assert answer in play(fire, f"All units, PAR|Truck 22, {words}")[2][-1]


@pytest.mark.parametrize(
    "words",
    [
        "Truck 22 lost one in the collapse. Engine 11 is unconfirmed, Medic 15 is fine",
        "Truck 22 is short, Engine 11 has yet to be accounted for",
        "nothing from 11, and the truck came up one short",
        "no word from eleven, and I only heard from 1 of Truck 22's crew",
        "Engine 11 and Truck 22. Medic 15, Millbrook and Heavy Rescue 1 are fine",
    ],
)
def test_a_listener_may_answer_in_prose(fire, words):
    assert sorted(outstanding_in(words, grammar_for(fire.roster))) == ["Engine 11", "Truck 22"]


def test_a_short_crew_is_still_short_once_it_is_out(play, fire):
    radio = play(fire, "All units, evacuate the building|All units, PAR|Millbrook, PAR")[2]
    (report,) = read_line(radio[-1], grammar_for(fire.roster))
    assert (report.location, report.count) == ("Side Alpha", 2)


@pytest.mark.parametrize(
    ("place", "task", "words", "points", "verdict"),
    [
        ("Side Alpha", "Patient care", "in the front yard treating a patient", 0, "was complete"),
        ("Division 1", "Fire attack", "first floor, knocking down the fire", 0, "was complete"),
        ("Side Charlie", "Utilities", "out back shutting off the gas", 0, "was complete"),
        ("Roof", "Ventilation", "topside cutting a hole", 0, "was complete"),
        ("Roof", "Ventilation", "on the roof opening up", 0, "was complete"),
        ("Division 2", "Primary search", "inside, searching", 10, "lacked your location (Division 2)"),
        ("Side Alpha", "Patient care", "out back treating a patient", 30, "was wrong about your location (Side Alpha)"),
        ("Side Alpha", "Water supply", "in the kitchen knocking down the fire", 45, "was wrong about your location"),
        ("Division 1", "Fire attack", "out at the hydrant changing bottles", 45, "was wrong about your location"),
    ],
)
def test_an_officer_may_give_a_place_and_task_in_plain_words(place, task, words, points, verdict):
    text, roster = f"Engine 2, PAR 3, we are {words}", Roster([Unit(unit="Engine 2", crew=3)])
    hearing = Hearing(0, 3, text, read_line(text, grammar_for(roster)), typed=True)
    brief = Brief(unit="Engine 2", count=3, missing=0, location=place, assignment=task)
    faults = report_faults(hearing, brief, load_policy("full-report"))
    assert (sum(fault.points for fault in faults), verdict_on(faults)[: len(verdict)]) == (points, verdict)


def test_a_commander_first_hears_the_size_up_and_no_trouble(fire, tmp_path):
    key = write_drill(generate(fire.roster, load_policy(), 3, Difficulty.HARD), tmp_path, MuteStudio)
    news = opening_news(key, grammar_for(fire.roster))
    assert [line.speaker for line in news] == ["Engine 11", "Engine 11", "Millbrook Engine 5"]
    assert "on scene" in news[0].text
