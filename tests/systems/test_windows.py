import ctypes
import json
import subprocess
import sys
from itertools import islice
from types import SimpleNamespace

import pytest
from wakepy.core.platform import IdentifiedPlatformType

from assistant.audio.sound import write_wav
from assistant.live.awake import kept_awake
from assistant.live.keyboard import Keyboard, console_keys
from assistant.voice.synthesis import system_speech
from tests.support import radio, radiopar, standing_in


def test_the_voice_is_english_and_waits_for_no_event_that_windows_never_sends(tmp_path, monkeypatch):
    write_wav(tmp_path / "speech.wav", [speech := radio("Mayday")])
    for name, value in standing_in("sapi", SPEECH=tmp_path / "speech.wav").items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr("assistant.voice.synthesis.sys", SimpleNamespace(platform="win32"))
    assert len(system_speech("Mayday")) == len(speech)


def test_special_keys_type_nothing_and_ctrl_c_stops():
    typed, entered = "àHacàKk\0;à\x86\r> voilà tout\rconf\x03", []
    keyboard = Keyboard(entered.append, lambda: None)
    for key in islice(console_keys(iter(typed).__next__), len(typed) - 8):
        keyboard.press(key)
    assert entered == ["ack", "> voilà tout", "quit"]


@pytest.mark.parametrize(
    ("lacking", "arguments"),
    [
        ("onnxruntime", ["demo", "--silent"]),
        ("onnxruntime", ["listen", "--input", "-", "--rate", 8000]),
        ("soxr", ["doctor"]),
    ],
)
def test_without_the_visual_c_runtime_it_says_what_to_install(tmp_path, lacking, arguments):
    done = radiopar(*arguments, cwd=tmp_path, env=standing_in("no_runtime", LACKING=lacking))
    assert (done.returncode, "Visual C++" in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def test_doctor_reports_the_missing_runtime_and_goes_on():
    done = radiopar("doctor", "--json", "--device", "none such", env=standing_in("no_runtime", LACKING="onnxruntime"))
    model, *_, disk = json.loads(done.stdout)["checks"]
    assert (model["ok"], "Visual C++" in model["detail"], disk["check"]) == (False, True, "disk")


def test_sleep_and_the_screen_saver_are_held_off_and_let_go(monkeypatch):
    states = []

    def set_state(flags):
        return states.append(flags) or 0x80000000

    windll = SimpleNamespace(kernel32=SimpleNamespace(SetThreadExecutionState=set_state))
    monkeypatch.setattr(ctypes, "windll", windll, raising=False)
    for module in [module for name, module in sys.modules.items() if name.startswith("wakepy.")]:
        monkeypatch.setattr(module, "CURRENT_PLATFORM", IdentifiedPlatformType.WINDOWS, raising=False)
    with kept_awake() as agreed:
        assert (agreed, states) == (True, [0x80000003])
    assert states[-1] == 0x80000000


def test_a_registry_that_calls_scripts_plain_text_does_not_blank_the_board():
    program = (
        "import mimetypes; mimetypes.add_type('text/plain', '.js'); import assistant.board.server;"
        "print(mimetypes.guess_type('board.js')[0])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "text/javascript"
