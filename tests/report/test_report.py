import csv
import io
import json
import shutil
from contextlib import closing

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import assistant
from assistant.incident import events as ev
from assistant.incident.orders import PAST_NOTES
from assistant.journal.journal import Journal
from assistant.journal.review import reviewed_entries
from assistant.messages.command import Command
from assistant.report.record import build_report
from assistant.report.spreadsheet import csv_text, inert
from assistant.report.writers import write_report
from tests.support import ALL_CALL, DEMO, DEMO_RESULT, Fireground, radiopar, statuses, wait_for


def test_findings():
    fire = Fireground("The roof collapsed", 100, ALL_CALL, "Ladder 7, PAR 3", 25, "Ladder 7, PAR 4", "PAR complete")
    fire.then("Mayday, Engine 61", "Engine 61 from command, copy your mayday", "!acknowledge")
    found = [(row["kind"], row["unit"], row["seconds"]) for row in build_report(fire.incident.entries)["findings"]]
    for finding in [
        ("mayday", "Engine 61", 5),
        ("short", "Ladder 7", 30),
        ("closed_incomplete", None, None),
        ("par_late", None, 105),
        ("par_never_held", None, None),
    ]:
        assert finding in found
    assert sum(kind == "mayday" for kind, *_ in found) == 1


def test_heard_confirmed_and_doubtful_stay_distinct():
    fire = Fireground(ALL_CALL, "Engine 61, PAR 3", "!confirm Engine 14", "Ladder 7, maybe PAR 4")
    fire.incident.record(ev.Fault(kind="input radio", text="I cannot hear the radio."), fire.now)
    report = build_report(fire.incident.entries)
    assert [unit["how"] for unit in report["rounds"][0]["units"].values()] == [
        "heard",
        "confirmed by the commander",
        "doubtful",
        "",
    ]
    assert report["findings"][-1]["kind"] == "gap"


def test_the_page_is_self_contained_plays_a_line_and_fits_paper(page, stored_demo, tmp_path):
    assert radiopar("report", stored_demo, "--out", tmp_path / "report.html").returncode == 0
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    assert "Engine 23 was short" in page.locator("section").first.inner_text()
    page.locator("#line-6").click()
    wait_for(lambda: page.evaluate("document.getElementById('player').currentTime") > 0)
    assert 3 < page.evaluate("document.getElementById('player').duration") < 7
    assert [url for url in requests if not url.startswith(("data:", "file:"))] == []
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 690, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") <= 690
    assert not page.locator("button").first.is_visible()


def test_an_undo_that_passed_over_a_note_does_so_again_after_a_correction(tmp_path):
    fire = Fireground(ALL_CALL, "Engine 61, PAR 3", "!confirm L7", "!note gas is off")
    fire.incident.order(Command("undo", text=PAST_NOTES), "keyboard", 30)
    as_released = [
        entry.model_copy(update={"event": entry.event.model_copy(update={"command": Command("undo")})})
        if entry.event.type == "ordered" and entry.event.command.name == "undo"
        else entry
        for entry in fire.incident.entries
    ]
    with closing(Journal(tmp_path)) as journal:
        journal.save(as_released)
        journal.correct(2, "Engine 61, PAR of 3", "A")
    assert statuses(build_report(reviewed_entries(tmp_path)))["Ladder 7"] == "unreported"


def test_a_correction_runs_it_again_and_keeps_the_original(stored_demo, tmp_path):
    folder = shutil.copytree(stored_demo, tmp_path / "incident")
    assert radiopar("correct", folder, 9, "Rescue 3 has PAR").returncode == 0
    write_report(folder, tmp_path / "report.json")
    report = json.loads((tmp_path / "report.json").read_text())
    assert statuses(report) == DEMO_RESULT | {"Rescue 3": "accounted"}
    assert report["rounds"][0]["units"]["Rescue 3"]["how"] == "corrected by a reviewer"
    assert [row["original"] for row in report["log"] if row["nature"] == "corrected"] == ["rescue 3 has power secured"]
    assert statuses(assistant.status(folder)) == DEMO_RESULT
    assert "no line 99" in radiopar("correct", folder, 99, "x").stderr


