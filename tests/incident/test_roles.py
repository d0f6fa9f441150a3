import pytest

from assistant.roster.model import Roster, Unit
from tests.support import ALL_CALL, ROSTER, Fireground

CHIEFS = Roster(
    [
        *ROSTER.units.values(),
        *(Unit(unit=name, crew=1) for name in ("Battalion 2", "Deputy 9")),
        Unit(unit="Medic 40", crew=2),
    ]
)


def fire(*lines, **options):
    return Fireground(*lines, roster=CHIEFS, **options)


def holders(ground):
    return {tenure.role: tenure.unit for tenure in ground.state.tenures if tenure.end is None}


@pytest.mark.parametrize(
    ("words", "role"),
    [
        ("Battalion 2 on scene, establishing Oak Street Command", "Command"),
        ("dispatch battalion 2 will be tarrow command", "Command"),
        ("Battalion 2 is here, I'm taking command", "Command"),
        ("Engine 61 copies, command is transferred to Battalion 2", "Command"),
        ("Battalion 2, you have command", "Command"),
        ("battalion 2 take safety", "Safety"),
        ("Battalion 2, Command, you're accountability", "Accountability"),
        ("Battalion 2 will be Division 4", "Division 4"),
        ("Battalion 2, take the vent group", "Vent Group"),
        ("!make Battalion 2 safety", "Safety"),
        ("!Battalion 2 has command", "Command"),
    ],
)
def test_a_role_is_taken_in_ordinary_words(words, role):
    assert holders(fire(words)) == {role: "Battalion 2"}


@pytest.mark.parametrize(
    "words",
    [
        "Battalion 2, do you want command?",
        "Battalion 2 is at the command post",
        "battalion 2 has a message for command",
        "battalion 2 has par command",
        "Battalion 2 is calling command",
        "Battalion 2, when you're ready take command",
        "Battalion 2, this is command",
        "Engine 14 has the RIT pack",
        "Engine 14 is on Division 2",
    ],
)
def test_talk_of_a_role_gives_it_to_nobody(words):
    assert holders(fire(words)) == {}


def test_a_lone_chief_in_command_is_not_chased_but_a_company_in_command_is():
    ground = fire("Engine 61 has command", ALL_CALL)
    assert {"Engine 61", "Battalion 2"} <= set(ground.units)
    assert "Battalion 2" not in ground.then("Battalion 2 is assuming command").units
    ground.then("Deputy 9 is assuming command", "Rescue 3 has PAR", ALL_CALL)
    assert ("Battalion 2" in ground.units, "Deputy 9" in ground.units) == (True, False)
    assert [tenure.unit for tenure in ground.state.tenures] == ["Engine 61", "Battalion 2", "Deputy 9"]


def test_a_roles_answer_counts_for_one_person_and_for_the_units_given_to_it():
    ground = fire("Battalion 2, take Division 5, you have Engine 61 and Rescue 3", "Deputy 9 has safety", ALL_CALL)
    ground.then("Division 5 has PAR", "Safety has PAR")
    assert set(ground.cleared) == {"Battalion 2", "Engine 61", "Rescue 3", "Deputy 9"}


def test_a_company_whose_officer_holds_a_division_must_give_its_own_count():
    ground = fire("Engine 61, you're Division 5, with Rescue 3", ALL_CALL, "Division 5 has PAR")
    assert (ground.cleared, ground.units["Engine 61"]) == (["Rescue 3"], "unsure")
    assert "Engine 61" in ground.then("Division 5, PAR of three").cleared


@pytest.mark.parametrize(
    "move", ["Engine 61, report to Division 7", "Computer, move Engine 61 to Division 7", "!move E61 to div 7"]
)
def test_a_unit_follows_its_new_supervisor_even_to_a_division_never_heard_of(move):
    ground = fire("Engine 61, report to Division 2", move, ALL_CALL, "Division 2 has PAR")
    assert "Engine 61" not in ground.cleared
    assert "Engine 61" in ground.then("Division 7 has PAR").cleared


def test_a_typed_group_of_any_name_takes_the_unit():
    assert fire("!move E61 to Tank Farm Group", ALL_CALL, "Tank Farm Group has PAR").cleared == ["Engine 61"]


def test_a_supervisor_cannot_vouch_for_a_crew_that_has_come_out():
    assert fire("Engine 14 is out of the building", ALL_CALL, "Division 2 has PAR").cleared == ["Ladder 7"]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("Command, Medic 40, we're transporting one to the hospital", False),
        ("medic 40 is leaving the scene", False),
        ("Medic 40 will be leaving the scene shortly", True),
        ("Medic 40 is leaving the scene to refill, we'll be back", True),
        ("Engine 61 to command, Medic 40 is leaving the scene", True),
        ("Medic 40, in service", True),
    ],
)
def test_a_unit_that_said_it_has_left_is_not_expected(words, expected):
    assert ("Medic 40" in fire(words, ALL_CALL).units) is expected


def test_a_short_unit_is_expected_wherever_it_goes():
    assert "Medic 40" in fire("Medic 40, we are missing one", "Medic 40 is leaving the scene", ALL_CALL).units


def test_a_policy_can_narrow_a_par_to_the_hazard_zone(tmp_path):
    (policy := tmp_path / "ours.toml").write_text("hazard_zone_only = true")
    ground = Fireground(ALL_CALL, "Engine 61 has PAR", "Division 2 has PAR", policy=policy)
    assert ground.listening(5) == ["Those known to be in the hazard zone are accounted for. Not called: Rescue 3."]


@pytest.mark.parametrize(
    "learnt",
    [
        "Ladder 7 going in with three, driver's at the turntable",
        "Ladder 7, our driver is staying at the truck",
        "!mark Ladder 7 one outside",
        "Computer, Ladder 7 driver is outside",
    ],
)
def test_a_driver_at_the_rig_is_not_missing(learnt):
    for count, status in (("2", "short"), ("3", "accounted"), ("4", "accounted"), ("5", "over")):
        assert Fireground(learnt, ALL_CALL, f"Ladder 7, PAR {count}").units["Ladder 7"] == status


def test_a_driver_is_counted_once():
    assert Fireground(ALL_CALL, "Ladder 7, PAR 3, driver at the pump").cleared == ["Ladder 7"]
    assert not Fireground(ALL_CALL, "Ladder 7, PAR 3, two inside and the driver at the pump").cleared
    rejoined = ("Ladder 7 entering with three, driver at the pump", "Ladder 7 entering with four")
    assert not Fireground(*rejoined, ALL_CALL, "Ladder 7, PAR 3").cleared


def test_with_no_roster_it_follows_those_heard_and_gives_no_all_clear():
    ground = Fireground("Battalion 6 has command", "Engine 5 on scene with 3", roster=Roster())
    said = ground.listening(ALL_CALL, "Engine 5 has PAR", "Truck 8, PAR of four", 30)
    assert ground.units == {"Engine 5": "accounted", "Truck 8": "accounted"}
    assert said[-1] == "With no roster, I can speak only for the 2 units heard. They have answered."


def test_whoever_says_you_have_command_does_not_take_it():
    assert Fireground("that's correct it's unit 206 you have command").state.tenures == []
