"""Each row of the table in docs/accountability.md."""

import pytest

from assistant.grammar.lexicon import grammar_for
from assistant.incident import wording
from assistant.messages.hearing import Hearing, with_doubt
from assistant.understanding.typed import read_line
from tests.support import ALL_CALL, ROSTER, Fireground


def test_an_all_call_repeated_before_any_answer_is_one_round():
    fire = Fireground(ALL_CALL, ALL_CALL, "Ladder 7, PAR 4")
    assert (len(fire.state.rounds), len(fire.units), fire.cleared) == (1, 4, ["Ladder 7"])
    assert (len(fire.then(ALL_CALL).state.rounds), fire.cleared) == (2, [])


def after_an_unclear(call):
    fire = Fireground(5)
    messages = with_doubt(read_line(call, grammar_for(ROSTER)), "the audio is unclear")
    fire.incident.hear(Hearing(fire.now, fire.now + 2, call, messages))
    return fire


def test_an_unclear_call_to_one_unit_stands_once_that_unit_answers_it():
    fire = after_an_unclear("Command to Ladder 7, I need a PAR")
    assert not fire.state.rounds
    assert fire.then("Ladder 7, PAR 4").units == {"Ladder 7": "accounted"}
    assert not any("may have heard" in said for said in fire.listening(30))
    assert after_an_unclear("Ladder 7, PAR?").then("Ladder 7, PAR 3").units == {"Ladder 7": "short"}


@pytest.mark.parametrize(
    ("call", "then"),
    [
        ("Ladder 7, PAR?", ["Engine 14, PAR 3"]),
        ("Ladder 7, PAR?", ["PAR 4"]),
        ("Ladder 7, PAR?", ["Ladder 7, I think PAR 4"]),
        ("Ladder 7, PAR?", ["Command copies, Ladder 7, PAR 4"]),
        ("Ladder 7, PAR?", [30, "Ladder 7, PAR 4"]),
        ("Ladder 7, PAR?", ["Engine 14, we need more line", "Ladder 7, PAR 4"]),
        ("Ladder 7 and Engine 14, give me a PAR", ["Ladder 7, PAR 4"]),
        ("Ladder 9, PAR?", ["Ladder 9, PAR 4"]),
        (ALL_CALL, ["Ladder 7, PAR 4"]),
    ],
)
def test_nothing_less_bears_out_an_unclear_call(call, then):
    assert not after_an_unclear(call).then(*then).state.rounds


def test_calling_one_unit_opens_a_round_that_further_calls_join():
    fire = Fireground("Engine 61, PAR?", "Engine 61 has PAR", "Ladder 7, give me a PAR")
    assert fire.units == {"Engine 61": "accounted", "Ladder 7": "unreported"}
    assert "Not called: Engine 14 and Rescue 3" in wording.standing(fire.then("Ladder 7 has PAR").state)


@pytest.mark.parametrize(
    ("news", "words"),
    [
        ("We are missing a firefighter", "I do not know whose"),
        ("All units, we are going defensive", "not since a new PAR fell due: Engine 61."),
    ],
)
def test_all_accounted_for_is_not_said_over_a_reason_to_doubt_it(news, words):
    others = [f"{name} has PAR" for name in ("Engine 14", "Ladder 7", "Rescue 3")]
    said = wording.standing(Fireground(ALL_CALL, "Engine 61 has PAR", 30, news, *others).state)
    assert words in said
    assert "accounted" not in said


def test_a_unit_asked_again_much_later_must_answer_again():
    assert Fireground(ALL_CALL, "Engine 61 has PAR", 600, "Engine 61, PAR?").cleared == []


@pytest.mark.parametrize(
    ("reply", "status"),
    [
        ("PAR 3", "accounted"),
        ("has PAR", "accounted"),
        ("PAR 2", "short"),
        ("PAR 3, one missing", "short"),
        ("PAR 4", "over"),
        ("I think PAR 3", "unsure"),
        ("PAR 0", "short"),
    ],
)
def test_counts(reply, status):
    fire = Fireground(ALL_CALL, f"Engine 61, {reply}")
    assert fire.units["Engine 61"] == status
    assert ("missing_member" in fire.alerts) == (status == "short")


def test_a_short_alert_gives_the_place_and_the_names():
    assert (
        "Last known location: Attic. Crew: Ash, Birch and Cedar."
        in Fireground(ALL_CALL, "Engine 14, attic, PAR 2").words
    )


@pytest.mark.parametrize(
    "later", ["Ladder 7, maybe PAR 4", "Command copies, Ladder 7, PAR 4", "Division 2 has PAR", "Ladder 7, PAR 1"]
)
def test_what_never_lifts_short(later):
    assert Fireground(ALL_CALL, "Ladder 7, PAR 3", later).units["Ladder 7"] == "short"
    assert "Ladder 7" not in Fireground(ALL_CALL, "Ladder 7, PAR 3", ALL_CALL, later).cleared