@pytest.mark.parametrize("text", ["=1+1", "@SUM(A1)", "</script><script>alert(1)</script>"])
def test_users_text_stays_text(tmp_path, text):
    (tmp_path / "log.txt").write_text(f"00:01 {ALL_CALL}\n00:05 {text}")
    assistant.replay(tmp_path / "log.txt", roster=DEMO / "roster.csv", incident=tmp_path / "incident")
    for suffix in ("csv", "html"):
        write_report(tmp_path / "incident", tmp_path / f"report.{suffix}")
    cells = [row["text"] for row in csv.DictReader((tmp_path / "report.csv").read_text("utf-8-sig").splitlines())]
    assert (text if text[0] == "<" else f"'{text}") in cells
    assert "<script>alert" not in (tmp_path / "report.html").read_text("utf-8")


@given(st.text(' ,;\t\n"=+-@x', max_size=8), st.sampled_from(",;\t"))
@example("x;=cmd();y", ";")
def test_no_cell_is_a_formula_whichever_separator_the_spreadsheet_splits_at(text, separator):
    written = csv_text([["log", inert(text), 3]])
    cells = [cell for row in csv.reader(io.StringIO(written, newline=""), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]
    assert next(csv.reader(io.StringIO(written, newline="")))[1].replace("'", "") == text


WHOLE_FIRE = """\
00:05 Engine 61 on scene, Engine 61 has command
00:30 Ladder 7 going in with four
02:00 Engine 14 is assuming command
05:00 Mayday, mayday, Ladder 7, Firefighter Teal, trapped in the attic <b>
05:10 Rescue 3 from command, deploy
08:00 Ladder 7 is out of the building with four
08:30 The mayday is cleared
"""


@pytest.fixture
def whole_fire(tmp_path):
    (tmp_path / "traffic.txt").write_text(WHOLE_FIRE)
    (tmp_path / "roster.csv").write_text(
        "unit,crew,members\nEngine 61,4,Capt <i>Fir\nEngine 14,3,\nLadder 7,4,\nRescue 3,2,\n"
    )
    assistant.replay(tmp_path / "traffic.txt", roster=tmp_path / "roster.csv", incident=tmp_path / "elm")
    return tmp_path / "elm"


def test_the_report_has_command_the_mayday_and_the_work_clocks(whole_fire, tmp_path):
    write_report(whole_fire, tmp_path / "r.json")
    report = json.loads((tmp_path / "r.json").read_text())
    assert [(row["unit"], row["start"], row["end"]) for row in report["roles"]] == [
        ("Engine 61", 5, 120),
        ("Engine 14", 120, None),
    ]
    assert [step["stage"] for step in report["maydays"][0]["steps"]] == ["called", "rescue sent", "update", "cleared"]
    assert [(row["unit"], row["entered"], row["left"]) for row in report["work"]] == [("Ladder 7", 30, 480)]
    write_report(whole_fire, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert all(words in page for words in ("Mayday at 05:00: Ladder 7", "Work clocks", "attic &lt;b&gt;"))


@pytest.mark.parametrize(
    ("form", "words"),
    [("214", "Mayday, Ladder 7: cleared."), ("ICS-211", "<td>Engine 61</td><td></td><td></td><td>+00:05")],
)
def test_ics_forms(whole_fire, tmp_path, form, words):
    assert radiopar("report", whole_fire, "--form", form, "--out", tmp_path / "form.html").returncode == 0
    page = (tmp_path / "form.html").read_text()
    assert (words in page, "&lt;i&gt;Fir" in page) == (True, True)


def test_an_unknown_form_is_refused(whole_fire, tmp_path):
    done = radiopar("report", whole_fire, "--form", "201", "--out", tmp_path / "form.html")
    assert (done.returncode, "214 and 211" in done.stderr) == (2, True)
