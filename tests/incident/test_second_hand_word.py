"""Somebody else's passing word never outweighs what a crew last said of itself."""

import pytest

from assistant.board.view import view
from assistant.grammar.lexicon import grammar_for
from assistant.incident.wording import standing
from assistant.messages.hearing import only_bad_news
from assistant.understanding.typed import read_line
from tests.support import ALL_CALL, ROSTER, Fireground

WHOLE = "Ladder 7 has PAR"
OTHERS = ("Engine 61 has PAR", "Engine 14 has PAR", "Rescue 3 has PAR")
AGAINST = [
    (WHOLE, "Ladder 7, my partner is hurt and I cannot move him"),
    (WHOLE, "Ladder 7, disregard that PAR, let me recount"),
    (WHOLE, "Command from Ladder 7, emergency traffic"),
    ("Ladder 7, we do not have PAR",),
    ("Ladder 7, PAR 5",),
    ("Command from Ladder 7, emergency traffic",),
    ("Ladder 7, we do not have PAR", "Ladder 7, PAR 4, I think"),
    ("Ladder 7, my partner is hurt and I cannot move him", "!ack"),
    ("Ladder 7, we do not have PAR", "Ladder 7 splitting, Alpha with 2"),
]
SECOND_HAND = [
    "Command copies, Ladder 7, PAR 4",
    "Division 2 has PAR",
    "Ladder 7 is leaving the scene",
]


@pytest.mark.parametrize("then", SECOND_HAND)
@pytest.mark.parametrize("against", AGAINST)
def test_the_crews_own_bad_word_stands_until_it_reports(against, then):
    fire = Fireground(ALL_CALL, *OTHERS, *against, then)
    assert fire.units["Ladder 7"] in ("unsure", "over")
    assert "are accounted for" not in standing(fire.state)
    assert fire.then("Ladder 7, PAR 4").units["Ladder 7"] == "accounted"


@pytest.mark.parametrize("then", SECOND_HAND)
def test_a_count_that_is_over_stands_however_long_the_round_lasts(then):
    assert Fireground(ALL_CALL, "Ladder 7, PAR 5", 360, then).units["Ladder 7"] == "over"


def test_acknowledging_one_concern_does_not_settle_another_that_is_yet_to_be_announced():
    fire = Fireground()
    fire.listening("Ladder 7 is trapped", 10)
    fire.then("Engine 14 is trapped", "!ack")
    assert [alert.unit for alert in fire.state.unresolved("concern")] == ["Engine 14"]


def test_a_read_back_counts_once_the_crew_has_been_asked_again():
    fire = Fireground(ALL_CALL, "Ladder 7, we do not have PAR", "Ladder 7, Command, give me your PAR")
    assert fire.then("Command copies, Ladder 7, PAR 4").cleared == ["Ladder 7"]


@pytest.mark.parametrize(
    "lines",
    [
        (WHOLE, "Command, Engine 61, the roof collapsed", "Command copies, Ladder 7, PAR 4"),
        ("Ladder 7, PAR 3, I think", "Command copies, Ladder 7 has PAR"),
        ("Ladder 7, PAR 4, I think", "Command, Engine 61, the roof collapsed", "Command copies, Ladder 7, PAR 4"),
        ("Division 2 has PAR", "Command, Engine 61, the roof collapsed", "Command copies, Division 2 has PAR"),
        (WHOLE, "Computer room, Ladder 7, PAR 3, one missing"),
        (WHOLE, "Computer room ceiling collapsed"),
        ("!mark Ladder 7 one outside", "Ladder 7, PAR 3", "!mark Ladder 7 0 outside"),
    ],
)
def test_these_leave_it_uncleared(lines):
    assert Fireground(ALL_CALL, *lines).cleared == []


@pytest.mark.parametrize(
    "lines",
    [
        (ALL_CALL, "Ladder 7, PAR 3, I think"),
        (ALL_CALL, "Ladder 7, PAR 5", ALL_CALL),
        (ALL_CALL, WHOLE, "Mayday mayday mayday, Ladder 7 Alpha, trapped", ALL_CALL),
        ("!split Ladder 7 with 2", ALL_CALL, "Ladder 7 Alpha, we do not have PAR", "!rejoin Ladder 7"),
        ("!split Ladder 7 with 2", "Mayday mayday mayday, Ladder 7", "The mayday is cleared", ALL_CALL),
        (
            "Ladder 7 entering side Alpha with 4",
            "The roof collapsed",
            "Ladder 7 is transporting",
            ALL_CALL,
            "Ladder 7, no PAR",
        ),
    ],
)
def test_a_supervisor_gives_no_all_clear_after(lines):
    assert "are accounted for" not in standing(Fireground(*lines, *OTHERS, "Division 2 has PAR").state)