@pytest.mark.parametrize("later", ["Ladder 7, PAR 4", "Division 2 has PAR with Ladder 7", "!confirm Ladder 7"])
def test_what_lifts_short(later):
    assert Fireground(ALL_CALL, "Ladder 7, PAR 3", later).cleared == ["Ladder 7"]


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        (["61 from IC", "Go for 61", "PAR", "PAR 3"], "accounted"),
        (["Engine 61 from command", "Engine 61, go ahead", "Division 1, fire attack, PAR 3"], "accounted"),
        (["61 from IC", "Go for 61", "Division 2, PAR 3"], "accounted"),
        (["61 from IC", "Go for 61", 20, "PAR 3"], "unreported"),
        (["61 from IC", "Go for 61", "Ladder 7, we need more line", "PAR 3"], "unreported"),
        (["61 from IC", "Go for 61", "static and shouting", "PAR 3"], "unsure"),
        (["Engine 61, PAR?", "PAR 3"], "unsure"),
        (["Engine 61", "Engine 61", "PAR 3"], "unsure"),
        (["Engine 61, PAR 3", "one missing"], "short"),
        (["Engine 61, PAR 3", "correction, PAR 2"], "unsure"),
    ],
)
def test_a_reply_with_no_call_sign(lines, status):
    fire = Fireground(ALL_CALL, *lines)
    assert fire.units["Engine 61"] == status
    assert set(fire.cleared) <= {"Engine 61"}


def test_a_bare_number_must_belong_to_one_unit():
    fire = Fireground("Truck 7 on scene with 4", ALL_CALL, "7 has PAR", "14 has PAR")
    assert fire.cleared == ["Engine 14"]


def test_a_read_back_counts():
    assert Fireground(ALL_CALL, "Command copies, Engine 14, PAR 3").cleared == ["Engine 14"]


def test_a_unit_off_the_roster_clears_nobody():
    fire = Fireground(ALL_CALL, "Engine 62, PAR 3")
    assert (fire.cleared, fire.alerts) == ([], ["unknown_unit"])


def test_a_report_with_no_round_open():
    fire = Fireground("Ladder 7, roof, PAR 4", "Rescue 3, PAR 1", ALL_CALL)
    assert (fire.cleared, fire.state.companies["Ladder 7"].location, fire.alerts[0]) == ([], "Roof", "missing_member")


def test_staffing_goes_up_at_once_and_down_only_on_the_commanders_word():
    fire = Fireground("Ladder 7 responding with a PAR of 5", "Rescue 3 on scene with 1")
    assert (fire.state.expected("Ladder 7"), fire.state.expected("Rescue 3")) == (5, 2)
    assert fire.then("!approve").state.expected("Rescue 3") == 1
    assert Fireground(ALL_CALL, "Ladder 7 responding with a PAR of 4").units["Ladder 7"] == "unreported"


def test_no_reply():
    fire = Fireground(ALL_CALL, "Ladder 7, PAR?", "Ladder 7, PAR?", 9)
    assert fire.alerts == []
    assert [(alert.at, alert.unit) for alert in fire.then(1).state.alerts] == [(25, "Ladder 7")]
    assert "Last known location: Division 2" in fire.words
    assert [alert.at for alert in fire.then("Rescue 3 has PAR", 200).state.alerts] == [25, 125, 125]


def test_a_round_closed_early_still_takes_answers():
    fire = Fireground(ALL_CALL, "Division 2 has PAR", "Engine 61 has PAR", "PAR complete")
    assert (fire.alerts, fire.state.rounds[0].complete) == (["closed_incomplete"], False)
    assert fire.then("Rescue 3 has PAR").state.rounds[0].complete


def test_a_mayday_unit_is_not_left_accounted_for():
    fire = Fireground(ALL_CALL, "Ladder 7, PAR 4", "Mayday mayday, Ladder 7")
    assert (fire.cleared, fire.alerts) == ([], ["mayday", "par_due"])
    assert "Mayday. Ladder 7. Last known location: Division 2." in fire.words


def test_talk_of_a_mayday_raises_one_only_if_the_call_went_unheard():
    order = "Rescue 3 from command, go to the mayday on Division 2"
    assert Fireground("Mayday, Ladder 7", order).alerts == ["mayday", "par_due"]
    assert next((alert.kind, alert.unit) for alert in Fireground(order).state.alerts) == ("mayday", None)


def test_a_radio_id_supports_and_flags_but_never_clears():
    assert Fireground(ALL_CALL).then("PAR 4", radio_id="7007").units["Ladder 7"] == "unsure"
    fire = Fireground(ALL_CALL).then("Ladder 7, PAR 4", radio_id="7001")
    assert (fire.cleared, fire.alerts) == ([], ["radio_mismatch"])
    carried_over = Fireground(ALL_CALL).then("Engine 61, PAR 3", "Ladder 7, PAR 4", radio_id="7001")
    assert carried_over.cleared == ["Engine 61", "Ladder 7"]
    assert "Probably Ladder 7, by radio ID" in Fireground().then("Mayday mayday", radio_id="7007").words


@pytest.mark.parametrize("sign_off", ["over", "QSL?", "how copy?"])
def test_a_sign_off_is_no_free_text_to_find_trouble_in(sign_off):
    fire = Fireground(ALL_CALL, f"Ladder 7, we're PAR, 4 of us, here at Division 1 with fire attack, {sign_off}")
    assert (fire.cleared, fire.alerts) == (["Ladder 7"], [])
