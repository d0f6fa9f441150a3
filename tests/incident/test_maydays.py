import pytest

from assistant.incident.summary import summarise
from tests.support import ALL_CALL, Fireground

CALL = "Mayday, mayday, mayday, Ladder 7, Firefighter Teal, I'm pinned in the basement"
RESCUE = (
    "Command copies the mayday, Ladder 7. What's your air?",
    "Half a bottle. I can't move my legs.",
    "Rescue 3 from command, deploy, firefighter down in the basement",
    "Dispatch from command, I have a mayday working",
    "All units, emergency traffic only",
    "Rescue 3, we're still looking for the missing firefighter",
    "Rescue 3, we have located the downed firefighter",
    "Rescue 3, he's free, we're dragging him to the stairs",
    "Rescue 3, Teal is out of the building",
    "Command to all units, the mayday is cleared",
)


def test_one_mayday_is_followed_from_its_call_to_its_clearing():
    fire = Fireground(CALL, *RESCUE, "Dispatch copies, the mayday was at ten past")
    (mayday,) = summarise(fire.state)["maydays"]
    facts = [mayday[key] for key in ("unit", "member", "location", "trouble", "air", "rescuers", "cleared")]
    assert facts == ["Ladder 7", "Teal", "Basement", "pinned", "half a bottle", ["Rescue 3"], 55]
    assert [(step["at"], step["stage"]) for step in mayday["steps"] if step["stage"] != "update"] == [
        (5, "called"),
        (10, "acknowledged"),
        (20, "rescue sent"),
        (40, "located"),
        (45, "freed"),
        (50, "removed"),
        (55, "cleared"),
    ]
    assert (fire.alerts, fire.state.companies["Rescue 3"].short) == (["mayday", "par_due"], False)


@pytest.mark.parametrize(
    "second",
    [
        "Mayday, mayday, Engine 14, Division 2",
        "Mayday, mayday, mayday",
        "Rescue 3, we're trapped",
        "mayday mayday rescue 3",
        "Engine 14, we have a firefighter down on the second floor",
        "Mayday, Ladder 7, Firefighter Wren, I'm lost",
        "Engine 14 from command, copy your mayday",
        "Dispatch from command, I have a second mayday",
        "dispatch engine 14 mayday im trapped",
    ],
)
def test_a_fresh_call_is_a_new_mayday(second):
    assert Fireground(CALL, *RESCUE[:3], second).alerts.count("mayday") == 2


@pytest.mark.parametrize(
    "words", ["Rescue 3, my partner is hurt and can't walk", "Rescue 3, we are missing one of our guys"]
)
def test_the_rescuers_own_trouble_is_raised(words):
    assert {"concern", "missing_member"} & set(Fireground(CALL, *RESCUE[:3], words).alerts)


@pytest.mark.parametrize(
    "words",
    [
        "Mayday, mayday, mayday, over",
        "engine 61 mayday over",
        "ladder 7 primary search all clear mayday",
        "engine 14 cancel mayday mayday mayday",
        "Primary all clear, the mayday is still missing",
    ],
)
def test_words_that_stand_beside_a_call_by_chance_do_not_clear_it(words):
    assert Fireground(words).state.open_maydays()
    assert not any(mayday.alert.resolved for mayday in Fireground("Mayday, mayday", words).state.maydays)


def test_news_of_a_mayday_long_after_another_was_cleared_is_raised():
    assert (
        Fireground(CALL, RESCUE[-1], 300, "Dispatch from command, I have a mayday working").alerts.count("mayday") == 2
    )


def test_a_caller_who_gives_only_a_name_is_found_on_the_roster():
    (said,) = Fireground().listening("mayday mayday this is birch im lost", 1)
    assert said == "Mayday. Engine 14. Birch, lost. Last known location: Division 2."


def test_a_nameless_call_takes_the_name_that_follows_and_is_said_again():
    fire = Fireground()
    said = fire.listening("Mayday, mayday, mayday", "Engine 14, mayday, we're trapped in the attic", 2)
    said = [text for text in said if text.startswith("Mayday")]
    assert (fire.alerts.count("mayday"), len(said), "Engine 14" in said[-1]) == (1, 2, True)
    assert fire.state.companies["Engine 14"].short


def test_with_two_open_a_clearing_must_say_whose():
    fire = Fireground(CALL, "Mayday, mayday, Engine 14", "The mayday is cleared")
    assert len(fire.state.open_maydays()) == 2
    assert [mayday.unit for mayday in fire.then("The mayday is cleared for Teal").state.open_maydays()] == ["Engine 14"]


def test_a_rescue_is_not_interrupted_by_an_old_par_and_does_not_rewrite_it():
    fire = Fireground(ALL_CALL, "Ladder 7, PAR 4", "Engine 61 has PAR", "PAR complete")
    fire.listening(20)
    said = fire.listening(CALL, *RESCUE[:-1], 200)
    assert [text.split(".")[0] for text in said] == ["Mayday", "A PAR is due: a mayday"]
    assert fire.units["Ladder 7"] == "accounted"
    assert "Still unreported" in fire.listening(ALL_CALL, "Engine 61 has PAR", 20)[-1]


def test_a_mayday_whose_clearing_goes_unheard_does_not_silence_the_assistant_for_good():
    fire = Fireground("Engine 14 going in", 1000, CALL, RESCUE[0])
    assert not any("Engine 14" in text for text in fire.listening(590))
    assert "Engine 14: inside for 20 minutes." in fire.listening(30)
