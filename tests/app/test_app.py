"""The app in a real browser."""

import json
import os
import re
import subprocess
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from assistant.app.home import Home
from assistant.app.shortcut import make_shortcut
from assistant.errors import InputError
from tests.app.running import App, look, tap
from tests.support import ALL_CALL, DEMO, QUICK_MODEL, radiopar

expect.set_options(timeout=20_000)
STAFFING = "Rig,Who\nEN61,Ash\nEN61,Birch\nEN61,Cedar\nLDR7,Elm\nLDR7,Fir\nM12,Yew\nM12,<b>Oak</b>\n"


def card(page, unit):
    return page.locator(f'.card[data-unit="{unit}"]')


def test_from_an_empty_home_to_a_report_by_taps_alone(page, server, tmp_path):
    (roster := tmp_path / "today.csv").write_text(STAFFING)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    with App(tmp_path / "home", env=server.env) as app:
        page.goto(app.url)
        page.get_by_label("Input", exact=False).first.select_option("radio.monitor")
        expect(page.locator("main")).to_contain_text("radio.monitor is open. No sound yet")
        server.play("radio", "Radio check")
        expect(page.locator("main")).to_contain_text("Sound has been heard")
        page.get_by_label("Speaker or headset").select_option("speaker")
        page.get_by_label("Microphone for spoken orders").select_option("cab.monitor")
        tap(page, "Hear the voice")
        expect(page.locator("main")).to_contain_text("was played on speaker")
        page.get_by_label("roster file").set_input_files(roster)
        expect(page.locator("#understood")).to_contain_text("Which column is which?")
        page.get_by_label('"who"').select_option("person")
        expect(page.locator("#understood")).to_contain_text("Yew \u00b7 <b>Oak</b>")
        look(page, "set-up")
        tap(page, "Use these 3 units")
        tap(page, "One more on Ladder 7")
        expect(page.locator('[data-unit="Ladder 7"] output')).to_have_text("3")
        tap(page, "Done")
        expect(page.get_by_text("Ready.", exact=True)).to_be_visible()
        expect(page.locator("main")).to_contain_text("cab.monitor is there")
        look(page, "start")

        tap(page, "Start incident")
        expect(page.locator("#mode")).to_have_text("Live")
        tap(page, "Add unit")
        tap(page, "Medic 12", exact=True)
        expect(page.locator("#department")).to_contain_text("\u2713 Medic 12")
        look(page, "board-add")
        tap(page, "Done")
        server.play("radio", "Engine 61 on scene", ALL_CALL, "Engine 61, PAR 3", "Ladder 7, PAR 2")
        expect(card(page, "Ladder 7")).to_contain_text("SHORT")
        expect(card(page, "Engine 61")).to_contain_text("Accounted")
        expect(card(page, "Medic 12")).to_contain_text("UNREPORTED")
        server.play("cab", "Computer, status")
        expect(page.locator("#traffic")).to_contain_text("status")
        look(page, "board")
        tap(page, "End incident")
        expect(page.locator("#sure-detail")).to_contain_text("Not accounted for: Ladder 7, Medic 12.")
        tap(page, "End it")
        expect(page.locator("main")).to_contain_text("Ladder 7 was short")
        expect(page.locator("main")).to_contain_text("Only units that were heard or added are counted")
        look(page, "review")
        page.get_by_role("link", name="Report", exact=True).click()
        expect(page.locator("#findings")).to_contain_text("Ladder 7 was short, with a count of 2")
        look(page, "report")

        page.goto(app.url)
        tap(page, "Start incident")
        expect(page.locator("#traffic-age")).to_contain_text("Quiet")
        expect(page.locator(".card")).to_have_count(0)
        assert app.post("api/roster?name=again.csv", STAFFING.encode())[1]["units"][0]["crew"] == 3
    assert all(url.startswith((app.url, "data:")) for url in requests)


def test_an_unfinished_incident_is_resumed_with_its_name_its_units_and_its_notes(page, server, tmp_path):
    units = [{"unit": "Engine 61", "crew": 3}, {"unit": "Ladder 7", "crew": 4}]
    devices = {"input": "radio.monitor", "output": "speaker", "microphone": "A headset left behind"}
    Home(tmp_path).change({"set_up": True, "units": units} | devices)
    with App(tmp_path, *QUICK_MODEL, env=server.env) as app:
        page.goto(app.url)
        tap(page, "Start incident")
        expect(page.locator("#said")).to_contain_text("microphone is not plugged in")
        tap(page, "Name it")
        page.get_by_label("Address").fill("12 <i>Elm</i> Street")
        tap(page, "Save")
        tap(page, "Add unit")
        page.get_by_label("Dispatch list").fill("FIRE 12 Elm St Units: E61,TNK4,XQ2")
        tap(page, "Add the dispatched units")
        expect(page.locator(".card .name")).to_have_text(["Engine 61", "Tanker 4"])
        expect(page.locator("#said")).to_contain_text("not added: XQ2")
        tap(page, "Note")
        page.get_by_label("Note", exact=True).fill("Gas is off")
        tap(page, "Add to the record")
        expect(page.locator("#said")).to_contain_text("Noted")
        assert "already running" in radiopar("app", "--home", tmp_path, "--no-browser").stderr
    server.pull("radio")
    with App(tmp_path, *QUICK_MODEL, env=server.env) as app:
        page.goto(app.url)
        expect(page.locator("main")).to_contain_text("Plug the adapter in")
        look(page, "start-unfinished")
        tap(page, "Resume")
        expect(page.locator("#complaint")).to_contain_text("Cannot listen")
        server.plug("radio")
        tap(page, "Resume")
        expect(page.locator("#about")).to_have_text("12 <i>Elm</i> Street")
        expect(card(page, "Engine 61")).to_be_visible()
        page.goto(f"{app.url}incidents/{app.post('api/incidents')[1][0]['id']}/report.html")
        expect(page.locator("#log")).to_contain_text("Note: Gas is off")


