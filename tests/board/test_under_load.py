"""A PAR of 25 units with three maydays, on a tablet."""

from playwright.sync_api import expect

from tests.app.running import look, tap
from tests.live.running import Listening

UNITS = [
    f"{kind} {number}"
    for kind in ("Engine", "Ladder", "Oakby Engine", "Medic", "Battalion")
    for number in range(101, 106)
]


def test_everything_outstanding_is_on_the_screen_and_no_call_is_silenced_unseen(page, server, tmp_path):
    (roster := tmp_path / "roster.csv").write_text("unit,crew\n" + "".join(f"{unit},4\n" for unit in UNITS))
    options = ("--device", "radio.monitor", "--silent", "--board", "--port", 0)
    with Listening(tmp_path / "incident", *options, roster=roster, env=server.env) as live:
        page.set_viewport_size({"width": 1024, "height": 768})
        page.goto(live.addresses[0])
        live.send(
            b"> Battalion 101 has command\n> Ladder 105, you're RIT\n> Engine 105 going in\n> The roof collapsed\n"
        )
        expect(page.locator("#next")).to_contain_text("DUE NOW")
        tap(page, "Start PAR")
        expect(page.locator("#next")).to_contain_text("Under way")
        for unit, name in zip(UNITS, ("Teal", "Wren", "Heron"), strict=False):
            live.send(f"> Mayday, mayday, {unit}, Firefighter {name}, trapped in the basement\n".encode())
        live.send(b"> Ladder 105 from command, deploy for Engine 101\n> Medic 101, my partner is hurt and can't walk\n")
        expect(page.locator("#concerns")).to_contain_text("Medic 101")
        expect(page.locator(".outstanding .card")).to_have_count(25)
        look(page, "board-under-load")
        for node in page.locator(".outstanding .card, .call, .concern, #roles").all():
            expect(node).to_be_in_viewport(ratio=1)
        expect(page.locator("#roles")).to_contain_text("Command: Battalion 101")

        page.locator("#acknowledge").click()
        expect(page.locator(".call.acknowledged")).to_have_count(1)
        page.locator(".call.acknowledged").get_by_role("button", name="Clear").click()
        tap(page, "Clear the mayday")
        expect(page.locator(".call.acknowledged")).to_contain_text("Cleared")
        assert [mayday["cleared"] is None for mayday in live.status()["maydays"]] == [False, True, True]

        tap(page, "Start PAR")
        tap(page, "No, go back")
        page.locator('.card[data-unit="Engine 105"] .title').click()
        look(page, "board-unit")
        tap(page, "A member is outside")
        expect(page.locator("#said")).to_contain_text("From Engine 105 I now expect 3")
        tap(page, "Close PAR")
        expect(page.locator("#alerts")).to_contain_text("The PAR is not complete")
        assert len(live.status()["rounds"]) == 1
