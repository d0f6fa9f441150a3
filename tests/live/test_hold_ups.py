"""Whatever stalls around it, a mayday is raised."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit
from urllib.request import urlopen

import pytest

import assistant
from assistant.audio.sound import RATE, to_pcm
from assistant.journal.journal import audio_path
from tests.live.running import Piped
from tests.support import ALL_CALL, COMMAND, DEMO, QUICK_MODEL, standing_in, statuses, traffic, wait_for, words_in

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's terminals and process controls")
MAYDAY = "Mayday, mayday, mayday, Ladder 7"


def said(folder):
    with suppress(assistant.InputError):
        return " ".join(announcement["text"] for announcement in assistant.status(folder)["announcements"])
    return ""


@contextmanager
def writing_to(descriptor, folder):
    options = ["--roster", DEMO / "roster.csv", "--incident", folder, "--input", "-", "--rate", RATE, "--silent"]
    command = list(map(str, [*COMMAND, "listen", *options, *QUICK_MODEL, "--board", "--port", 0]))
    streams = {"stdin": subprocess.PIPE, "stdout": descriptor, "stderr": descriptor}
    with subprocess.Popen(command, bufsize=0, env=os.environ | {"TERM": "xterm"}, **streams) as process:
        try:
            yield process, lambda *texts: process.stdin.write(to_pcm(traffic(*texts)))
        finally:
            process.kill()


def test_a_paused_terminal_holds_up_neither_a_mayday_nor_a_restart_and_is_pointed_out(tmp_path):
    window, terminal = os.openpty()
    shown = []
    threading.Thread(target=lambda: shown.extend(iter(lambda: os.read(window, 9999), b"")), daemon=True).start()
    with writing_to(terminal, tmp_path) as (process, play):
        wait_for(lambda: b"No PAR yet" in b"".join(shown))
        os.write(window, b"\x13")
        wait_for(lambda: "terminal is paused" in said(tmp_path))
        subprocess.run(["pkill", "-KILL", "-P", str(process.pid), "-f", "spawn_main"], check=True)
        play(MAYDAY)
        wait_for(lambda: "Mayday. Ladder 7." in said(tmp_path))
        assert b"Mayday" not in b"".join(shown)
        os.write(window, b"\x11")
        wait_for(lambda: b"Mayday. Ladder 7." in b"".join(shown))
        os.write(window, b"\x1bOAa\x1b[Bck\r")
        wait_for(lambda: "Acknowledged" in said(tmp_path))


def test_a_full_pipe_holds_up_neither_a_mayday_nor_stopping(tmp_path):
    import fcntl

    _, pipe = os.pipe()
    os.write(pipe, bytes(fcntl.fcntl(pipe, fcntl.F_GETPIPE_SZ)))
    with writing_to(pipe, tmp_path) as (process, play):
        play(MAYDAY)
        wait_for(lambda: "Mayday. Ladder 7." in said(tmp_path))
        process.terminate()
        assert process.wait(30) == 0


def test_it_listens_on_when_the_pipes_reader_has_gone(tmp_path):
    reader, pipe = os.pipe()
    os.close(reader)
    with writing_to(pipe, tmp_path) as (_, play):
        play(ALL_CALL, MAYDAY)
        wait_for(lambda: "Mayday. Ladder 7." in said(tmp_path))


def test_a_stalled_disk_and_a_stalled_browser_hold_nothing_up_and_the_record_catches_up(tmp_path):
    folder, stalled = tmp_path / "incident", tmp_path / "stalled"
    with Piped(folder, "--board", "--port", 0, env=standing_in("slow_disk", STALLED=stalled)) as live:
        home = live.addresses[0]
        with socket.create_connection(("127.0.0.1", urlsplit(home).port)) as browser:
            browser.sendall(b"GET /events HTTP/1.1\r\nHost: localhost\r\n\r\n")
            stalled.touch()
            live.play(traffic(ALL_CALL, MAYDAY))
            live.shows("said    Mayday. Ladder 7.")
            assert json.load(urlopen(home + "state"))["board"]["alerts"][0]["kind"] == "mayday"
        live.shows("The disk is slow")
        assert live.status()["rounds"] == []
        stalled.unlink()
        live.shows("The record is being saved again")
        assert statuses(live.status())["Ladder 7"] == "short"
    assert "mayday" in words_in(audio_path(folder, 2))


def test_it_says_how_long_the_computer_stood_still(tmp_path):
    with Piped(tmp_path) as live:
        live.play(traffic(ALL_CALL))
        live.shows("all units")
        live.process.send_signal(signal.SIGSTOP)
        threading.Event().wait(6)
        live.process.send_signal(signal.SIGCONT)
        live.shows("said    This computer slept or froze")
    assert int(re.search(r"froze for (\d+) seconds", live.output)[1]) >= 6
