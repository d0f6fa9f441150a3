import pytest

from assistant.errors import InputError
from assistant.policies import BUILT_IN, load_policy, policy_toml
from assistant.roster.model import Roster, Unit
from tests.support import ALL_CALL, ROSTER, Fireground

EVERYONE = ("Engine 61, PAR 3", "Engine 14, PAR 3", "Ladder 7, PAR 4", "Rescue 3, PAR 2")


@pytest.mark.parametrize("policy", BUILT_IN)
@pytest.mark.parametrize(
    "event",
    [
        "Mayday mayday",
        "Ladder 7 is missing one",
        "Evacuate the building",
        "We are going defensive",
        "We had a backdraft",
    ],
)
def test_events_make_a_par_due_that_only_later_answers_satisfy(policy, event):
    fire = Fireground(ALL_CALL, *EVERYONE[:2], event, *EVERYONE[2:], policy=policy)
    assert fire.state.unresolved("par_due")
    assert not fire.then(ALL_CALL, *EVERYONE).state.unresolved("par_due")


def test_a_collapse_voids_the_answers_before_it():
    assert Fireground(ALL_CALL, "Engine 61, PAR 3", "The roof has collapsed", "Ladder 7, PAR 4").cleared == ["Ladder 7"]


def test_full_report():
    fire = Fireground(ALL_CALL, "Engine 14 has PAR", "Ladder 7, PAR 4", "Rescue 3 entering", 600, policy="full-report")
    assert (fire.units["Engine 14"], fire.cleared) == ("unsure", ["Ladder 7"])
    for words in (
        "Ladder 7 gave no location or assignment",
        "Rescue 3 gave no count on entering",
        "Benchmark: 10 minutes",
    ):
        assert words in fire.words


def test_fewer_out_than_went_in_is_a_missing_member():
    assert "missing_member" in Fireground("Ladder 7 making entry with 3", "Ladder 7 exiting with 2").alerts
    assert Fireground("Ladder 7 making entry with 3", "Ladder 7 exiting with 3").alerts == []


def test_timed():
    fire = Fireground(2500, "The fire is under control", ALL_CALL, 120, policy="timed")
    assert [alert.at for alert in fire.state.alerts if alert.kind == "par_due"] == [1200, 1800, 2400, 2505]
    assert "Last known location: Division 1. Send RIT" in fire.words
    assert Fireground(2500, "The fire is under control").alerts == []


def test_level_three_wants_points_of_entry():
    lines = ("Engine 61 entering", "Ladder 7 entering side Alpha with 4", "Ladder 7 exiting side Charlie with 4")
    assert "point of entry" not in Fireground(*lines, policy="timed").words
    fire = Fireground("All units, we are at level 3 accountability", *lines, policy="timed")
    assert "Engine 61 gave no point of entry" in fire.words
    assert "went in at Side Alpha and left at Side Charlie" in fire.words


@pytest.mark.parametrize(
    ("report", "engine", "ladder"),
    [
        ("Division 2 has PAR", "accounted", "accounted"),
        ("Command from Division Two, all units accounted for", "accounted", "accounted"),
        ("Division 2 has PAR with 7", "accounted", "accounted"),
        ("Division 2 has PAR with 6", "unsure", "unsure"),
        ("Division 2 has PAR, one missing", "unsure", "unsure"),
        ("Division 2 has PAR with Engine 14", "accounted", "unreported"),
        ("Division 2 has PAR except for Ladder 7", "accounted", "unreported"),
        ("Division 2, everyone accounted for except Ladder 7 and Engine 14", "unreported", "unreported"),
        ("Division 2 has PAR on Engine 14, Ladder 7 is still counting", "accounted", "unreported"),
        ("Division 2 has PAR, still waiting on Ladder 7", "accounted", "unreported"),
        ("Division 2, Engine 14 and Ladder 7 have PAR", "accounted", "accounted"),
        ("Division 2 has PAR, Engine 14 with 3, Ladder 7 with 3", "accounted", "short"),
        ("Division 2 to command, Engine 14 PAR 3, Ladder 7 missing one, last seen in the attic", "accounted", "short"),
        ("Division 2 does not have PAR", "unsure", "unsure"),
        ("Division 2, do you have PAR", "unreported", "unreported"),
        ("Division 2, fire attack, PAR 7", "unreported", "unreported"),
    ],
)
def test_supervisors_reports(report, engine, ladder):
    assert Fireground(ALL_CALL, report).units == {
        "Engine 61": "unreported",
        "Engine 14": engine,
        "Ladder 7": ladder,
        "Rescue 3": "unreported",
    }


