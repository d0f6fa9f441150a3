import json
import os
import random
import re
import signal
import sys
import threading

import numpy as np
import pytest

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE, resample, silence, to_pcm
from assistant.journal.journal import audio_path, read_entries
from tests.live.running import Piped
from tests.support import ALL_CALL, DEMO, DEMO_RESULT, radio, radiopar, statuses, traffic, wait_for, words_in

linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's process controls")
INCIDENT = read_samples(DEMO / "incident.flac")


def test_piped_audio_gives_the_same_result_as_a_replay(tmp_path):
    pcm = to_pcm(resample(INCIDENT, RATE, 44100))
    done = radiopar(
        "listen",
        "--roster",
        DEMO / "roster.csv",
        "--incident",
        tmp_path,
        "--input",
        "-",
        "--rate",
        44100,
        "--silent",
        "--json",
        stdin=pcm,
    )
    result = json.loads(done.stdout)
    assert (done.returncode, statuses(result)) == (0, DEMO_RESULT)
    assert "Still unreported: Rescue 3" in result["announcements"][-1]["text"]
    assert len(read_samples(audio_path(tmp_path, 12))) > RATE


def test_killed_at_random_points_it_loses_nothing_that_it_showed(tmp_path):
    rng, shown = random.Random(4), []
    for _ in range(2):
        with Piped(tmp_path) as live:
            threading.Thread(target=live.play, args=(INCIDENT,), daemon=True).start()
            live.shows(" sure ", rng.randint(2, 8))
            threading.Event().wait(rng.uniform(0, 0.2))
        shown += re.findall(r"^[\d:]+ (?:sure|ignored|said) +(.+)$", live.output, re.MULTILINE)
        events = [entry.event for entry in read_entries(tmp_path)]
        stored = iter(event.hearing.text if event.type == "heard" else getattr(event, "text", "") for event in events)
        assert all(text in stored for text in shown)
        assert all(
            audio_path(tmp_path, line).is_file()
            for line in range(1, 1 + sum(event.type == "heard" for event in events))
        )


def test_it_resumes_mid_round_with_its_timers_and_refuses_a_second_writer(tmp_path):
    with Piped(tmp_path) as live:
        live.play(traffic(ALL_CALL, "Ladder 7 has PAR"))
        live.shows("Ladder 7: ACCOUNTED")
        assert statuses(live.status())["Ladder 7"] == "accounted"
        second = radiopar("listen", "--incident", tmp_path, "--input", "-", "--rate", RATE)
        assert (second.returncode, "another radiopar is writing" in second.stderr) == (2, True)
    with Piped(tmp_path) as live:
        live.play(np.concatenate([traffic("Engine 61 has PAR"), silence(120)]))
        live.shows("No reply from")
        result = live.status()
    (held,) = result["rounds"]
    assert [name for name, status in statuses(result).items() if status == "accounted"] == ["Engine 61", "Ladder 7"]
    assert [alert["at"] for alert in result["alerts"]] == [pytest.approx(held["opened"] + 120)] * 4


@linux
def test_stopping_keeps_the_audio_of_what_was_not_yet_recognised(tmp_path):
    with Piped(tmp_path) as live:
        os.kill(live.child("spawn_main"), signal.SIGSTOP)
        # A pipe holds far less than the silence, so the report has been taken in once this returns.
        live.play(np.concatenate([traffic("Ladder 7 has PAR"), silence(10)]))
        live.process.terminate()
        assert live.process.wait(30) == 0
        live.shows("not yet recognised on stopping: 1")
    assert "ladder 7 has par" in words_in(audio_path(tmp_path, 1))


def test_a_whole_par_by_voice_with_another_wake_word(tmp_path):
    with Piped(tmp_path, "--wake-word", "Watchman", model=()) as live:
        for words, reply in (
            ("Watchman, start a PAR", "PAR open for 6 units."),
            ("Watchman, add Quint 44 with a crew of 3", "Added Quint 44, crew size 3."),
            ("Quint 44, PAR 2", "Quint 44 is short 1."),
            ("Watchman, confirm Rescue 3", "You confirmed Rescue 3."),
            ("Watchman, undo that", "Undone: confirm Rescue 3."),
            ("Watchman, where is Ladder 7", "Last known location: Roof."),
        ):
            live.play(traffic(words))
            live.shows(reply)


@linux
def test_faults_are_announced_and_recovered_from(tmp_path):
    with Piped(tmp_path) as live:
        os.kill(live.child("spawn_main"), signal.SIGKILL)
        live.play(traffic(ALL_CALL))
        live.shows("Recognition has stopped")
        live.shows("all units stand by for a par")
        os.kill(live.child("spawn_main"), signal.SIGSTOP)
        live.play(traffic("Ladder 7 has PAR"))
        live.shows("Ladder 7: ACCOUNTED")
        live.play(np.clip(30 * traffic("Engine 61, we need more line"), -1, 1))
        live.shows("clipping")
        # Piped audio passes in an instant, so the carrier stays up until it has been noticed.
        live.flowing = False
        carrier = (0.1 * np.random.default_rng(0).standard_normal(2 * RATE)).astype(np.float32)
        wait_for(lambda: live.play(carrier) or "stuck open" in live.output)
        live.shows("I cannot hear the radio")
        live.flowing = True
        live.shows("I can hear again")


@linux
def test_a_full_disk_raises_an_alarm_and_the_par_goes_on(tmp_path):
    import resource

    with Piped(tmp_path) as live:
        # No file may grow: writes then fail as they do on a full disk.
        resource.prlimit(live.process.pid, resource.RLIMIT_FSIZE, (1, resource.RLIM_INFINITY))
        live.play(traffic(ALL_CALL, "Ladder 7 has PAR"))
        live.shows("I cannot save the record")
        live.shows("Ladder 7: ACCOUNTED")
        resource.prlimit(live.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        live.play(np.concatenate([radio("Engine 61 has PAR"), silence(2)]))
        live.shows("The record is being saved again")
        wait_for(lambda: list(statuses(live.status()).values()).count("accounted") == 2)