@pytest.mark.parametrize(
    "lines",
    [
        ("Ladder 7 entering side Alpha with 4", "The roof collapsed", "Ladder 7 transporting one patient", ALL_CALL),
        ("Ladder 7 transporting one patient", "Ladder 7, PAR 4, Division 2", ALL_CALL),
        ("Ladder 7 is leaving the scene", ALL_CALL, "Ladder 7, we do not have PAR"),
        ("Ladder 7 en route to the roof", ALL_CALL),
        ("Roof crews, PAR",),
    ],
)
def test_a_crew_that_may_be_inside_is_waited_for(lines):
    assert "Ladder 7" in Fireground(*lines).state.round.outstanding


def test_a_rejoined_crew_keeps_a_member_that_it_gained_and_its_time_inside():
    fire = Fireground("Ladder 7 entering side Alpha with 4", 60, "!split Ladder 7 with 2")
    fire.then("!add a firefighter to Ladder 7 Alpha", 60, "!rejoin Ladder 7", ALL_CALL, "Ladder 7, PAR 4")
    assert (fire.units["Ladder 7"], fire.state.companies["Ladder 7"].entered) == ("short", 5)


def test_a_confirmation_that_later_answers_rest_on_is_not_said_to_be_undone():
    fire = Fireground("Ladder 7, PAR 3", "!confirm Ladder 7", ALL_CALL, "Division 2 has PAR", "!undo")
    assert "I cannot undo that" in fire.words


def test_an_undo_cannot_leave_a_low_count_accepted():
    fire = Fireground(ALL_CALL, "!mark Ladder 7 one outside", "Ladder 7, PAR 3", "!undo")
    assert "I cannot undo that" in fire.words
    assert fire.state.expected("Ladder 7") == 3


def test_a_crew_inside_cannot_talk_itself_out_of_an_open_round():
    fire = Fireground("Ladder 7 entering side Alpha with 4", ALL_CALL, *OTHERS, "Ladder 7 transporting one patient")
    assert fire.units["Ladder 7"] == "unreported"


@pytest.mark.parametrize("later", ["!reject Ladder 7", "Ladder 7, PAR 5", "Ladder 7, we do not have PAR"])
def test_after_a_complete_round_the_voice_and_the_board_both_show_a_later_doubt(later):
    fire = Fireground(ALL_CALL, *OTHERS, WHOLE, "PAR complete", later)
    board = view(fire.state, fire.now)
    assert "no longer sure of Ladder 7" in standing(fire.state)
    assert not board["round"]["complete"]
    assert (board["units"][0]["name"], board["units"][0]["status"] in ("accounted", "stale")) == ("Ladder 7", False)


TWO_MAYDAYS = ("Mayday, mayday, mayday, Engine 61", "Mayday, mayday, mayday, Ladder 7")


@pytest.mark.parametrize(
    "lines",
    [
        (*TWO_MAYDAYS, "Ladder 7 mayday is cleared", "Ladder 7 mayday is cleared"),
        (*TWO_MAYDAYS, "The mayday for Ladder 7 is cleared", "All units, the mayday is cleared"),
        (*TWO_MAYDAYS, "Cancel the mayday for Ladder 7"),
        (*TWO_MAYDAYS, "Engine 61, Command, the Ladder 7 mayday is cleared"),
        (TWO_MAYDAYS[0], "Command, Ladder 7, cancel our mayday"),
        (TWO_MAYDAYS[0], "is the mayday cleared"),
        (TWO_MAYDAYS[0], "dispatch to command can you confirm the mayday is cleared"),
        (TWO_MAYDAYS[0], "command ladder seven do you want to cancel the mayday"),
        (TWO_MAYDAYS[0], "Ladder 7, your mayday is cleared"),
        (TWO_MAYDAYS[0], "The mayday for Ladder 7 is cleared"),
    ],
)
def test_clearing_one_units_mayday_leaves_anothers_open(lines):
    assert [mayday.unit for mayday in Fireground(*lines).state.open_maydays()] == ["Engine 61"]