def test_a_supervisor_does_not_vouch_for_a_unit_that_has_left():
    assert Fireground("Ladder 7 is in rehab", ALL_CALL, "Division 2 has PAR").cleared == ["Engine 14"]


def test_branches_groups_and_strike_teams():
    roster = Roster(
        [
            Unit(unit="Engine 1", crew=3, supervisor="Division A", branch="Branch 1"),
            Unit(unit="Engine 2", crew=3, supervisor="Vent Group"),
            Unit(unit="Engine 3", crew=3, supervisor="Strike Team 4"),
        ]
    )
    start = ("Vent group, you are assigned to Branch 1", ALL_CALL)
    assert Fireground(*start, "Alpha division has PAR", "Strike team four has PAR", roster=roster).cleared == [
        "Engine 1",
        "Engine 3",
    ]
    assert Fireground(*start, "Branch 1 has PAR", roster=roster).cleared == ["Engine 1", "Engine 2"]
    assert Fireground(*start, "Branch 1 has PAR except for Division A", roster=roster).cleared == ["Engine 2"]


def test_supervisor_policy():
    fire = Fireground(ALL_CALL, "Division 2 has PAR", policy="supervisor")
    assert fire.cleared == []
    fire.then("Division 2 has PAR with Engine 14, plus one from Engine 61")
    assert (fire.cleared, "With Division 2 from Engine 61: 1" in fire.words) == (["Engine 14"], True)
    fire.then("Ladder 7 from command, you are transferred to Division 3")
    assert [alert.unit for alert in fire.state.unresolved("par_due")] == ["Ladder 7"]
    assert not fire.then("Ladder 7, PAR 4").state.unresolved("par_due")
    assert fire.then("Rescue 3, you are released", "Rescue 3 copies").state.companies["Rescue 3"].on_scene
    assert not fire.then("Rescue 3 is checking out").state.companies["Rescue 3"].on_scene


def test_roll_call_policy():
    assert "withdrawal_incomplete" in Fireground("We are going defensive", policy="roll-call").alerts
    fire = Fireground(
        "Rescue 3 is staged",
        "All companies, withdraw",
        "Engine 61 copies",
        "Engine 14 withdrawing",
        30,
        policy="roll-call",
    )
    assert "Logged Rescue 3 in staging at 00:05" in fire.words
    assert "not acknowledged by Ladder 7." in fire.words
    assert "Roll call is next" in fire.then("Ladder 7 copies").words
    assert fire.then("Ladder 7, you are released", "Ladder 7 in service").state.companies["Ladder 7"].on_scene
    assert not fire.then("Ladder 7, all 4 accounted for").state.companies["Ladder 7"].on_scene
    assert "A PAR is due from Engine 61" in fire.then("Engine 61, you are relieved").words


def test_has_par_policy():
    assert len(Fireground("Engine 61, PAR?", policy="has-par").units) == 4
    assert Fireground("Mayday", policy="has-par").alerts[:2] == ["mayday", "evacuate"]
    assert "evacuate" not in Fireground("Firefighter down", policy="has-par").alerts
    arrivals = (
        "Engine 9 on scene with 2",
        "Brush 1 on scene with 2",
        "Tender 5 on scene with 1",
        "Battalion 1 on scene with 1",
    )
    assert [alert.unit for alert in Fireground(*arrivals, policy="has-par").state.alerts] == ["Engine 9", "Tender 5"]
    assert (
        "Patient found: Kitchen, from Engine 14"
        in Fireground("Engine 14, patient found in the kitchen", policy="has-par").words
    )


