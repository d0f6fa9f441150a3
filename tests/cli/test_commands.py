import json
import sys

import pytest

import assistant
from assistant.cli.main import main
from tests.support import CLIPS, DEMO, DEMO_RESULT, radiopar, radiopar_json, statuses, words_in


def test_with_no_sound_device_the_speech_goes_to_a_file_and_names_who_is_missing(tmp_path):
    options = ("--roster", DEMO / "roster.csv", "--speak", "--output-device", "none such", "--voice", "embedded")
    done = radiopar("replay", DEMO / "incident.txt", *options, cwd=tmp_path)
    assert "UNREPORTED" in done.stdout
    assert "radiopar-speech.wav" in done.stderr
    assert words_in(tmp_path / "radiopar-speech.wav").endswith("rescue 3")


def test_hear_gives_the_interfaces_keys():
    path = f"{CLIPS}/./analog/c00.flac"
    row = json.loads(radiopar("hear", path, "--roster", CLIPS / "roster.csv", "--json").stdout)
    assert row == assistant.hear(path, roster=CLIPS / "roster.csv")[0]
    assert 0.95 <= row.pop("confidence") <= 1
    assert row | {"start": 0, "end": 0} == {
        "file": path,
        "start": 0,
        "end": 0,
        "text": "engine 61 division 1 fire attack par 3",
        "verdict": "sure",
        "kind": "par_report",
        "unit": "Engine 61",
        "count": 3,
        "missing": 0,
        "location": "Division 1",
        "assignment": "Fire attack",
        "supervisor": None,
        "reason": None,
        "radio_id": None,
    }


def test_status_gives_what_the_replay_did(stored_demo):
    assert statuses(radiopar_json("status", stored_demo)) == DEMO_RESULT
    assert "Still unreported: Rescue 3" in radiopar("status", stored_demo).stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["hear", "absent.wav"], "absent.wav"),
        (["hear", DEMO / "roster.csv"], "not readable as audio"),
        (["replay", DEMO / "incident.txt", "--roster", "absent.csv"], "absent.csv"),
        (["replay", DEMO / "incident.txt", "--policy", "strict"], "has-par"),
        (["replay", DEMO / "incident.flac", "--engine", "whisper"], "moonshine"),
        (["replay", DEMO / "incident.flac", "--model", DEMO], "no Moonshine"),
        (["replay", DEMO / "incident.flac", "--timezone", "Mars"], "time zone"),
        (["listen", "--input", "-"], "--rate"),
        (["listen", "--device", "none such"], "doctor"),
        (["status", "."], "no incident"),
        (["bench", "."], "labels.jsonl"),
        (["drill", "run", "."], "no drill"),
    ],
)
def test_bad_input_is_a_clear_error(tmp_path, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["radiopar", *map(str, arguments)])
    with pytest.raises(SystemExit) as stopped:
        main()
    printed = capsys.readouterr()
    assert (stopped.value.code, printed.out) == (2, "")
    assert words in printed.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "words"), [(["--version"], "radiopar 0."), (["-h"], "listen"), (["drill", "make", "-h"], "--seed")]
)
def test_version_and_help(monkeypatch, capsys, arguments, words):
    monkeypatch.setattr(sys, "argv", ["radiopar", *arguments])
    with pytest.raises(SystemExit) as stopped:
        main()
    assert (stopped.value.code, words in capsys.readouterr().out) == (0, True)


def test_the_public_api():
    assert assistant.__all__ == ["InputError", "hear", "replay", "status"]
    assert (
        statuses(assistant.replay(str(DEMO / "incident.txt"), roster=DEMO / "roster.csv", policy="timed"))
        == DEMO_RESULT
    )
