import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import assistant
from assistant.audio.sound import RATE, to_pcm
from assistant.drill.crews import with_work
from assistant.drill.generate import generate
from assistant.drill.results import COLUMNS, read_record
from assistant.drill.scenario import read_scenario, ready_scenarios, script_words
from assistant.drill.script import Difficulty, read_key
from assistant.drill.studio import Studio, write_drill
from assistant.errors import InputError
from assistant.journal.journal import read_entries
from assistant.policies import BUILT_IN, load_policy
from assistant.roster.load import load_roster
from assistant.roster.model import Roster, Unit
from script.benchmarks.trainees import results, voices_in
from tests.support import (
    ALL_CALL,
    CLIPS,
    DEMO,
    DEMO_RESULT,
    QUICK_MODEL,
    ROSTER,
    Fireground,
    radiopar,
    radiopar_json,
    statuses,
    traffic,
)

ROSTER_FILE = DEMO / "roster.csv"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drill")
    assert (
        radiopar(
            "drill", "make", "--roster", ROSTER_FILE, "--seed", 3, "--difficulty", "easy", "--out", folder
        ).returncode
        == 0
    )
    return folder


@pytest.fixture
def drill(made, tmp_path):
    return shutil.copytree(made, tmp_path / "drill")


def having(drill, status):
    return next(name for name, found in read_key(drill).units.items() if found == status)


def lost(result):
    return [(mark["kind"], mark["unit"]) for mark in result["marks"] if mark["points"]]


def run(drill, mode, *lines, aloud=False, model=QUICK_MODEL):
    options = ("--input", "-", "--rate", RATE, *model) if aloud else ()
    stdin = to_pcm(traffic(*lines, gap=5, channel="clear")) if aloud else "\n".join(lines).encode()
    return radiopar_json(
        "drill", "run", drill, "--mode", mode, "--silent", "--trainee", "=Trainee", *options, stdin=stdin
    )


def test_the_same_seed_gives_the_same_drill(made, tmp_path):
    write_drill(generate(load_roster(ROSTER_FILE), load_policy(), 3, Difficulty.EASY), tmp_path)
    for name in ("traffic.wav", "script.txt", "answers.json"):
        assert (tmp_path / name).read_bytes() == (made / name).read_bytes()
    assert (
        generate(ROSTER, load_policy(), 4, Difficulty.EASY).lines
        != generate(ROSTER, load_policy(), 5, Difficulty.EASY).lines
    )


def test_each_unit_has_a_voice_of_its_own():
    studio = Studio(["A", "B", "C"], 1, Difficulty.EASY)

    def pitch(speaker):
        spectrum = np.abs(np.fft.rfft(studio.voice(speaker, "nine nine nine"), 1 << 16)) ** 2
        return int(np.fft.irfft(spectrum)[50:260].argmax())

    assert len({pitch(speaker) for speaker in "ABC"}) == 3


def test_generated_drills_replay_as_their_key_says(tmp_path):
    agreed = []
    for seed in (1, 2):
        key = write_drill(generate(load_roster(ROSTER_FILE), load_policy(), seed, Difficulty.NORMAL), tmp_path)
        found = statuses(assistant.replay(tmp_path / "traffic.wav", roster=ROSTER_FILE))
        assert all(key.units[name] == "accounted" for name, status in found.items() if status == "accounted")
        agreed += [found[name] == status for name, status in key.units.items()]
    assert np.mean(agreed) >= 0.85


@pytest.mark.parametrize("policy", BUILT_IN)
def test_the_script_of_a_hard_drill_agrees_with_its_key(policy):
    roster = load_roster(ROSTER_FILE)
    script = generate(roster, load_policy(policy), 7, Difficulty.HARD)
    assert {problem.kind for problem in script.problems} == {
        "silent",
        "short",
        "sound_alike",
        "double",
        "mayday",
        "collapse",
    }
    lines = [script_words(line.speaker, line.text) for line in script.lines]
    assert Fireground(*lines, policy=policy, roster=roster).units == script.units


def roll_call(drill, silent=(), short=()):
    """Every unit is called. These lines follow the call to the silent one and to the short one."""
    lines = [ALL_CALL]
    for name, status in read_key(drill).units.items():
        more = {"unreported": silent, "short": short}.get(status, ())
        lines += [line.format(name) for line in ("{}, give me a PAR", *more)]
    return lines