def test_an_incident_can_start_with_no_roster():
    fire = Fireground(
        "Engine 5 on scene with 3", "Police 2 on scene", "Truck 9 en route with 4", ALL_CALL, roster=Roster()
    )
    assert (list(fire.units), "Added Engine 5 to the roster" in fire.words) == (["Engine 5", "Police 2"], True)
    assert fire.then("Truck 9 on scene", "Truck 9, PAR 3").units["Truck 9"] == "short"


def test_a_unit_whose_arrival_was_missed_is_expected_anyway():
    assert "Ladder 7" in Fireground("Ladder 7 en route", 300, ALL_CALL).units
    assert "Ladder 7" in Fireground("Ladder 7 on scene", "Ladder 7 en route", ALL_CALL).units


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["Rescue 3, you are released"], True),
        (["Rescue 3 is in service"], True),
        (["Rescue 3, you are not released", "Rescue 3 copies"], True),
        (["Rescue 3, PAR 1", "Rescue 3, you are released", "Rescue 3 copies"], True),
        (["Rescue 3, you are released", "Rescue 3 copies"], False),
        (["Rescue 3 is in service", "Command copies, Rescue 3 in service"], False),
        (["Rescue 3 is in service", "!approve"], False),
    ],
)
def test_a_release_needs_both_sides(lines, expected):
    assert ("Rescue 3" in Fireground(*lines, ALL_CALL).units) == expected


def test_split_crews():
    assert Fireground(ALL_CALL, "Ladder 7 Alpha, PAR 4").units["Ladder 7"] == "unsure"
    fire = Fireground("Ladder 7 splitting, Alpha with 2", ALL_CALL, "Ladder 7 Alpha, PAR 2")
    assert (fire.cleared, fire.units["Ladder 7 Bravo"], "Ladder 7" in fire.units) == (
        ["Ladder 7 Alpha"],
        "unreported",
        False,
    )
    assert fire.then("Ladder 7, PAR 4").cleared == ["Ladder 7 Alpha", "Ladder 7 Bravo"]
    assert fire.then("!rejoin Ladder 7", ALL_CALL).units.keys() == ROSTER.units.keys()


def test_one_short_and_one_over_is_pointed_out_and_clears_nobody():
    fire = Fireground(ALL_CALL, "Engine 14, PAR 2", "Ladder 7, PAR 5")
    assert (fire.cleared, fire.alerts[-1]) == ([], "count_swap")
    assert fire.then("!move Birch to Ladder 7", "Engine 14, PAR 2", "Ladder 7, PAR 5").cleared == [
        "Engine 14",
        "Ladder 7",
    ]
    assert [member.name for member in fire.state.companies["Ladder 7"].passport.members] == ["Birch"]


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_printed_policy_loads_as_itself(tmp_path, name):
    (tmp_path / f"{name}.toml").write_text(policy_toml(load_policy(name)))
    assert load_policy(tmp_path / f"{name}.toml") == load_policy(name)


def test_a_departments_own_policy(tmp_path):
    (tmp_path / "ours.toml").write_text('extends = "timed"\nfirst_par_minutes = 15\ncount_outside = true')
    fire = Fireground(901, ALL_CALL, "Engine 61, PAR 3", policy=tmp_path / "ours.toml")
    assert (fire.alerts[0], fire.units["Engine 61"]) == ("par_due", "short")


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("frist_par_minutes = 5", "Did you mean 'first_par_minutes'"),
        ("reply_seconds = 0", "reply_seconds"),
        ('extends = "x"', "extends"),
        ("a b", "line 1"),
    ],
)
def test_bad_policies(tmp_path, text, error):
    (tmp_path / "ours.toml").write_text(text)
    with pytest.raises(InputError, match=error):
        load_policy(tmp_path / "ours.toml")
