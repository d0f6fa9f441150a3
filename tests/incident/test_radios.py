"""Radio IDs, the emergency button, and transmissions that arrive late."""

import pytest

from assistant.board.view import view
from assistant.grammar.lexicon import grammar_for
from assistant.messages.hearing import Hearing
from assistant.messages.kinds import EmergencyTraffic
from assistant.roster.model import Roster, Unit
from assistant.roster.radio_ids import owner_of
from assistant.understanding.typed import read_line
from tests.support import ALL_CALL, ROSTER, Fireground


def press(fire, radio_id):
    fire.then(3).incident.hear(Hearing(fire.now, fire.now, "", (EmergencyTraffic(button=True),), radio_id=radio_id))
    return [alert.text for alert in fire.state.alerts]


def late(fire, at, words):
    fire.incident.hear(Hearing(at, at + 1, words, read_line(words, grammar_for(ROSTER))))
    return fire


@pytest.mark.parametrize(
    ("heard", "written", "ours"),
    [
        *(("0x18A8", written, True) for written in ("18A8", "18a8", "0x18A8", "6312")),
        ("0x0701", "701", True),
        ("0x1828", "1828", True),
        ("6184", "0x1828", True),
        ("6184", "1828h", True),
        ("6184", "1828", False),
    ],
)
def test_ids_are_matched_as_radios_show_them(heard, written, ours):
    assert bool(owner_of(heard, [(written, "Engine 1")])) == ours


def test_the_button_raises_one_alarm_and_withdraws_a_clear():
    fire = Fireground(ALL_CALL, "Ladder 7 has PAR")
    press(fire, "0x7007")
    assert press(fire, "0x7007") == ["Emergency button. Ladder 7, by radio ID. Last known location: Division 2."]
    assert fire.units["Ladder 7"] == "unsure"
    assert press(fire, "0x0A12")[1:] == ["Emergency button. Radio 0 A 1 2."]


def test_an_id_that_one_unit_keeps_using_is_offered_and_still_clears_nobody():
    fire = Fireground().then("Engine 14 is going in", radio_id="0x00A4")
    assert view(fire.state, 0)["radios"] == []
    fire.then("Engine 14 has PAR", radio_id="0x00A4").then("Rescue 3 has PAR", "Ladder 7 has PAR", radio_id="55")
    assert view(fire.state, 0)["radios"] == [{"radio": "0x00A4", "unit": "Engine 14"}]
    fire.then("!tie radio 0x00A4 to Engine 14", ALL_CALL).then("We have PAR", radio_id="0x00A4")
    assert (view(fire.state, 0)["radios"], fire.cleared) == ([], [])
    assert "Engine 14, by radio ID" in press(fire, "0x00A4")[-1]


@pytest.mark.parametrize(
    "since",
    [
        ("Engine 14, we are missing one",),
        ("!mark Engine 14 short",),
        ("Mayday, mayday, mayday, Engine 14",),
        ("!start a PAR",),
        ("Evacuate the building",),
    ],
)
def test_a_reply_that_events_have_overtaken_clears_nobody(since):
    fire = late(Fireground(ALL_CALL, "Rescue 3 has PAR", 10, *since), 14, "Engine 14 has PAR")
    assert fire.state.companies["Engine 14"].last.status != "accounted"


def test_a_late_reply_counts_if_it_names_itself_and_nothing_has_changed():
    fire = Fireground(ALL_CALL, 10, "Rescue 3 has PAR", "Ladder 7 from command", "Ladder 7, go ahead")
    assert late(late(fire, 8, "Engine 14 has PAR"), 11, "We have PAR").cleared == ["Engine 14", "Rescue 3"]


def test_a_late_mayday_is_raised_and_a_late_clearing_ends_none():
    fire = late(Fireground(60, "Engine 61 going in"), 30, "Mayday, mayday, mayday, Ladder 7")
    assert len(late(fire, 10, "The mayday is cleared").state.open_maydays()) == 1


def test_a_reply_recognised_after_the_button_that_followed_it_does_not_clear():
    fire = Fireground(ALL_CALL, 10)
    press(fire, "7001")
    assert late(fire, fire.now - 1.3, "Engine 61, PAR 3").units["Engine 61"] == "unsure"


def test_a_second_members_button_is_a_second_alarm():
    fire = Fireground(roster=Roster([Unit(unit="Engine 61", crew=3, radio_ids="7001|7002")]))
    assert [len(press(fire, radio)) for radio in ("7001", "7001", "7002", "7002", None, None)] == [1, 1, 2, 2, 3, 3]
    assert len(press(fire.then("!acknowledge", "!acknowledge", "!acknowledge"), None)) == 4


@pytest.mark.parametrize(
    ("before", "caller"),
    [
        ("Ladder 7, PAR 4", None),
        ("Command from Ladder 7, primary search all clear", None),
        ("Ladder 7, we have water on the fire", None),
        ("Ladder 7, we have heavy fire", "Ladder 7"),
        ("Command from Ladder 7", "Ladder 7"),
    ],
)
def test_a_mayday_after_a_finished_message_is_not_pinned_on_its_speaker_or_its_radio(before, caller):
    (alert,) = Fireground().then(f"{before}, mayday, mayday, mayday", radio_id="7007").state.unresolved("mayday")
    assert alert.unit == caller
    assert "Ladder 7" in alert.text
