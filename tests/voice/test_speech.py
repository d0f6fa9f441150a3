import shutil
import sys

import pytest

from assistant.grammar.lexicon import Grammar
from assistant.understanding.names import units_named
from assistant.voice import synthesis
from assistant.voice.phrasing import speakable
from assistant.voice.synthesis import Synthesiser, VoiceChoice
from tests.support import ROSTER, need, recognise

TEXT = "Still unreported: Engine 61 and Ladder 7."


def named(samples):
    return units_named(" ".join(hearing.text for hearing in recognise(samples)), Grammar(ROSTER))


@pytest.mark.parametrize("choice", VoiceChoice)
def test_the_speech_names_the_right_units(choice):
    if choice == VoiceChoice.AUTO:
        need(shutil.which("espeak-ng") or sys.platform != "linux", "espeak-ng, for the system's voice")
    synthesiser = Synthesiser(choice)
    assert named(synthesiser.speech(TEXT)) == ["Engine 61", "Ladder 7"]
    assert named(synthesiser.speech("No reply from Rescue 3.")) == ["Rescue 3"]
    assert synthesiser.uses_system == (choice == VoiceChoice.AUTO)


def test_a_system_voice_that_hangs_gives_way_to_the_embedded_one(monkeypatch):
    monkeypatch.setattr(synthesis, "SYSTEM_TIMEOUT", 0.001)
    synthesiser = Synthesiser()
    assert named(synthesiser.speech(TEXT)) == ["Engine 61", "Ladder 7"]
    assert not synthesiser.uses_system


def test_numbers_are_said_as_crews_say_them():
    assert speakable("Engine 131, Truck 1401, PAR 3") == "Engine one thirty one, Truck fourteen oh one, par three"
