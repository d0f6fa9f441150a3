from tests.support import ALL_CALL, Fireground


def test_it_keeps_quiet_while_crews_answer_and_speaks_at_the_lull():
    fire = Fireground()
    assert fire.listening(ALL_CALL, 5, "Engine 61 has PAR", 5, "Ladder 7?", 5, "Ladder 7 has PAR") == []
    assert fire.listening(12) == ["Still unreported: Engine 14 and Rescue 3."]


def test_an_unchanged_list_is_said_at_most_twice_more():
    said = Fireground().listening(ALL_CALL, "Engine 61 has PAR", "Division 2 has PAR", 1500)
    assert sum("Rescue 3" in text for text in said) == 3


def test_on_a_busy_channel_it_still_says_who_is_unreported():
    said = Fireground().listening(ALL_CALL, "Division 2 has PAR", *["Charge the line"] * 10)
    assert said == ["Still unreported: Engine 61 and Rescue 3."]


def test_a_closed_round_takes_late_answers_for_two_minutes():
    closed = (ALL_CALL, "Engine 61 has PAR", "Division 2 has PAR", "PAR complete")
    assert Fireground(*closed, 100, "Rescue 3 has PAR").units["Rescue 3"] == "accounted"
    fire = Fireground(*closed, 130, "Rescue 3 has PAR", "!who is missing")
    assert fire.units["Rescue 3"] == "unreported"
    assert "Heard from or released since: Rescue 3" in fire.words


def test_a_repeated_order_to_evacuate_is_one_alarm():
    fire = Fireground(
        "Emergency traffic, all units evacuate the building", "Dispatch to all units, evacuate the building"
    )
    assert fire.alerts == ["evacuate", "par_due"]


def test_a_quotation_does_not_repeat_the_call_sign():
    fire = Fireground("Engine 14, I'm stuck and I can't get out, this is engine fourteen")
    assert fire.state.alerts[0].text.lower().count("engine") == 1


def test_a_later_doubt_leaves_the_round_as_it_was_but_holds_back_the_all_clear():
    fire = Fireground(ALL_CALL, "Engine 61 has PAR", "Division 2 has PAR", 200, "Engine 14, I spoke too soon")
    assert fire.units["Engine 14"] == "accounted"
    assert "no longer sure of Engine 14" in fire.listening("Rescue 3 has PAR", 5)[-1]
