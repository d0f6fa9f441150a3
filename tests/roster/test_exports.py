"""Rosters as staffing systems and secretaries write them."""

from datetime import datetime

import pytest

from assistant.errors import InputError
from assistant.roster.load import LayoutError, read_roster

NOON = datetime(2026, 3, 1, 12)


def read(tmp_path, text, name="roster.csv", chosen=None):
    (tmp_path / name).write_text(text)
    return read_roster(tmp_path / name, chosen, NOON)


def crews(understood):
    return {name: unit.crew for name, unit in understood.roster.units.items()}


@pytest.mark.parametrize(
    "text",
    [
        "Employee,Title,Rig\nOak,Capt,EN5\nAsh,FF,EN5\nYew,FF,EN5\nElm,Lt,TRK 9\nFir,FF,TRK 9\nBay,FF,",
        "Unit,Name\nEngine 5,Oak\n,Ash\n,Yew\nTruck 9,Elm\n,Fir\n,VACANT",
        "Name,Rank\nStation 2,\nEngine 5,\nOak,Capt\nAsh,FF\nYew,FF\nTruck 9,\nElm,Lt\nFir,FF",
        "Apparatus,Officer,Driver,FF 1,FF 2\nE-5,Oak,Ash,Yew/Bay,OPEN\nT9,Elm,Fir,-,\nBrush 2,,,,",
        'Rig,Personnel\nEng. #5,"Oak, J., Ash, K. and Yew"\nTruck 9,"Elm, Jo; Fir, Al"',
        "Department,Vehicle,Min Staffing,Staffing Today\nOakby VFD,Engine 05 - reserve,4,2+1\nOakby VFD,Truck 9*,4,two",
        "Company,Unit ID,Crew Size\nOakby VFD,ENG5,3 (one probie)\nB SHIFT,,\nOakby VFD,TR9,2\nOakby VFD,TNK1,OOS",
        "Name,Unit,Start,End,Status\nOak,E5,0700,0700,Reg\nAsh,E5,07:00,19:00,OT\nBay,E5,19:00,07:00,OT\n"
        "Yew,E5,7am,7am,Reg\nIvy,E5,0700,0700,Sick\nElm,T9,0700,1100,Reg\nElm,T9,1100,0700,OT\nFir,T9,0700,0700,",
        "Unit,Officer,Driver,Nozzle\nE5,Oak,Ash (0700-1900) / Bay (1900-0700),Yew\nT9,Elm,Fir,Ivy 1900-0700",
        "Engine 5,3\nTruck 9,2",
    ],
)
def test_layouts(tmp_path, text):
    assert crews(read(tmp_path, text)) == {"Engine 5": 3, "Truck 9": 2}


def test_records_of_another_day_are_read_as_of_their_own_shift(tmp_path):
    record = (
        "<Record><RscMasterNameCh>{}</RscMasterNameCh><PUnitAbrvCh>E5</PUnitAbrvCh><PosJobAbrvCh>{}</PosJobAbrvCh>"
        "<StaffingStartDt>2025-01-0{}</StaffingStartDt><ShiftEndDt>2025-01-02T07:00</ShiftEndDt></Record>"
    )
    people = (("Oak, Jo", "CAPT", "1T07:00"), ("Ash, Al", "FF", "1T07:00"), ("Bay, Cy", "FF", "1T19:00"))
    understood = read(tmp_path, f"<Data>{''.join(record.format(*person) for person in people)}</Data>", "day.xml")
    assert [(tag.name, tag.role) for tag in understood.roster.units["Engine 5"].members] == [
        ("Oak, Jo", "officer"),
        ("Ash, Al", "firefighter"),
    ]
    assert "as of 2025-01-01 07:00" in understood.notes[0]


def test_two_departments_engines_of_one_number_take_their_towns(tmp_path):
    understood = read(tmp_path, "Company,Apparatus,Staffing\nOakby VFD,E1,3\nElmton Fire Department,E1,4")
    assert crews(understood) == {"Oakby Engine 1": 3, "Elmton Engine 1": 4}


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Oakby VFD,3", "Nobody would say 'Oakby VFD'"),
        ("XQ 12,3", "'XQ' is no short form"),
        ("Brush 2,0", "row 3: Brush 2 has no crew"),
        ("Brush 2,", "its count cannot be checked"),
    ],
)
def test_nothing_is_left_out_or_taken_on_trust_in_silence(tmp_path, row, words):
    assert words in " ".join(read(tmp_path, f"unit,crew\nEngine 5,3\n{row}").notes)


@pytest.mark.parametrize(
    ("text", "chosen"),
    [
        ("Wagen,Besatzung\nE5,3", {"wagen": "unit", "besatzung": "crew"}),
        ("Rig,Day crew,Night crew\nE5,3,2", {"night crew": ""}),
    ],
)
def test_unclear_columns_are_asked_about(tmp_path, text, chosen):
    with pytest.raises(LayoutError) as unclear:
        read(tmp_path, text)
    assert set(chosen) <= set(unclear.value.layout.headings)
    assert crews(read(tmp_path, text, chosen=chosen)) == {"Engine 5": 3}


@pytest.mark.parametrize("cell", ["#REF!", "#DIV/0!", "NaN", "Err:502", "=SUM(C2:F2)"])
def test_a_spreadsheets_error_is_not_a_crew_of_one(tmp_path, cell):
    with pytest.raises(InputError, match=r"row 3.*crew"):
        read(tmp_path, f"unit,crew\nE5,3\nE6,{cell}")


@pytest.mark.parametrize("cell", ["#N/A", "tbd", "?"])
def test_a_unit_whose_crew_is_not_known_is_still_expected(tmp_path, cell):
    assert crews(read(tmp_path, f"unit,crew\nE5,3\nE6,{cell}")) == {"Engine 5": 3, "Engine 6": None}


def test_seats_filled_so_far_are_not_the_size_of_a_crew_that_is_not_known(tmp_path):
    roster = read(tmp_path, "unit,crew,officer,driver,ff1\nE5,3,A,B,C\nE6,TBD,Smith,,")
    assert crews(roster) == {"Engine 5": 3, "Engine 6": None}


def test_an_error_is_no_member_and_a_name_is_no_error(tmp_path):
    assert crews(read(tmp_path, "unit,crew\nE5,Nan Smith; Bob Lee")) == {"Engine 5": 2}
    with pytest.raises(InputError, match="#REF!"):
        read(tmp_path, "unit,members\nE5,A|B\nE6,#REF!")
