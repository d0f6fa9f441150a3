"""A real `listen` on each kind of feed, over loopback."""

import shutil
import socket
import time

import numpy as np
import pytest

from assistant.audio.sound import RATE, silence
from assistant.journal.journal import read_entries
from tests.feeds import senders
from tests.feeds.senders import HOST, free_port, send, troubled, upload
from tests.live.running import Listening
from tests.support import ALL_CALL, QUICK_MODEL, encode, need, radio, statuses, traffic, wait_for

REPLIES = ("Engine 61, PAR 3", "Engine 23, PAR 2", "Ladder 7, PAR 4")
PACKED = {"udp": senders.plain, "rtp": senders.rtp, "simplestream": senders.simplestream}


def answered(live):
    result = live.status()
    return result["rounds"] and {unit: status for unit, status in statuses(result).items() if status != "unreported"}


@pytest.mark.parametrize("kind", PACKED)
def test_a_par_is_carried_whole_and_lost_packets_clear_nobody_falsely(tmp_path, kind):
    port, sound = free_port(), traffic(*REPLIES, gap=0.6)
    with Listening(tmp_path, "--input", f"{kind}://{HOST}:{port}", "--silent") as live:
        send(port, PACKED[kind](np.concatenate([traffic(ALL_CALL, gap=0.3), sound])), speed=4)
        wait_for(lambda: answered(live) == {"Engine 61": "accounted", "Engine 23": "short", "Ladder 7": "accounted"})
        live.send(b"start a PAR\n")
        wait_for(lambda: len(live.status()["rounds"]) == 2)
        send(port, troubled(PACKED[kind](sound), seed=1))
        wait_for(lambda: sum(entry.event.type == "heard" for entry in read_entries(tmp_path)) >= 7)
        cleared = {unit for unit, status in answered(live).items() if status == "accounted"}
        assert cleared <= {"Engine 61", "Ladder 7"}


def test_uploads_carry_a_par_and_old_ones_bring_only_bad_news(tmp_path):
    need(shutil.which("curl"), "curl")
    port = free_port(socket.SOCK_STREAM)

    def call(words, age=0.0, talkgroup=4107, codec=("mp3", "libmp3lame"), **fields):
        sound = radio(words) if isinstance(words, str) else words
        path = encode(tmp_path / f"call.{codec[0]}", sound, codec[1], 16000)
        stamp = int(time.time() - age)
        return upload(port, path, **{"key": "k-1", "system": 1, "talkgroup": talkgroup, "dateTime": stamp} | fields)

    with Listening(tmp_path / "fire", "--input", f"rdio://{HOST}:{port}?key=k-1&talkgroup=4107", "--silent") as live:
        assert upload(port, key="k-1", system=1, test=1) == (417, "Incomplete call data: no talkgroup")
        assert call(ALL_CALL) == (200, "Call imported successfully.")
        joined = np.concatenate([radio(REPLIES[0]), radio(REPLIES[1])])
        sources = f'[{{"pos":0,"src":-1,"tag":"a "b""}},{{"pos":{len(radio(REPLIES[0])) / RATE},"src":7023}}]'
        call(joined, codec=("m4a", "aac"), sources=sources)
        assert call("Rescue 3, PAR 2", key="wrong")[0] == 401
        assert call("Rescue 3, PAR 2", headers=["Origin: http://elsewhere.example"])[0] == 403
        assert call("Rescue 3, PAR 2", talkgroup=9)[0] == 200
        call("Medic 12, PAR 2", age=30)
        call("Tender 8, PAR 2", age=130)
        call("Mayday, mayday, mayday, Ladder 7", age=140)
        live.shows("Mayday. Ladder 7")
        assert answered(live) == {"Engine 61": "accounted", "Engine 23": "short"}
        live.shows("Calls are arriving late")
        (tmp_path / "huge.wav").write_bytes(bytes(10_100_000))
        assert upload(port, tmp_path / "huge.wav", key="k-1")[0] == 413


def test_a_button_with_no_words_raises_the_alarm_with_the_crew_and_its_place(tmp_path):
    (roster := tmp_path / "roster.csv").write_text("unit,crew,location,members,radio ids\nE5,2,Floor 2,Ash|Elm,18A8\n")
    port, burst = free_port(), np.concatenate([silence(0.2), senders.mdc(0, 0x80, 0x18A8), silence(0.2)])
    with Listening(
        tmp_path / "fire", "--input", f"udp://{HOST}:{port}", "--silent", *QUICK_MODEL, roster=roster
    ) as live:
        send(port, senders.plain(burst))
        (alert,) = wait_for(lambda: live.status()["alerts"])
    assert alert["text"] == "Emergency button. Engine 5, by radio ID. Last known location: Floor 2. Crew: Ash and Elm."
