import numpy as np
import pytest

from assistant.audio.segment import transmissions
from assistant.audio.sound import RATE, rms, silence
from assistant.grammar.lexicon import Grammar
from assistant.hearing.engine import EngineChoice
from assistant.hearing.listener import understand
from assistant.hearing.pool import read_all
from assistant.live.echo import OwnSpeech, hear_despite
from assistant.simulation.radio import CHANNELS, transmit
from assistant.voice.synthesis import Synthesiser, VoiceChoice
from tests.support import ROSTER, radio

GRAMMAR = Grammar(ROSTER)
SUMMARY = "Engine 14 is short 1. Still unreported: Engine 61 and Rescue 3."
MAYDAY = "Mayday. Engine 14. Last known location: Division 2."


def hear(transmission):
    return understand(*next(read_all([transmission], EngineChoice(), GRAMMAR)), GRAMMAR)


def room(own):
    response = np.random.default_rng(0).standard_normal(1200) * np.exp(-np.arange(1200) / 250) * 0.05
    response[0] = 1
    return np.tanh(np.convolve(own, response) * 0.6).astype(np.float32) / 2


def heard_while_saying(text, other=None, at=0.5, path=room, level=1.0):
    own = Synthesiser(VoiceChoice.EMBEDDED).speech(text)
    leak = path(own)
    sound = np.concatenate([silence(0.3), leak, silence(8)])
    if other:
        start = int(at * RATE) if at >= 0 else len(leak) + RATE // 2
        sound[start : start + len(radio(other))] += radio(other) * level * (rms(leak) or 0.1) / rms(radio(other))
    found = [
        h
        for transmission in transmissions([sound])
        for h in hear_despite(transmission, [OwnSpeech(0, own, text)], hear)[0]
    ]
    return [(h.message.kind, h.message.unit, h.verdict) for h in found if h.verdict != "ignored"]


@pytest.mark.parametrize("text", [SUMMARY, MAYDAY, "Evacuation ordered.", "Engine 61 has PAR."])
@pytest.mark.parametrize("path", [room, lambda own: transmit(own, CHANNELS["p25"], np.random.default_rng(0))])
def test_its_own_voice_changes_nothing(text, path):
    assert heard_while_saying(text, path=path) == []


@pytest.mark.parametrize(("text", "level"), [(SUMMARY, 1), (SUMMARY, 0.3), (MAYDAY, 1)])
def test_a_mayday_spoken_over_it_is_caught(text, level):
    assert [found[:2] for found in heard_while_saying(text, "Mayday, mayday, Ladder 7", level=level)] == [
        ("mayday", "Ladder 7")
    ]


def test_a_report_over_it_is_unsure_and_one_just_after_it_counts():
    assert heard_while_saying(SUMMARY, "Ladder 7, roof, PAR 4") == [("par_report", "Ladder 7", "unsure")]
    assert heard_while_saying(SUMMARY, "Ladder 7, roof, PAR 4", at=-1) == [("par_report", "Ladder 7", "sure")]


def test_with_a_headset_a_report_during_it_counts():
    assert heard_while_saying(SUMMARY, "Engine 61 has PAR", path=np.zeros_like) == [("par_report", "Engine 61", "sure")]
