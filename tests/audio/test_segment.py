import tracemalloc

import numpy as np
import pytest

from assistant.audio.decode import AudioFile, read_samples
from assistant.audio.segment import transmissions
from assistant.audio.sound import RATE, silence
from assistant.errors import InputError
from assistant.simulation.radio import CHANNELS, Channel, transmit, trim
from assistant.voice.embedded import synthesise
from tests.support import encode, radio, recognise, traffic

REPORT = "Engine 61, Division 1, PAR 3"


def cut(*pieces):
    return list(transmissions([np.concatenate(pieces).astype(np.float32)]))


def tone(hertz, seconds):
    return 0.9 * np.sin(2 * np.pi * hertz * np.arange(int(seconds * RATE)) / RATE)


def hiss(seconds, level):
    return level * np.random.default_rng(0).standard_normal(int(seconds * RATE))


def test_radios_thirty_decibels_apart_and_a_single_word():
    found = cut(
        silence(1), radio(REPORT), silence(0.6), radio("PAR") / 32, silence(0.6), radio(REPORT) / 32, silence(1)
    )
    assert [round(t.end - t.start) > 1 for t in found] == [True, False, True]


@pytest.mark.parametrize("channel", ["analog", "p25"])
def test_a_pause_inside_a_reply_does_not_split_it(channel):
    speech = np.concatenate([trim(synthesise("Engine sixty one,")), silence(1.0), trim(synthesise("par three."))])
    assert len(cut(silence(1), transmit(speech, CHANNELS[channel], np.random.default_rng(1)), silence(2))) == 1


@pytest.mark.parametrize("channel", [CHANNELS["analog"], Channel(15, ("rain",), digital=True), CHANNELS["harsh"]])
def test_a_reply_close_behind_another_is_parted_from_it_but_a_dropout_parts_nothing(channel):
    """Only a steady carrier shows when it drops. A sounding alarm does not."""
    spoken = (trim(synthesise(text)) for text in ("Engine sixty one, division one, par three.", "Ladder seven."))
    first, second = (transmit(speech, channel, np.random.default_rng(0)) for speech in spoken)
    assert len(cut(silence(1), first, silence(0.5), second, silence(2))) == 2
    for at in range(RATE // 2, len(first) - RATE // 2, RATE // 5):
        assert len(cut(silence(1), first[:at], silence(0.18), first[at + round(0.18 * RATE) :], silence(2))) == 1


def test_all_that_comes_while_the_radio_is_keyed_is_kept():
    """Words under the noise do not pass for speech, but the recogniser may find them."""
    speech = np.concatenate([trim(synthesise("Engine sixty one, par three.")), silence(0.9)])
    keyed = transmit(speech, CHANNELS["analog"], np.random.default_rng(1))
    (found,) = cut(silence(1), keyed, silence(2))
    assert found.start - found.lead + len(found.samples) / RATE == pytest.approx(1 + len(keyed) / RATE, abs=0.06)


def test_tones_and_squelch_tails_are_not_speech():
    assert cut(silence(1), tone(600.9, 1), tone(1153.4, 3), silence(2), hiss(0.2, 0.3), silence(2), hiss(5, 0.01)) == []


def test_loud_tones_bursts_and_static_do_not_drown_quiet_speech():
    burst = 0.9 * np.sin(
        2 * np.pi * np.cumsum(np.repeat(np.random.default_rng(0).choice([1200, 1800], 208), 13)) / RATE
    )
    for before in (tone(1000, 2), burst, hiss(0.5, 0.3)):
        heard = recognise(
            np.concatenate([silence(1), before, radio(REPORT) / 20, hiss(0.2, 0.3), silence(1)]).astype(np.float32)
        )
        assert [(h.verdict, h.message.unit, h.message.count) for h in heard] == [("sure", "Engine 61", 3)]


def test_the_size_of_the_blocks_makes_no_difference():
    sound = traffic(REPORT, "PAR")
    assert [(t.start, t.end) for t in transmissions(np.array_split(sound, 301))] == [
        (t.start, t.end) for t in cut(sound)
    ]


def test_memory_does_not_grow_with_length(tmp_path):
    def peak(repeats):
        path = encode(tmp_path / f"{repeats}.wav", np.tile(traffic(REPORT), repeats))
        tracemalloc.start()
        with AudioFile(path) as audio:
            assert sum(1 for _ in transmissions(audio.blocks())) == repeats
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(30) < 1.5 * peak(4)


@pytest.mark.parametrize(
    ("name", "codec", "rate"),
    [
        ("a.WAV", "pcm_mulaw", 8000),
        ("a.wav", "pcm_alaw", 8000),
        ("a.wav", "adpcm_ima_wav", 8000),
        ("a.wav", "adpcm_ms", 11025),
        ("a.wav", "pcm_f32le", 96000),
        ("a.flac", "flac", 44100),
        ("a.mp3", "libmp3lame", 22050),
        ("a.m4a", "aac", 16000),
        ("a.ogg", "libopus", 48000),
    ],
)
def test_formats_with_speech_on_one_side(tmp_path, name, codec, rate):
    sound = traffic(REPORT, gap=0.5)
    heard = recognise(read_samples(encode(tmp_path / name, np.stack([0 * sound, sound]), codec, rate)))
    assert [(h.verdict, h.message.unit, h.message.count) for h in heard] == [("sure", "Engine 61", 3)]


def test_channels_in_opposite_phase_and_a_header_that_promises_too_much(tmp_path):
    sound = traffic(REPORT, REPORT)
    path = encode(tmp_path / "a.wav", np.stack([sound, -sound]))
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2 + 1])
    assert len(cut(read_samples(path))) == 1


@pytest.mark.parametrize("content", [b"", b"not audio", b"#EXTM3U\n#EXTINF:1,\nother.wav\n"])
def test_what_is_not_audio_is_named(tmp_path, content):
    (tmp_path / "bad.wav").write_bytes(content)
    with pytest.raises(InputError, match=r"bad\.wav"):
        read_samples(tmp_path / "bad.wav")