@pytest.mark.parametrize(
    ("line", "kept"),
    [
        ("The roof collapsed", ["hazard", "concern"]),
        ("Ladder 7 does not have PAR", ["no_par"]),
        ("Division 2 has PAR with Engine 14, Ladder 7 is missing one", ["group_report"]),
        ("Division 2 has PAR with Engine 14", []),
        (WHOLE, []),
    ],
)
def test_audio_that_is_set_aside_keeps_all_of_its_bad_news_and_clears_nobody(line, kept):
    news = only_bad_news(read_line(line, grammar_for(ROSTER)))
    assert [said.kind for said in news] == kept
    assert not any(named.cleared and not named.missing for said in news for named in getattr(said, "mentions", ()))


ASH, BIRCH = (f"Mayday mayday mayday, Engine 14, firefighter {name}, trapped" for name in ("Ash", "Birch"))


@pytest.mark.parametrize(
    ("lines", "still_open"),
    [
        ((ASH, BIRCH, "Command, Engine 14, Ash is out, cancel the mayday"), 1),
        ((ASH, BIRCH, "The mayday is cleared, Ash is out, still looking for Birch"), 2),
        ((ASH, BIRCH, "!clear the mayday for Engine 14"), 2),
        ((ASH, "Engine 14, the mayday for Ash is cleared"), 0),
        ((ASH, "this is command the mayday is cleared"), 0),
        ((ASH, "The mayday is cleared", 900, "Engine 14, Command, I copy your mayday, what is your location"), 1),
        ((ASH, "The mayday is cleared", "Dispatch to command, we are receiving a mayday from a portable"), 1),
        ((ASH, "Rescue 3, Command, I copy your mayday"), 2),
        ((ASH, "Engine 14, Command, I copy your mayday"), 1),
        (("Mayday mayday mayday, I'm trapped in the basement", "Mayday mayday, Ladder 7, lost on the second floor"), 2),
    ],
)
def test_each_persons_mayday_is_opened_and_closed_by_itself(lines, still_open):
    assert len(Fireground(*lines).state.open_maydays()) == still_open


@pytest.mark.parametrize(
    "word",
    [
        "ladder seven missed roll call",
        "Ladder 7 missed two roll calls",
        "Command to Dispatch, Ladder 7 failed to answer the PAR",
        "Ladder 7 was silent on the last roll call",
        "Ladder 7, you missed the roll call, give me a PAR",
    ],
)
def test_word_that_a_unit_missed_the_roll_call_withdraws_what_was_taken_for_its_answer(word):
    assert Fireground(ALL_CALL, "Ladder 7 has PAR", word).units["Ladder 7"] == "unsure"


@pytest.mark.parametrize(
    ("from_command", "status"),
    [
        ("Command copies, Ladder 7 does not have PAR", "unsure"),
        ("copy ladder seven no par", "unsure"),
        ("Received, Ladder 7, still counting", "unsure"),
        ("Command to Dispatch, Ladder 7 has not reported", "unsure"),
        ("Command to Ladder 7, you haven't answered", "unsure"),
        ("Command to Ladder 7, recount", "unsure"),
        ("Dispatch, don't log that PAR for Ladder 7", "unsure"),
        ("Ladder 7, received, your probie was last seen on the stairs", "unsure"),
        ("Ladder 7, the child was last seen on the stairs", "accounted"),
        ("I have Ladder 7 accounted for, still need Engine 14", "accounted"),
        ("Copy Ladder 7, everybody out, no injuries", "accounted"),
        ("Ladder 7, keep your crew together and don't go past the ridge", "accounted"),
        ("Ladder 7, have your crew find the gas meter", "accounted"),
        ("Command to Ladder 7, disregard that", "accounted"),
        ("Command to Ladder 7, stand by", "accounted"),
        ("Command to Ladder 7, no PAR needed", "accounted"),
    ],
)
def test_bad_news_counts_when_only_command_is_heard_to_say_it(from_command, status):
    assert Fireground(ALL_CALL, "Ladder 7 has PAR", from_command).units["Ladder 7"] == status