FIND = ("{} from command, give me a PAR", "Rescue 3, go and look for {}")
ASK = ("{}, I show you with 3, who are you missing?",)


def test_a_trainee_who_runs_the_par_well_by_voice_scores_high(drill):
    silent, short = having(drill, "unreported"), having(drill, "short")
    result = run(drill, "command", *roll_call(drill, FIND, ASK), "PAR complete", aloud=True, model=())
    assert (result["score"], lost(result)) == (100, [])
    assert {mark["unit"] for mark in result["marks"] if mark["kind"] == "caught"} == {silent, short}
    assert all("olicy" in mark["rule"] for mark in result["marks"])


def test_a_trainee_who_misses_the_silent_company_loses_marks_for_exactly_that(drill):
    result = run(drill, "command", *roll_call(drill, short=ASK), aloud=True)
    assert (result["score"], lost(result)) == (45, [("missed", having(drill, "unreported"))])
    debrief = next(drill.glob("runs/*/debrief.html")).read_text("utf-8")
    assert (
        0
        < debrief.index("did not answer")
        < debrief.index("<button data-line", debrief.index("did not answer"))
        < debrief.index("Timeline")
    )
    assert "<span>trainee</span>" in debrief and "<span>radio</span>" in debrief


def test_the_briefing_gives_the_crews_and_a_follow_up_is_answered(drill):
    typed = "\n".join([*roll_call(drill, FIND, ASK), "Say again?"]).encode()
    shown = radiopar("drill", "run", drill, "--mode", "command", "--silent", stdin=typed).stdout
    assert shown.index("Dispatch: ") < shown.index("Engine 23: crew of 3 (Officer, Irons, Camera)")
    assert "we are missing" in shown
    assert f"we found {having(drill, 'unreported')}" in shown


def test_speech_that_is_not_made_out_is_asked_for_again_and_costs_nothing(drill):
    lines = roll_call(drill, FIND, ASK)
    result = run(drill, "command", lines[0], "Lovely weather", *lines[1:], aloud=True)
    heard = [e.event.hearing for e in read_entries(next(drill.glob("runs/*"))) if e.event.type == "heard"]
    unclear = [hearing.source for hearing in heard].index("trainee, asked to repeat")
    assert (result["score"], "say again" in heard[unclear + 1].text.lower()) == (100, True)