def test_dropped_recordings_are_replayed_corrected_and_exported(page, tmp_path):
    with App(tmp_path, *QUICK_MODEL) as app:
        understood = app.post("api/roster?name=roster.csv", (DEMO / "roster.csv").read_bytes())[1]
        app.post("api/settings", {"set_up": True, "units": understood["units"]})
        page.goto(f"{app.url}#/units")
        expect(page.locator("h1")).to_have_text("Units")
        look(page, "units")
        page.get_by_role("link", name="Past incidents").click()
        page.get_by_label("the units that were there").fill("E61 E23 L7 R3 M12 T8")
        page.get_by_label("Drop recordings").set_input_files(DEMO / "incident.flac")
        expect(page.get_by_role("progressbar")).to_be_visible()
        expect(page.locator("main")).to_contain_text("Engine 23 was short", timeout=180_000)  # it yields to other work
        expect(page.locator(".warning", has_text="A PAR was closed")).to_contain_text("Rescue 3")
        line = page.locator("[data-line]", has_text=re.compile("^.{0,20}engine 23.*par")).last
        with page.expect_response("**/audio/*") as audio:
            line.get_by_role("button", name="Hear").click()
        assert audio.value.ok
        line.get_by_role("button", name="Correct").click()
        page.get_by_label("What was really said").fill("Engine 23 has PAR")
        tap(page, "Save", exact=True)
        expect(page.locator("main")).to_contain_text("Now read as: par report, Engine 23.")
        with page.expect_download() as download:
            page.get_by_role("link", name="Save as JSON").click()
        assert json.loads(download.value.path().read_text())["corrections"][0]["text"] == "Engine 23 has PAR"
        page.get_by_role("link", name="Board").click()
        expect(card(page, "Engine 23")).to_contain_text("SHORT")
        page.goto(f"{app.url}#/past")
        expect(page.locator("main")).to_contain_text("Replay of incident.flac")
        look(page, "past")


def test_other_pages_cannot_drive_it_and_uploads_stay_in_its_folder(tmp_path):
    with App(tmp_path / "home", *QUICK_MODEL) as app:
        for headers in (
            {"Origin": "http://elsewhere.example"},
            {"Content-Type": "text/plain"},
            {"Host": "elsewhere.example"},
        ):
            assert app.post("api/settings", {"set_up": True}, **headers)[0] == 403
        assert app.post("api/settings")[1]["set_up"] is False
        assert app.post("api/settings", {"policy": "../ours.toml"}) == (
            400,
            "Not saved: policy: there is no such policy.",
        )
        assert app.post("api/incidents/..")[0] in (400, 404, 405)
        assert app.post("api/roster?name=big.csv", b"x" * 5_000_100) == (413, "That is over the limit of 5 MB.")
        app.post("api/units", {"unit": "EN 5", "crew": 3})
        assert "duplicate" in app.post("api/units", {"unit": "Engine five", "crew": 3})[1]
        app.post("api/replay/begin")
        assert app.post("api/replay/file?name=../../escaped.wav", b"x")[0] == 200
        assert [path.parent.name for path in tmp_path.rglob("*escaped*")] == ["dropped"]


@pytest.mark.parametrize(("text", "words"), [('{"version": 2}', "newer radiopar"), ("{", "Correct it")])
def test_settings_that_cannot_be_read_are_left_as_they_are(tmp_path, text, words):
    (tmp_path / "settings.json").write_text(text)
    with pytest.raises(InputError, match=words):
        Home(tmp_path)
    assert (tmp_path / "settings.json").read_text() == text


def test_the_shortcut_opens_the_app_in_a_home_of_any_name(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DESKTOP_DIR", str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path))
    home = tmp_path / "chief's $HOME 100%"
    assert "chief's \\\\$HOME 100%%\"" in make_shortcut(home, "linux").read_text()
    with App(home, *QUICK_MODEL) as app:
        opened = subprocess.run(
            [make_shortcut(home, "darwin")], capture_output=True, text=True, env=os.environ | {"BROWSER": "/bin/true"}
        )
        assert f"already running: {app.url}" in opened.stderr


def test_a_link_for_viewing_reaches_nothing_but_the_live_board(page, tmp_path):
    with App(tmp_path, "--share", *QUICK_MODEL) as app:
        viewing = next(line for line in app.process.stderr if "token=" in line)
        home = f"http://127.0.0.1:{urlsplit(app.url).port}/"
        assert "No incident is live" in page.goto(home + viewing[viewing.index("?") :].strip()).text()
        for path in ("drills/training-record.csv", "runs/any/audio/1", "incidents/any/report.html", "app.js"):
            assert page.request.get(home + path).status == 403
