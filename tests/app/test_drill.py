"""A drill in a real browser, spoken through its fake microphone."""

import numpy as np
from playwright.sync_api import expect

from assistant.app.home import Home
from assistant.audio.sound import RATE, silence, write_wav
from tests.app.running import App, look, tap
from tests.conftest import chromium
from tests.support import radio

expect.set_options(timeout=30_000)


def test_a_drill_is_made_run_by_voice_and_recorded(tmp_path):
    unit = {"unit": "Engine 5", "crew": 3, "location": "Roof", "assignment": "Ventilation"}
    Home(tmp_path).change({"set_up": True, "units": [unit]})
    speech = np.concatenate([radio("Engine 5, roof, ventilation, PAR 3", "clear"), silence(0.3)])
    write_wav(tmp_path / "microphone.wav", [speech])
    fake = ("--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream")
    with (
        App(tmp_path) as app,
        chromium(*fake, f"--use-file-for-fake-audio-capture={tmp_path}/microphone.wav") as browser,
    ):
        page = browser.new_page()
        # The fake microphone repeats its file, so the button is pressed in step with it.
        page.add_init_script(
            """const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
            navigator.mediaDevices.getUserMedia = (wanted) => open(wanted).then((stream) => {
              window.opened = performance.now();
              return stream;
            });"""
        )
        page.goto(f"{app.url}#/drills")
        page.get_by_label("Difficulty").select_option("easy")
        tap(page, "Make it")
        page.get_by_label("Mode").select_option("officer")
        page.get_by_label("Trainee").fill("<b>Shift B</b>")
        look(page, "drills")
        tap(page, "Start the drill")
        expect(page.locator("#briefing")).to_contain_text("Engine 5: crew of 3. Roof, Ventilation.")
        tap(page, "Begin")
        expect(page.locator("#talk")).to_be_enabled()
        look(page, "drill")
        length = 1000 * len(speech) / RATE
        page.wait_for_timeout(page.evaluate(f"{length} - (performance.now() - opened + 150) % {length}"))
        page.locator("#talk").click(delay=length - 200)
        expect(page.locator("#lines .you")).to_contain_text("engine 5")
        for words in ("Engine 5, basement, overhaul, PAR 3", "Engine 5, PAR 2, one firefighter missing"):
            page.get_by_label("Or type it").fill(words)
            tap(page, "Send")
            expect(page.locator("#lines")).to_contain_text(words)
        expect(page.locator("#outcome")).to_contain_text("<b>Shift B</b>: 55 of 100")
        look(page, "drill-marks")
        page.get_by_role("link", name="Back to drills").click()
        page.get_by_text("<b>Shift B</b>: latest score 55").click()
        page.get_by_role("link", name="Debrief").click()
        expect(page.locator("#marks")).to_contain_text("your location (Roof)")
        expect(page.locator("#marks button").first).to_be_visible()
        page.go_back()
        correct_the_wrong_place(page)
        run = next(tmp_path.glob("drills/*/runs/*")).name
        status, refusal = app.post(f"api/runs/{run}/correct", {"line": 1, "words": "Engine 5, PAR 3"})
        assert (status, "trainee's own lines" in refusal) == (400, True)
        assert app.post("api/runs/*")[0] == 400


def correct_the_wrong_place(page):
    page.get_by_text("<b>Shift B</b>: latest score 55").click()
    page.get_by_role("link", name="Marks").click()
    expect(page.locator("#said li")).to_have_count(3)
    with page.expect_response("**/audio/*") as sound:
        page.get_by_label("Hear line").click()
    assert sound.value.ok
    page.locator("#said li", has_text="basement").get_by_text("Correct").click()
    page.get_by_label("What was really said").fill("Engine 5, roof, ventilation, PAR 3")
    tap(page, "Save")
    expect(page.locator("#outcome")).to_contain_text("<b>Shift B</b>: 100 of 100")
    expect(page.locator("#said")).to_contain_text('first recorded as "Engine 5, basement, overhaul, PAR 3"')
    look(page, "drill-corrected")
    page.get_by_role("link", name="Back to drills").click()
    expect(page.get_by_text("<b>Shift B</b>: latest score 100, of 1 run")).to_be_visible()
