"""Base and tiny, a mayday under other sound, and measuring from stored incidents."""

import os
import shutil
import zipfile

import numpy as np
import pytest

from assistant.audio.sound import RATE, rms, silence
from assistant.errors import InputError
from assistant.hearing.moonshine import models
from assistant.hearing.moonshine.weights import FILES
from assistant.journal.journal import read_entries
from tests.support import CLIPS, need, radio, radiopar, radiopar_json, recognise


@pytest.fixture
def base(tmp_path, monkeypatch):
    need(folder := models.base_folder(), "Moonshine base")
    monkeypatch.setattr(models, "kept_folder", lambda: tmp_path / "kept")
    return folder


def test_base_is_taken_from_a_wheel_and_a_damaged_one_is_refused(base, tmp_path):
    with zipfile.ZipFile(tmp_path / "moonshine_cpp-0.1.4.whl", "w") as wheel:
        for name in FILES:
            wheel.write(base / name, f"moonshine_cpp/models/base-en/{name}")
    assert sorted(os.listdir(kept := models.install_base(tmp_path))) == sorted(FILES)
    (tmp_path / FILES[2]).write_bytes(b"half")
    with pytest.raises(InputError, match="damaged"):
        models.install_base(tmp_path)
    assert (kept / FILES[2]).read_bytes() == (base / FILES[2]).read_bytes()


def test_tiny_stands_in_where_base_is_lacking_and_says_so(monkeypatch):
    monkeypatch.setattr(models, "base_folder", lambda: None)
    assert models.describe(None).startswith("Moonshine tiny (base hears better")
    row = radiopar_json("hear", CLIPS / "analog/c01.flac", "--model", models.model_folder())
    assert (row["verdict"], row["kind"], row["unit"]) == ("sure", "par_report", "Ladder 7")


def test_a_mayday_under_a_louder_personal_alarm_is_raised_and_the_alarm_alone_is_not():
    speech = radio("Mayday, mayday, mayday, I am trapped")
    hertz = 1500 + 1200 * (np.arange(len(speech)) / RATE * 4 % 1)
    alarm = (2 * np.sqrt(2) * rms(speech) * np.sin(2 * np.pi * np.cumsum(hertz) / RATE)).astype(np.float32)
    kinds = [
        {hearing.message.kind for hearing in recognise(np.concatenate([silence(1), sound / 2, silence(1)]))}
        for sound in (speech + alarm, alarm)
    ]
    assert ["mayday" in found for found in kinds] == [True, False]


def test_bench_takes_a_stored_incidents_corrections_as_its_answers(stored_demo, tmp_path):
    folder = shutil.copytree(stored_demo, tmp_path / "fire")
    assert radiopar("bench", folder).returncode == 2
    heard = [entry.event.hearing for entry in read_entries(folder) if entry.event.type == "heard"]
    line = next(at for at, said in enumerate(heard, 1) if said.message.kind == "par_report" and said.verdict == "sure")
    assert radiopar("correct", folder, line, "Tender 8, PAR 9").returncode == 0
    (result,) = radiopar_json("bench", folder)["channels"].values()
    assert (result["wrong"]["count"], result["wrong"]["of"]) == (1, 1)
