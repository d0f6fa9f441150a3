"""Who is talking to whom, and what a remark costs, from the words to the board."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assistant.incident import wording
from assistant.incident.announcer import Announcer
from assistant.roster.model import Roster, Unit
from tests.support import ALL_CALL, Fireground

OTHERS = ("Engine 61 has PAR", "Ladder 7 has PAR", "Rescue 3 has PAR")
reports = st.sampled_from(
    [
        "Engine 14 has PAR",
        "Command from Engine 14, PAR of three",
        "Engine 14, all three accounted for",
        "Engine 14, PAR 2",
    ]
)
harmless = st.sampled_from(
    [
        "lowest air is 2400",
        "we could use another light",
        "no extension so far",
        "the smoke is lifting",
        "sorry for the delay",
        "we're about five minutes from done",
        "the owner's dog is out",
        "zero visibility in the hall",
        "fire is knocked down",
    ]
)
troubling = st.sampled_from(
    [
        "Birch went to get a saw",
        "my nozzleman is still upstairs",
        "one of them is from another company",
        "I haven't seen the other two",
        "let me count again",
        "Okafor stayed behind",
        "I can't find the way out",
        "we're almost out of air",
        "the rest are somewhere behind me",
        "I think",
    ]
)


def as_typed(text, punctuated):
    return text if punctuated else text.lower().replace(",", "").replace("'", "")


@settings(max_examples=120)
@given(reports, harmless, st.booleans())
def test_a_harmless_remark_never_changes_a_status(report, remark, punctuated):
    assert Fireground(ALL_CALL, as_typed(f"{report}, {remark}", punctuated)).units == Fireground(ALL_CALL, report).units


@settings(max_examples=120)
@given(reports, st.lists(harmless, max_size=1), troubling, st.booleans(), st.booleans())
def test_a_troubling_clause_never_leaves_its_unit_accounted_for(report, remarks, clause, last, punctuated):
    clauses = [*remarks, clause] if last or clause == "I think" else [clause, *remarks]
    assert Fireground(ALL_CALL, as_typed(", ".join([report, *clauses]), punctuated)).cleared == []


@settings(max_examples=120)
@given(
    st.sampled_from(
        ["Oakdale {}", "County {}", "{} from Oakdale", "{} B", "{} Bravo", "{} Roof", "{} interior crew", "{} driver"]
    ),
    st.sampled_from(["{} has PAR", "Command, {}, all accounted for", "{} is PAR with three"]),
    st.booleans(),
)
def test_a_qualified_call_sign_never_clears_the_plain_unit(sign, report, punctuated):
    assert Fireground(ALL_CALL, as_typed(report.format(sign.format("Engine 14")), punctuated)).cleared == []


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        (["Engine 14, have you got PAR?", "Engine 14, yes sir"], "accounted"),
        (["Engine 14, give me a PAR", "Engine 14, affirmative"], "unreported"),
        (["Engine 14, do you have a PAR of 2?", "Engine 14, affirmative"], "short"),
        (["Engine 14, do you have PAR?", "Ladder 7, are you on the roof?", "Engine 14, affirmative"], "unreported"),
        (["Engine 14 from command", "Go for Engine 14", "How many do you have?", "Three of us"], "accounted"),
        (["Engine 14, how many do you have?", "Three of us"], "unsure"),
        (["Engine 14, crew of three"], "unsure"),
        (["Engine 14, me plus two, all together"], "accounted"),
        (["Engine 14, PAR 3", "Engine 14, correction, two"], "short"),
        (["Engine 14, PAR 2", "Engine 14, correction, three"], "accounted"),
        (["Engine 14, PAR 3", "Engine 14, disregard my last"], "unsure"),
        (["Division 2 has PAR", "Division 2, I spoke too soon on Engine 14"], "unsure"),
        (["Division 2 has PAR", "Ladder 7, cancel my last about Engine 14"], "unsure"),
        (["Engine 14, PAR 3", "Engine 14, Cedar isn't behind me"], "unsure"),
        (["Engine 14, PAR 3", "Engine 14, we need a pike pole up here"], "accounted"),
        (["Ladder 7, PAR 4", "Command copies, Engine 14, PAR 3"], "unsure"),
        (["Primary search has PAR"], "unreported"),
        (["Engine 14, you are assigned to salvage", "Salvage has PAR"], "accounted"),
        (["Ladder 7 has PAR, we're with Engine 14"], "unreported"),
        (["Ladder 7 to command, I have PAR on Engine 14"], "unsure"),
        (["Engine 14 has PAR, I think Ladder 7 is above us"], "accounted"),
    ],
)
def test_exchanges(lines, status):
    assert Fireground(ALL_CALL, *lines).units["Engine 14"] == status


@pytest.mark.parametrize("words", ["Oakdale Engine 61 on scene with 3", "Command, Quint 9, water on the fire"])
def test_a_unit_first_heard_at_work_is_expected(words):
    fire = Fireground(words, ALL_CALL, "Engine 14 has PAR", *OTHERS)
    assert (len(fire.units), len(fire.cleared)) == (5, 4)


def test_a_concern_is_chimed_and_quoted_once_and_holds_back_the_all_clear_until_settled():
    fire = Fireground(ALL_CALL, "Engine 14 has PAR", *["Engine 14, I'm stuck and I can't get loose"] * 2, *OTHERS)
    said = Announcer().routine(fire.state, fire.now, quiet_for=5)
    assert (said.text, said.chime) == ("Possible trouble, Engine 14: \"i'm stuck and i can't get loose\".", True)
    assert (fire.alerts, fire.units["Engine 14"]) == (["concern"], "unsure")
    assert wording.standing(fire.then("Engine 14, PAR 3").state) == "All units are accounted for."


@pytest.mark.parametrize(
    ("news", "settled"),
    [("Somebody help me, I can't move", "!acknowledge"), ("Mayday, mayday, mayday", "Command, the mayday is cleared")],
)
def test_trouble_from_nobody_known_holds_back_the_all_clear(news, settled):
    fire = Fireground(ALL_CALL, "Engine 14 has PAR", 30, news, *OTHERS)
    assert "accounted" not in wording.standing(fire.state)
    assert "All units are accounted for" in wording.standing(fire.then(settled, "Engine 14 has PAR").state)


@pytest.mark.parametrize("before", ["no water", "watch out", "if you can hear me", "the occupants are out", "not safe"])
@pytest.mark.parametrize(("call", "kind"), [("mayday", "mayday"), ("evacuate the building", "evacuate")])
def test_no_word_near_a_code_word_vetoes_it(before, call, kind):
    assert kind in Fireground(f"{before} {call} on the double").alerts


@pytest.mark.parametrize("words", Path(__file__).with_name("look_alikes.txt").read_text().splitlines())
def test_ordinary_talk_in_the_words_of_a_claim_clears_nobody(words):
    assert "Engine 14" not in Fireground(ALL_CALL, *words.split("|")).cleared


HAILED = ("Engine 14 from command", "Engine 14, go ahead")


@pytest.mark.parametrize(
    "exchange",
    [
        ("Engine 14, you're next", "Engine 14, loud and clear", "Your count?", "We've got three"),
        ("Engine 14, where are you?", "Engine 14, top of the stairs", "How's your count?", "All three right here"),
        (*HAILED, "Got everybody?", "Yes sir"),
        (*HAILED, "are you all accounted for", "we are"),
        (*HAILED, "confirm you have par", "ten four par of three"),
        ("Command from Engine 14", "Go ahead, Engine", "We have PAR"),
        ("Engine 14, myself, Ash and Birch, all accounted for",),
        ("Engine 14, PAR of three, Ash is right here with me",),
    ],
)
def test_a_loose_exchange_is_followed_to_its_answer(exchange):
    assert Fireground(ALL_CALL, *exchange).cleared == ["Engine 14"]


@pytest.mark.parametrize("answer", ["Three, all with me", "Three, we have PAR", "Three"])
def test_a_count_in_answer_to_a_question_is_not_the_unit_with_that_number(answer):
    assert Fireground(ALL_CALL, *HAILED, "How many do you have?", answer).cleared == ["Engine 14"]


def test_a_different_count_given_after_the_report_withdraws_it():
    assert Fireground(ALL_CALL, "Engine 14 has PAR", "With how many?", "Two").units["Engine 14"] == "unsure"


def test_an_order_to_clear_the_channel_does_not_clear_the_mayday():
    assert Fireground("we have a mayday clear the channel").state.unresolved("mayday")


@pytest.mark.parametrize(
    ("call", "called"),
    [
        ("Interior companies, Command, PAR", 4),
        ("Outside crews, Command, go with your PAR", 4),
        ("Command is looking for a PAR from the second floor", 4),
        ("The next PAR is due now, all companies", 4),
        ("All company officers, confirm to command that your crews are accounted for", 4),
        ("This is a PAR. Engine 14?", 4),
        ("Command needs a PAR from Engine 14", 1),
        ("Engine 14 from Chestnut Street Command, PAR", 1),
        ("Engine 14, Madrone IC, PAR and a CAN report", 1),
        ("Command to Engine 14, accountability", 1),
        ("engine fourteen par when you get a second", 1),
        ("Engine 14, Command, once you're clear give me a PAR", 1),
    ],
)
def test_a_call_for_a_par_opens_a_round_wide_enough_for_those_meant(call, called):
    fire = Fireground(call, "Engine 14, PAR 3")
    assert (len(fire.units), fire.cleared) == (called, ["Engine 14"])


@pytest.mark.parametrize(
    ("reply", "cleared"),
    [
        ("Engine 14 is out of the building, all three members", True),
        ("Engine 14 is out of the building, all two members", False),
        ("Engine 14 is out of the building with three", False),
        ("Engine 14's on the ground, nobody missing, I count all three", True),
        ("engine fourteen lieutenant plus two all together in the front bedroom", True),
        ("Sorry, had my hands full. 14 has PAR", True),
        ("Sorry, had my hands full. I doubt 14 has PAR", False),
        ("Engine 14, full crew of 3 present. Our location is Division 2 and our task is salvage", True),
    ],
)
def test_a_whole_crew_told_in_passing(reply, cleared):
    assert Fireground(ALL_CALL, reply).cleared == ["Engine 14"] * cleared


@pytest.mark.parametrize(
    "reply",
    [
        "Engine 14, trying for a PAR on all three",
        "Engine 14, report to the command post with all three for a face-to-face PAR",
        "Engine 14, just about everybody's accounted for",
        "engine fourteen somebody yelled all accounted for",
        "engine fourteen do you show us par three or do you still need it",
        "engine fourteen the whole crew from the power company is here",
        "engine fourteen with all three cars in the garage burning",
        "the mark for engine fourteen par three is left over from the last round",
    ],
)
def test_the_words_of_a_claim_that_is_only_spoken_of_clear_nobody(reply):
    assert Fireground(ALL_CALL, reply).cleared == []


@pytest.mark.parametrize("parted", ["un accounted", "un-accounted", "on accounted"])
def test_unaccounted_in_two_parts_is_still_a_loss(parted):
    assert Fireground(ALL_CALL, f"Engine 14, PAR 3, one firefighter {parted} for").units["Engine 14"] == "short"


@pytest.mark.parametrize("words", ["Ladder 7 has PAR at the engine 3 of 4 accounted for", "ladder seven two all here"])
def test_a_short_count_after_the_name_of_a_rig_still_counts(words):
    assert Fireground(ALL_CALL, words).state.companies["Ladder 7"].short


@pytest.mark.parametrize("before", ["", "that's", "still", "it's", "plus", "we have", "from", "makes"])
@pytest.mark.parametrize("loss", ["one missing", "two short over", "one man short", "one unaccounted for"])
def test_the_words_before_a_loss_do_not_take_its_number(before, loss):
    fire = Fireground(ALL_CALL, f"ladder seven {before} {loss}")
    assert (fire.units["Ladder 7"], "missing_member" in fire.alerts) == ("short", True)


@pytest.mark.parametrize(
    "words",
    [
        "engine sixty one short of the hydrant",
        "ladder seven not on scene yet",
        "rescue three staging with two short staffed",
    ],
)
def test_a_number_that_only_stands_before_the_word_short_is_no_loss(words):
    assert "missing_member" not in Fireground(words).alerts


@pytest.mark.parametrize(
    "news",
    [
        "not accounted for",
        "did not come out",
        "missing",
        "short",
        "member missing",
        "member trapped",
        "firefighter down",
    ],
)
def test_bad_news_does_not_take_the_last_digit_of_a_call_sign(news):
    fire = Fireground(ALL_CALL, "Engine 61, PAR 3", f"engine sixty one {news}")
    assert (fire.cleared, "unknown_unit" in fire.alerts) == ([], False)


@pytest.mark.parametrize(
    ("words", "clears"),
    [
        ("i've got everybody but cook over", False),
        ("has PAR but cook", False),
        ("i've got everybody but we need a saw", True),
    ],
)
def test_but_may_leave_out_a_member_whose_name_is_also_a_word(words, clears):
    assert bool(Fireground(ALL_CALL, f"Ladder 7 {words}").cleared) == clears


@pytest.mark.parametrize("rest", ["", "looking for the third"])
def test_a_count_corrected_after_a_bare_call_sign_withdraws_its_clear(rest):
    assert Fireground(ALL_CALL, "Engine 61, PAR 3", f"sixty one make that two {rest}").cleared == []


def test_a_strangers_count_is_not_taken_for_the_last_digit_of_one_of_ours():
    roster = Roster([Unit(unit="Engine 24", crew=4)])
    for words in ("members we have par", "members all accounted for", "short par four", "not accounted for"):
        assert Fireground(ALL_CALL, f"engine twenty four {words}", roster=roster).cleared == []


@pytest.mark.parametrize(
    "words",
    [
        "Ladder 7 is trapped",
        "Command, Ladder 7 is trapped in the basement",
        "ladder seven got cut off upstairs",
        "ladder seven never came out",
        "Command from Engine 14, Ladder 7 has not come out",
        "Ladder 7 is down",
        "Ladder 7's down, all of them",
        "ladder seven went through the floor",
        "Ladder 7 is under that wall",
        "nobody's seen Ladder 7",
        "Nobody can find Ladder 7's crew",
        "still can't account for Ladder 7",
        "we lost contact with ladder seven",
        "Ladder 7 isn't out yet",
        "ladder seven missing",
        "still no sign of ladder seven",
        "safety to command only three from ladder seven came down the fourth is missing",
        "Ladder 7's whereabouts are unknown",
        "Ladder 7 hasn't come out of the station",
        "Ladder 7 never came out of the living quarters",
        "ladder seven did not make it out of the rehab center",
    ],
)
def test_word_that_a_whole_crew_is_in_trouble_withdraws_its_clear(words):
    fire = Fireground(ALL_CALL, "Ladder 7 has PAR", words)
    assert (fire.state.round.answers["Ladder 7"].status, bool(fire.state.unresolved("concern"))) == ("unsure", True)


@pytest.mark.parametrize(
    "words",
    [
        "Ladder 7 is down at the hydrant",
        "Ladder 7 is down off the roof",
        "Ladder 7 went through the bedrooms and found nothing",
        "nobody has seen Ladder 7's saw",
        "Ladder 7 never came out of quarters, dispatch canceled them",
    ],
)
def test_routine_talk_in_the_same_words_leaves_its_clear(words):
    fire = Fireground(ALL_CALL, "Ladder 7 has PAR", words)
    assert (fire.state.round.answers["Ladder 7"].status, bool(fire.state.unresolved("concern"))) == ("accounted", False)
