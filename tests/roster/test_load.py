import openpyxl
import pytest

from assistant.errors import InputError
from assistant.roster.callsign import spell_out
from assistant.roster.load import load_roster

CLEAN = "unit,crew,outside,members\nEngine 61,4,1,Zoë|Ash\nLadder 7,3,,\n"


def load(tmp_path, text, name="roster.csv", encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return load_roster(tmp_path / name).units


@pytest.mark.parametrize(
    ("text", "name", "encoding"),
    [
        (CLEAN, "ROSTER.CSV", "utf-8-sig"),
        (CLEAN.replace(",", "\t").replace("\n", "\r\n"), "roster.txt", "utf-16"),
        ("sep=;\n" + CLEAN.replace(",", ";"), "roster.csv", "cp1252"),
        (
            "B shift,,\n\n Unit , Crew Size ,Outside,Members\ne-61, 4.0 ,1, Zoë | Ash\n,,,\nL7,3\nTotal,7\n",
            "roster.csv",
            "utf-8",
        ),
        (
            '[[units]]\nunit="E61"\ncrew=4\noutside=1\nmembers=["Zoë","Ash"]\n[[units]]\nunit="L7"\ncrew=3',
            "r.toml",
            "utf-8",
        ),
        ('{"Engine 61": {"crew": "4", "outside": 1, "members": "Zoë|Ash"}, "Ladder 7": 3}', "r.json", "utf-8"),
    ],
)
def test_rosters_as_people_save_them(tmp_path, text, name, encoding):
    assert load(tmp_path, text, name, encoding) == load(tmp_path, CLEAN, "clean.csv")


def test_a_workbook_with_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (["B shift"], ["Unit", "Crew", "Outside", "Members"], ["E61", 4.0, 1, "Zoë|Ash"], ["Ladder 7", "3"]):
        sheet.append(row)
    book.save(tmp_path / "r.xlsx")
    assert load_roster(tmp_path / "r.xlsx").units == load(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("rows", "error"),
    [
        ("Engine 61,4\nE61,3", "row 3.*duplicate.*row 2"),
        ("Engine 61,4,,Big Red\nLadder 7,4,,big red", "row 3.*big red"),
        ("Engine 61,4\nLadder 7,4,,61", "row 3.*also means Engine 61"),
        ("Engine 61,four or so", "row 2.*crew"),
        ("Engine 61,0", "row 2.*crew"),
        ("Engine 61,3.5", "row 2.*crew"),
        ("Engine 61,", "row 2.*crew is empty"),
        ("Engine 61,2,3", "row 2.*outside"),
        (",4", "row 2.*unit is empty"),
        ("Engine 61,4,0,a,b", "row 2.*more cells"),
        ("", "no units"),
        ("\n".join(f"Engine {number},3" for number in range(501)), "limit of 500"),
    ],
)
def test_errors_name_the_row(tmp_path, rows, error):
    with pytest.raises(InputError, match=error):
        load(tmp_path, f"unit,crew,outside,aliases\n{rows}")


@pytest.mark.parametrize(
    ("name", "text"),
    [("r.csv", "a,b\n1,2"), ("r.xlsx", "x"), ("r.json", "[1]"), ("r.toml", "="), ("r.json", '{"E1": 2, "E1": 3}')],
)
def test_files_that_are_no_roster(tmp_path, name, text):
    with pytest.raises(InputError, match=name):
        load(tmp_path, text, name)


def test_sound_alikes_are_warned_of(tmp_path, caplog):
    load(tmp_path, "unit,crew\nMedic 15,2\nMedic 50,2\nEngine 50,3\nEngine 113,3\nEngine 130,3")
    assert [record.args for record in caplog.records] == [("Medic 15", "Medic 50"), ("Engine 113", "Engine 130")]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("ENGINE sixty-one", "Engine 61"),
        ("Westfield E2", "Westfield Engine 2"),
        ("E1A", "Engine 1 Alpha"),
        ("RIT 2", "RIT 2"),
        ("BC1", "Battalion 1"),
    ],
)
def test_call_signs_are_spelt_out(typed, name):
    assert spell_out(typed) == name


def test_passport_tags(tmp_path):
    unit = load(tmp_path, 'unit,crew,members\nE1,3,"Capt Ash *P|Birch (driver, EMT, outside)"')["Engine 1"]
    assert [(tag.name, tag.role, tag.medical) for tag in unit.members] == [
        ("Ash", "officer", "paramedic"),
        ("Birch", "driver", "EMT"),
    ]
    assert unit.outside == 1
