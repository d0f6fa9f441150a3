import pytest

from assistant.incident import events as ev
from assistant.incident.announcer import Announcer, Verbosity
from assistant.incident.summary import summarise
from assistant.messages.command import Command
from tests.support import ALL_CALL, Fireground


@pytest.mark.parametrize(
    ("order", "read_back"),
    [
        ("status", "Still unreported: Engine 61, Engine 14, Ladder 7 and Rescue 3. 4 units on scene."),
        ("who is missing", "Still unreported: Engine 61"),
        ("where is Engine 61", "Engine 61. Last known location: Division 1. Assignment: Fire attack."),
        ("confirm Ladder 7 with 3", "That leaves it short."),
        ("add Truck 9 with a crew of 4", "Added Truck 9, crew size 4."),
        ("move Ladder 7 to side Charlie", "Moved Ladder 7 to Side Charlie."),
        ("confirm Truck 9", "Truck 9 is not on the roster."),
        ("make me a coffee", "I did not catch that order."),
    ],
)
def test_spoken_orders_are_read_back(order, read_back):
    assert read_back in Fireground(ALL_CALL, f"Computer, {order}").words


def test_typed_orders_may_hold_words_that_the_grammar_lacks():
    fire = Fireground(
        "!add Oakdale Snowcat 5 with 2", "!move snowcat five to the old mill race", "!add member Lt Elm *P to 5"
    )
    company = fire.state.companies["Oakdale Snowcat 5"]
    assert (company.location, company.passport.crew, company.passport.members[0].role) == (
        "the old mill race",
        3,
        "officer",
    )


def test_an_order_needs_the_wake_word():
    assert Fireground(ALL_CALL, "Confirm Ladder 7").cleared == []


@pytest.mark.parametrize(
    "order",
    [
        "confirm L7",
        "add T9 with 4",
        "release L7",
        "mark L7 short",
        "set L7 crew to 2",
        "move L7 to rehab",
        "split L7 with 2",
        "start a PAR",
        "add member Elm to L7",
    ],
)
def test_undo_restores_the_incident(order):
    fire = Fireground(ALL_CALL, "Rescue 3 has PAR")

    def state():
        return {key: value for key, value in summarise(fire.state).items() if key != "elapsed"}

    before = state()
    fire.then(f"!{order}")
    assert state() != before
    fire.then("!undo")
    assert state() == before


def test_undo_after_a_note_takes_back_only_the_note():
    fire = Fireground(ALL_CALL, "!confirm L7", "!note gas is off", "!undo")
    assert (fire.units["Ladder 7"], "Undone: note." in fire.words) == ("accounted", True)


def test_a_role_left_empty_is_told():
    assert "Nobody holds Safety now" in Fireground("!make Rescue 3 safety", "!make Rescue 3 Division 2").words


def test_undo_keeps_what_was_heard_since():
    assert Fireground(ALL_CALL, "!confirm L7", "Ladder 7, PAR 3", "!undo").units["Ladder 7"] == "short"
    fire = Fireground(ALL_CALL, "!set L7 crew to 3", "Ladder 7, PAR 3", "!undo")
    assert "cannot undo" in fire.words


def test_a_tap_on_a_status_that_has_since_changed_is_refused():
    fire = Fireground(ALL_CALL, "Ladder 7, maybe PAR 4")
    seen = fire.state.companies["Ladder 7"].last.entry
    fire.then("Ladder 7, one missing").incident.order(Command("confirm", "Ladder 7", seen=seen), "board", fire.now)
    assert fire.units["Ladder 7"] == "short"


def listen(fire, seconds, verbosity=Verbosity.NORMAL):
    announcer, said = Announcer(verbosity), []
    for quiet in range(1, seconds + 1):
        fire.then(1)
        if words := announcer.distress(fire.state, fire.now) or announcer.routine(fire.state, fire.now, quiet):
            fire.incident.record(words, fire.now)
            said.append(words.text)
    return said


def test_the_worst_news_comes_first_and_stale_news_is_dropped():
    fire = Fireground(
        ALL_CALL, "Engine 61, maybe PAR 3", "Rescue 3, maybe PAR 2", "Ladder 7, PAR 3", "Engine 61, PAR 3"
    )
    first = listen(fire, 1)[0]
    assert first.startswith("Ladder 7 is short 1.")
    assert "Not sure of Rescue 3" in first
    assert "Engine 61" not in first


def test_it_waits_for_a_gap_and_does_not_nag():
    fire = Fireground(ALL_CALL, "Engine 61, maybe PAR 3")
    assert Announcer().routine(fire.state, fire.now, quiet_for=0.5) is None
    assert len(listen(Fireground(ALL_CALL), 100)) == 2
    assert listen(Fireground(ALL_CALL), 100, Verbosity.ALERTS) == []
    assert listen(Fireground(ALL_CALL, "!quiet"), 100) == ["Quiet until the next PAR, apart from alerts."]


def test_it_says_once_that_all_are_accounted_for():
    fire = Fireground(ALL_CALL, "Division 2 has PAR", "Engine 61 has PAR", "Rescue 3 has PAR")
    assert listen(fire, 200) == ["All units are accounted for."]


def test_a_mayday_repeats_until_acknowledged_even_when_quiet():
    fire = Fireground("!quiet", "Mayday, Ladder 7")
    assert sum("Mayday. Ladder 7" in text for text in listen(fire, 50)) == 4
    assert not any("Mayday" in text for text in listen(fire.then("!acknowledge"), 50))


def test_an_interrupted_announcement_is_said_again():
    fire = Fireground(ALL_CALL, "Ladder 7, PAR 3")
    first = listen(fire, 1)
    fire.incident.record(ev.Interrupted(), fire.now)
    assert listen(fire, 1) == first
