"""The board in a real browser, in front of a real `listen`."""

import json
import signal
import socket
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from assistant.board.server import BoardServer
from assistant.board.sources import StoredBoard
from tests.feeds.senders import free_port
from tests.live.running import Piped
from tests.support import ALL_CALL, COMMAND, QUICK_MODEL, statuses, traffic

expect.set_options(timeout=30_000)


def card(page, unit):
    return page.locator(f'.card[data-unit="{unit}"]')


def fetch(url, data=None, **headers):
    request = urllib.request.Request(
        url, data and json.dumps(data).encode(), {key.replace("_", "-"): value for key, value in headers.items()}
    )
    try:
        return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=10).status
    except urllib.error.HTTPError as error:
        return error.code


def test_a_round_from_audio_a_doubtful_reply_and_a_mayday(page, tmp_path):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    with Piped(tmp_path, "--board", "--port", 0) as live:
        page.goto(live.addresses[0])
        live.play(traffic(ALL_CALL, "Engine 61, PAR 3", "Ladder 7, I think we have a PAR of 4"))
        expect(card(page, "Engine 61")).to_contain_text("Accounted")
        expect(page.locator(".outstanding .card").first).to_contain_text("Ladder 7")
        with page.expect_response("**/audio/3") as audio:
            page.get_by_label("Hear Ladder 7").click()
        assert audio.value.ok
        page.get_by_label("Confirm with 4: Ladder 7").click()
        expect(card(page, "Ladder 7")).to_contain_text("by you")
        assert live.status()["rounds"][0]["units"]["Ladder 7"]["basis"] == "confirmed"

        card(page, "Rescue 3").locator(".title").focus()
        page.keyboard.press("Enter")
        page.get_by_role("button", name="One fewer").click()
        page.get_by_role("button", name="Confirm 1 present").click()
        expect(card(page, "Rescue 3")).to_contain_text("SHORT")
        page.get_by_role("button", name="Undo").click()
        expect(card(page, "Rescue 3")).to_contain_text("UNREPORTED")
        page.get_by_role("button", name="Add unit").click()
        for key in ("Truck", "9", "Add with this crew"):
            page.locator("#add-dialog").get_by_role("button", name=key, exact=True).click()
        card(page, "Truck 9").locator(".title").click()
        page.get_by_role("button", name="Rehab").click()
        expect(card(page, "Truck 9")).to_contain_text("Rehab")
        card(page, "Truck 9").locator(".title").click()
        page.get_by_role("button", name="Release").click()
        expect(card(page, "Truck 9")).to_have_count(0)

        live.play(traffic("Mayday, mayday, mayday, Engine 23"))
        expect(page.locator("#distress")).to_contain_text(
            "Engine 23. Last known location: Division 2. Crew: Officer, Irons"
        )
        page.locator("#distress").get_by_role("button", name="Acknowledge").click()
        expect(page.locator("#distress")).to_contain_text("Acknowledged")
        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert all(url.startswith(live.addresses[0]) for url in requests)


@pytest.mark.skipif(sys.platform == "win32", reason="freezes a process by signal")
def test_it_never_shows_old_data_as_live_and_catches_up(page, tmp_path):
    options, trouble = ("--board", "--port", free_port(socket.SOCK_STREAM)), page.locator("#trouble")
    with Piped(tmp_path, *options) as live:
        page.goto(live.addresses[0])
        page.get_by_role("button", name="Start PAR").click()
        expect(card(page, "Ladder 7")).to_contain_text("UNREPORTED")
        live.flowing = False
        expect(trouble).to_contain_text("NOT HEARING")
        live.flowing = True
        expect(trouble).to_be_hidden()
        live.process.send_signal(signal.SIGSTOP)
        expect(trouble).to_contain_text("NOT LIVE")
    assert page.evaluate("document.getElementById('orders').inert")
    with Piped(tmp_path, *options) as live:
        live.play(traffic("Ladder 7 has PAR"))
        expect(card(page, "Ladder 7")).to_contain_text("Accounted")
        expect(trouble).to_be_hidden()


def post_in_chunks(home, chunks, headers):
    with closing(HTTPConnection(urlsplit(home).netloc, timeout=20)) as connection:
        headers = headers | {"Content-Type": "application/json", "Transfer-Encoding": "chunked"}
        body = b"".join(b"%x\r\n%s\r\n" % (len(chunk), chunk) for chunk in [*chunks, b""])
        connection.request("POST", "/order", body, headers)
        return connection.getresponse().status


def test_only_its_own_page_may_drive_it_and_text_stays_text(page, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    (tmp_path / "roster.json").write_text(
        json.dumps([{"unit": "Engine 1", "crew": 2, "location": markup, "members": ["<b>Ash</b>"]}])
    )
    with Piped(tmp_path / "incident", "--board", "--port", 0, roster=tmp_path / "roster.json") as live:
        home, order, as_json = live.addresses[0], {"text": "start a PAR"}, "application/json"
        page.goto(home)
        expect(card(page, "Engine 1")).to_contain_text(markup)
        assert page.locator("main img, main b").count() == 0
        assert fetch(home + "order", order, Content_Type=as_json, Origin="http://elsewhere.example") == 403
        assert fetch(home + "order", order, Content_Type="text/plain") == 403
        assert fetch(home + "state", Host="elsewhere.example") == 403
        assert fetch(home + "order", {"text": "nonsense"}, Content_Type=as_json) == 400
        for length in ({}, {"Content-Length": "20"}):
            assert post_in_chunks(home, [json.dumps(order).encode(), b" " * 3000], length) in (400, 413)
        assert live.status()["rounds"] == []


def test_sharing_needs_a_token_and_the_viewing_one_cannot_drive(page, tmp_path):
    port = free_port()
    with Piped(tmp_path, "--share", "--port", port) as live:
        home = f"http://127.0.0.1:{port}/"
        command, viewing = (home + address[address.index("?") :] for address in live.addresses[:2])
        assert [fetch(home + path) for path in ("", "state", "events", "audio/1", "?token=guess")] == [403] * 5
        assert fetch(viewing.replace("?", "order?"), {"text": "start a PAR"}, Content_Type="application/json") == 403
        page.goto(viewing)
        expect(card(page, "Ladder 7")).to_be_visible()
        expect(page.get_by_role("button", name="Start PAR")).to_be_hidden()
        page.goto(command)
        page.get_by_role("button", name="Start PAR").click()
        expect(card(page, "Ladder 7")).to_contain_text("UNREPORTED")
        assert set(statuses(live.status()).values()) == {"unreported"}


def test_a_stored_incident_with_its_slider(page, stored_demo):
    server = BoardServer(StoredBoard(stored_demo), 0)
    page.goto(server.addresses["Board"])
    expect(card(page, "Engine 23")).to_contain_text("SHORT")
    page.locator("#slider").fill("30")
    expect(card(page, "Engine 23")).to_contain_text("UNREPORTED")
    expect(card(page, "Engine 61")).to_contain_text("Accounted")
    assert fetch(server.addresses["Board"] + "order", {"text": "undo"}, Content_Type="application/json") == 409
    server.stop()


def test_the_demo_shows_itself_on_the_board(page):
    with subprocess.Popen(
        [*COMMAND, "demo", "--board", "--silent", "--port", "0", *QUICK_MODEL],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as demo:
        try:
            page.goto(demo.stderr.readline().split()[-1])
            expect(card(page, "Rescue 3")).to_contain_text("UNREPORTED")
        finally:
            demo.terminate()