@pytest.mark.parametrize("seed", [1, 4])
def test_scripted_trainees_are_told_apart(seed, tmp_path):
    voices = voices_in(Path(__file__).with_name("trainees.toml"))
    for mode, trainee, result in results(seed, voices[seed :: len(voices) // 5], tmp_path):
        least, most = {"follows the policy": (90, 100), "one wrong place and task": (0, 70)}.get(trainee, (0, 49))
        assert least <= result["score"] <= most, (mode, trainee, result["marks"])


def test_units_get_work_that_fits_them():
    names = ("Battalion 1", "Medic 3", "Engine 1", "Engine 2", "Ladder 4", "Rescue 5", "Tanker 6")
    given = with_work(Roster(Unit(unit=name, crew=3) for name in names))
    assert [unit.assignment for unit in given.units.values()] == [
        *("Safety", "Patient care", "Fire attack", "Backup line", "Primary search", "RIT", "Water supply")
    ]


def test_closing_early_and_never_calling_are_marked(drill):
    first = having(drill, "accounted")
    kinds = [kind for kind, _ in lost(run(drill, "command", ALL_CALL, f"{first} from command", "PAR", "PAR complete"))]
    assert (kinds.count("never_called"), kinds.count("closed_early")) == (5, 1)


def test_listen_mode_and_the_training_record(drill):
    silent, short = having(drill, "unreported"), having(drill, "short")
    assert run(drill, "listen", f"{silent} and {short}")["score"] == 100
    assert sorted(lost(run(drill, "listen", f"{silent}, {having(drill, 'accounted')}"))) == [
        ("false_alarm", having(drill, "accounted")),
        ("missed", short),
    ]
    assert radiopar_json("drill", "score", drill)["score"] == 30
    rows = list(csv.DictReader((drill / "training-record.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["trainee"], row["score"]) for row in rows] == [("'=Trainee", "100"), ("'=Trainee", "30")]


def test_a_training_record_is_read_as_a_spreadsheet_saves_it(tmp_path):
    headings = ";".join(name.replace("_", " ").title() for name in COLUMNS)
    rows = (
        f"sep=;\r\nStation 4, 2026\r\n{headings}\r\n2026-01-05; Shift B;Drill 7;listen; 90\r\n;;;;\r\nTotal;;;;90\r\n"
    )
    (tmp_path / "record.csv").write_text(rows, "utf-16")
    assert [(row["trainee"], row["score"]) for row in read_record(tmp_path / "record.csv")] == [("Shift B", "90")]


def test_officer_mode_tells_what_the_policy_wanted(tmp_path):
    (tmp_path / "roster.csv").write_text("unit,crew,location,assignment\nEngine 5,3,Roof,Ventilation")
    write_drill(
        generate(load_roster(tmp_path / "roster.csv"), load_policy("full-report"), 1, Difficulty.EASY), tmp_path
    )
    marks = run(
        tmp_path,
        "officer",
        "Engine 5, roof, ventilation, PAR 3",
        "Engine 5 has PAR",
        "Engine 5, roof, ventilation, PAR 2",
    )["marks"]
    assert [mark["text"].removeprefix("The report for Engine 5 ") for mark in marks] == [
        "was complete.",
        "lacked your count of 3, your location (Roof) and your assignment (Ventilation).",
        "lacked that a member is missing.",
    ]


def test_a_recording_of_a_live_drill_is_marked(tmp_path):
    result = radiopar_json("drill", "score", tmp_path, "--recording", DEMO / "incident.flac", "--roster", ROSTER_FILE)
    assert lost(result) == [("missed", "Engine 23"), ("closed_early", None), ("never_called", "Rescue 3")]


def test_the_ready_scenarios_cover_the_five_policies():
    scripts = {name: read_scenario(name, None, None, 1, None) for name in ready_scenarios()}
    assert {script.policy.name for script in scripts.values()} == set(BUILT_IN) - {"standard"}
    outstanding = {
        name: {unit: status for unit, status in script.units.items() if status != "accounted"}
        for name, script in scripts.items()
    }
    assert outstanding == {
        "apartment-divisions": {"Engine 11": "short", "Engine 12": "over", "Rescue 7": "unreported"},
        "basement-fire": {"Engine 91": "short", "Brush 4": "unreported"},
        "going-defensive": {"Engine 15": "unreported"},
        "room-and-contents": {"Ladder 5": "short"},
        "second-alarm-collapse": {"Engine 14": "unreported", "Ladder 2": "short", "Rescue 1": "short"},
    }


def test_a_scenario_mixes_spoken_lines_with_recordings(tmp_path):
    shutil.copy(CLIPS / "analog/c01.flac", tmp_path / "our radio.flac")
    (tmp_path / "ours.txt").write_text(
        f"unit: L7, 4\nunit: E1, 3\nCommand: {ALL_CALL}\nwait 3\nL7: [our radio.flac] Ladder 7 has PAR"
    )
    key = write_drill(read_scenario(str(tmp_path / "ours.txt"), None, None, 1, None), tmp_path / "drill")
    assert key.units == {"Ladder 7": "accounted", "Engine 1": "unreported"}
    assert assistant.hear(tmp_path / "drill/traffic.wav")[1]["text"] == "ladder 7 has par"


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ("just words", "line 2"),
        ("E1: [gone.wav] x", "gone.wav"),
        ("E1: hello", "nobody calls a PAR"),
        ("unit: E2", "line 2"),
    ],
)
def test_bad_scenarios(tmp_path, line, error):
    (tmp_path / "ours.txt").write_text(f"unit: E1, 3\n{line}")
    with pytest.raises(InputError, match=error):
        read_scenario(str(tmp_path / "ours.txt"), None, None, 1, None)


def test_a_stored_incident_becomes_a_drill(stored_demo, tmp_path):
    assert radiopar("drill", "make", "--from-incident", stored_demo, "--out", tmp_path).returncode == 0
    assert json.loads((tmp_path / "answers.json").read_text())["units"] == DEMO_RESULT
