"""`listen` through virtual sound devices."""

import json
import os
import re
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest

from assistant.audio.devices import Capture
from assistant.audio.sound import from_pcm, resample, to_pcm
from tests.live.running import Listening
from tests.support import ALL_CALL, radiopar, recognise, statuses, traffic, wait_for


def spoken(folder):
    time.sleep(3)
    raw = (folder / "spoken.raw").read_bytes()
    return " ".join(hearing.text for hearing in recognise(from_pcm(raw[: len(raw) // 2 * 2])))


def test_a_par_through_real_devices_with_the_input_pulled_mid_round(server, tmp_path):
    options = ("--device", "radio.monitor", "--output-device", "speaker", "--voice", "embedded")
    with Listening(tmp_path / "incident", *options, env=server.env) as live:
        server.play("radio", ALL_CALL, "Engine 61, PAR 3")
        live.shows("Engine 61: ACCOUNTED")
        server.pull("radio")
        live.shows("I cannot hear the radio")
        for elsewhere in ("cab", "speaker"):
            server.play(elsewhere, "Tender 8 has PAR")
        server.plug("radio")
        live.shows("I can hear again")
        server.play("radio", "Ladder 7 has PAR")
        live.shows("Ladder 7: ACCOUNTED")
        live.shows("said    I cannot hear the radio")
        server.record("speaker.monitor", tmp_path)
        live.send(b"confirm M12\nconfirm E23 with 3\nwho is missing\n")
        live.shows("Still unreported: Rescue 3 and Tender 8.")
        assert [name for name, status in statuses(live.status()).items() if status != "accounted"] == [
            "Rescue 3",
            "Tender 8",
        ]
        wait_for(lambda: re.search("rescue 3.*tender 8", spoken(tmp_path)))
        live.send(b"quit\n")
        assert live.process.wait(20) == 0
    assert "leaked" not in live.output


def test_speaking_into_its_own_input_with_orders_from_a_second_microphone(server, tmp_path):
    options = ("--device", "radio.monitor", "--output-device", "radio", "--command-device", "cab.monitor")
    with Listening(tmp_path, *options, env=server.env) as live:
        server.play("radio", "Computer, start a PAR", "Mayday, mayday, Ladder 7")
        live.shows("said    Mayday. Ladder 7.")
        live.shows("A PAR is due")
        server.play("cab", "Computer, acknowledge")
        live.shows("Acknowledged.")
        result = live.status()
    assert (result["rounds"], [alert["kind"] for alert in result["alerts"]]) == ([], ["mayday", "par_due"])


def test_a_stalled_capture_and_a_lost_speaker_are_announced_and_the_mayday_plays_again(server, tmp_path):
    options = ("--device", "radio.monitor", "--output-device", "speaker", "--verbosity", "alerts")
    with Listening(tmp_path / "incident", *options, env=server.env) as live:
        server.pull("speaker")
        os.kill(live.child("capture"), signal.SIGSTOP)
        live.shows("I cannot speak")
        wait_for(lambda: not any("cannot hear" in fault for fault in live.status()["faults"]))
        server.plug("speaker")
        server.play("radio", "Mayday, mayday, Ladder 7, I am trapped in the basement")
        live.shows("said    Mayday")
        server.record("speaker.monitor", tmp_path)
        live.send(b"ack\nplay the mayday\n")
        wait_for(lambda: "trapped" in spoken(tmp_path))
        live.shows("My voice is back")


@pytest.mark.parametrize("gains", [(0, 1), (1, -1)])
def test_speech_on_one_side_of_the_plug_or_in_opposite_phase(server, monkeypatch, gains):
    for name, value in server.env.items():
        monkeypatch.setenv(name, value)
    speech = traffic("Ladder 7, roof, PAR 4", gap=0.5)
    sound = speech[:, None] * gains + 1e-3 * np.random.default_rng(0).standard_normal((len(speech), 2))
    buffered = "--latency-msec=4000"  # or a busy computer leaves a gap in the playing
    with closing(Capture("radio.monitor")) as capture, ThreadPoolExecutor() as pool:
        recorded = pool.submit(lambda: b"".join(pcm for pcm, _ in capture.packets()))
        server.run(*server.raw("pacat", "radio"), "--channels=2", buffered, input=to_pcm(sound.ravel()))
        capture.interrupt()
        heard = resample(from_pcm(recorded.result()), capture.rate)
    size = len(heard) + len(speech)
    match = np.fft.irfft(np.fft.rfft(heard, size) * np.fft.rfft(speech, size).conj())
    assert np.abs(match).max() > 0.85 * np.linalg.norm(heard) * np.linalg.norm(speech)


def test_doctor_says_what_to_mend(server):
    done = radiopar(
        "doctor", "--device", "radio.monitor", "--output-device", "headset", "--seconds", 0.5, "--json", env=server.env
    )
    checks = {check["check"]: check for check in json.loads(done.stdout)["checks"]}
    assert [checks[name]["ok"] for name in ("model", "voice", "speaker", "input")] == [True, True, False, False]
    assert "speaker" in checks["speaker"]["detail"]
    assert "cable" in checks["input"]["remedy"]
    assert checks["sleep"]["caution"] == ("cannot" in checks["sleep"]["detail"])
