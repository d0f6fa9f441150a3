import random

import pytest

from assistant.roster.model import Roster, Unit
from assistant.understanding.dispatch import read_page

E61, L7 = "Engine 61", "Westfield Ladder 7"
OURS = Roster(Unit(unit=name, crew=3) for name in (E61, "Engine 23", L7, "Medic 12", "Tower 5"))


@pytest.mark.parametrize(
    ("page", "units"),
    [
        ("STRUCTURE FIRE 12 Elm St Apt C 4 Units: E5,TRK9 M30 Time: 02:14", ["Engine 5", "Truck 9", "Medic 30"]),
        ("Units: E5, TRK9\nE23\nAdditional units: M30", ["Engine 5", "Truck 9", "Engine 23", "Medic 30"]),
        ("Smoke, Apt B2, MAP 12 GRID E7 F6, E5", ["Engine 5"]),
        ("Engines 5 and 23, Ladder 7 to a house fire", ["Engine 5", "Engine 23", "Ladder 7"]),
        ("Medic 12, Eng 99, BC 5", ["Medic 12", "Engine 99", "Battalion 5"]),
        ("Engine 5, Oakby Engine 5 and Ladder 2 respond to 9 Route 5", ["Engine 5", "Oakby Engine 5", "Ladder 2"]),
    ],
)
def test_a_dispatch_page(page, units):
    department = Roster(Unit(unit=name, crew=3) for name in ("Engine 5", "Truck 9", "Oakby Engine 5", "Tower 9"))
    assert read_page(page, department).units == units


@pytest.mark.parametrize(
    "page", ["E61 T8 BC2 E99 XQ4", "e61, t8, bc2, e99, XQ4", "House fire, 9 Elm St. E61 T8 BC2 E99 XQ4"]
)
def test_no_unit_of_a_bare_list_is_dropped_in_silence(page):
    department = Roster(Unit(unit=name, crew=3) for name in ("Engine 61", "Tender 8"))
    assert read_page(page, department) == (["Engine 61", "Tender 8", "Battalion 2", "Engine 99"], ["XQ4"])


@pytest.mark.parametrize(
    ("page", "units", "unknown"),
    [
        ("Two 911 calls. Engine 61 respond", [E61], []),
        ("Structure fire, one 2 story house. E61 L7", [E61, L7], []),
        ("Fire in parking lot. E61 L7 respond", [E61, L7], []),
        ("Still Box E61 L7", [L7], ["E61"]),
        ("Units: Oakdale Engine 23, L7", ["Oakdale Engine 23", L7], []),
        ("Units: Oakdale Ladder 7", ["Oakdale Ladder 7"], []),
        ("Engine 61 and Oakdale Engine 23 to a house fire", [E61], ["Oakdale Engine 23"]),
        ("STRUCTURE FIRE ENGINE 61 RESPOND", [E61], []),
        ("Fire at 12 Elm St Engine 61", [E61], []),
        ("Units: Heavy Rescue 9, HR8", ["Heavy Rescue 9", "Heavy Rescue 8"], []),
        ("Structure fire. Engine 61, Ladder 7. Dispatched: 14:02", [E61, L7], []),
        ("Engine 61, Ladder 7 to 12 Elm St Unit: 4", [E61, L7], []),
        ("Units:\n\nE61\nL7", [E61, L7], []),
        ("Units: E61 Mutual Aid: L7 XQ4", [E61], ["Westfield Ladder 7", "XQ4"]),
        ("Units: E61 Notes: Engine 99 is out of service", [E61], ["Engine 99"]),
        ("Engines 61 and 23 and 8 respond", [E61, "Engine 23", "Engine 8"], []),
        ("Units: [Eng 61, Lad 7]", [E61, L7], []),
        ("Units: 61 23 E23 L 7", ["Engine 23", L7], ["61", "23"]),
        ("Units: E61 ENRT L7 ENRT BLS Medic 12", [E61, L7, "Medic 12"], []),
        ("450 BROADWAY E61 L7 M12", [E61, L7, "Medic 12"], []),
        ("Units: Oakdale E23, L7", ["Oakdale Engine 23", L7], []),
        ("Engines 61 and 23, 450 Main Street", [E61, "Engine 23"], []),
        ("Engines 61, 23 respond", [E61, "Engine 23"], []),
        ("Units: E61 L7\nGo to 5 Elm St", [E61, L7], ["to 5"]),
        ("House fire: Engine 61, Utility 9, Hazmat 2, Air 1 respond", [E61, "Utility 9", "Hazmat 2"], ["Air 1"]),
    ],
)
def test_no_unit_is_lost_invented_or_taken_for_a_neighbours(page, units, unknown):
    assert read_page(page, OURS) == (units, unknown)


def test_what_is_left_of_a_list_is_named():
    assert read_page("Units: 61, XQ12A, L7", Roster()) == (["Ladder 7"], ["61", "XQ12A"])


def test_a_unit_of_ours_is_added_or_named_whatever_stands_around_it():
    rng = random.Random(1)
    words = "fire one two 911 12 Elm St Units: Box lot. Apt to 5 Oakdale Dispatched: 14:02 , . \n and Grid B2"
    for _ in range(500):
        before, after = (" ".join(rng.choices(words.split(" "), k=4)) for _ in range(2))
        page = f"{before} {rng.choice(['E61', 'Engine 61'])}, {after}"
        assert any(name.endswith("61") for names in read_page(page, OURS) for name in names), page
