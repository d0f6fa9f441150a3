import re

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


def test_bringing_the_firefighter_out_does_not_change_where_the_mayday_was():
    fire = Fireground(CALL, "Command from Rescue 3, we are outside with the downed firefighter")
    assert [(mayday["location"], mayday["stage"]) for mayday in summarise(fire.state)["maydays"]] == [
        ("Basement", "removed")
    ]


def test_a_member_who_is_still_inside_gives_the_mayday_its_place():
    fire = Fireground(CALL, "Mayday, Ladder 7, Teal is out, Smith is still trapped on Division 2")
    assert summarise(fire.state)["maydays"][0]["location"] == "Division 2"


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


def both_ways(words):
    return words, re.sub(r"[,.!?]", "", words.lower())


@pytest.mark.parametrize(
    "words",
    [
        "Rescue 3, the mayday is over by the stairs",
        "Dispatch, cancel the mayday tone, I need the channel",
        "Rescue 3, looking for the mayday, cleared two bedrooms",
        "Keep the channel clear, the mayday has priority",
        "Hold all traffic until the Engine 14 mayday is cleared",
        "If he's out, cancel the mayday",
        "If he makes it to the window we can cancel the mayday",
        "That doesn't mean the mayday is over",
        "Unable to clear the mayday",
        "Permission to clear the mayday",
        "Is the mayday cleared?",
        "Cancel the mayday. No, disregard, he's still inside",
        "Engine 14, cancel that. Mayday, I'm on the roof",
        "Ladder 7's mayday is cancelled",
        "Command, Ladder 7, accidental activation, cancel the mayday",
    ],
)
def test_talk_that_has_the_words_of_a_clearing_leaves_the_mayday_open(words):
    for line in both_ways(words):
        assert Fireground("Mayday, mayday, Engine 14", line).state.maydays[0].alert.resolved is None


@pytest.mark.parametrize(
    "words",
    [
        "All units from Command, be advised the mayday is cleared at this time, resume normal traffic",
        "Command, Engine 14, cancel my mayday, I'm out",
        "Command, Rescue 3, he is outside, you can clear the mayday",
        "Dispatch, Command, Engine 14's mayday is over",
        "Command advises the mayday has been terminated, channel is open",
        "Birch is out, that concludes the mayday",
    ],
)
def test_a_plain_clearing_closes_it_and_is_told(words):
    for line in both_ways(words):
        fire = Fireground("Mayday, mayday, Engine 14", line)
        assert (fire.state.open_maydays(), "I have closed the mayday of Engine 14" in fire.words) == ([], True)


@pytest.mark.parametrize(
    "words",
    [
        "Negative, the mayday is not cleared",
        "Ladder 7, copy that. Mayday! Floor's gone",
        "Ladder 7, mayday, only 500 psi left",
        "Command, Ladder 7, I'm calling the mayday",
        "Unit calling the mayday, go ahead",
        "Oh no, firefighter down",
    ],
)
def test_a_call_just_after_a_clearing_is_raised(words):
    for line in both_ways(words):
        assert Fireground("Mayday, mayday, Engine 14", "The mayday is cleared", line).state.open_maydays()


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        ("Command, Rescue 3, we have a second firefighter down", "mayday"),
        ("All units, emergency traffic, Charlie wall is leaning", "emergency_traffic"),
        ("Primary all clear, emergency traffic, hole in the floor", "emergency_traffic"),
        ("All units evacuate, victim is out", "evacuate"),
        ("No, you don't. Evacuate the building", "evacuate"),
    ],
)
def test_a_further_emergency_is_not_lost_in_a_mayday(words, kind):
    for line in both_ways(words):
        assert kind in Fireground("Mayday, mayday, Engine 14", line).alerts[1:]


def test_a_name_said_before_a_call_does_not_make_it_that_members():
    fire = Fireground(
        "Mayday, mayday, Engine 14, Birch, trapped", "Engine 61 copies Birch is out, wait, mayday, mayday"
    )
    assert len(fire.state.open_maydays()) == 2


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


def test_a_mayday_that_is_opened_again_says_whose_was_just_closed():
    fire = Fireground("Mayday, mayday, Engine 61, Division 2", "The mayday is cleared", "The mayday is not cleared")
    assert fire.state.open_maydays()[0].alert.text.endswith("just closed was from Engine 61, Division 2.")


def test_an_order_to_all_to_back_out_is_no_concern():
    alerts = Fireground("All units, back out of the building").alerts
    assert ("withdraw" in alerts, "concern" in alerts) == (True, False)
