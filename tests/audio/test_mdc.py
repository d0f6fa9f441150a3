import numpy as np
import pytest

from assistant.audio.mdc import Decoder, checksum
from assistant.audio.segment import transmissions
from assistant.audio.sound import RATE, resample, silence
from tests.feeds.senders import mdc
from tests.support import radio, recognise, traffic


def read(samples, block=RATE):
    decoder, samples = Decoder(), np.concatenate([silence(0.1), samples, silence(0.1)]).astype(np.float32)
    bursts = [burst for at in range(0, len(samples), block) for burst in decoder.feed(samples[at : at + block])]
    return [(burst.kind, burst.radio_id) for burst in bursts]


def test_the_check_is_that_of_bursts_from_real_radios():
    assert [checksum(bytes.fromhex(block)).hex() for block in ("01801234", "01001828")] == ["2e3e", "5f15"]


@pytest.mark.parametrize("seed", range(12))
def test_a_burst_is_read_in_noise_either_way_up_with_a_poor_clock_in_blocks_of_any_size(seed):
    random = np.random.default_rng(seed)
    radio_id, (operation, argument, kind) = (
        int(random.integers(1, 0xFFFF)),
        [(1, 0x80, "before"), (1, 0, "after"), (0, 0x81, "emergency")][seed % 3],
    )
    burst = resample(mdc(operation, argument, radio_id), RATE, RATE + random.uniform(-8, 8)) * random.choice([-1, 0.05])
    noisy = burst + random.normal(0, burst.std() / 2, len(burst))
    assert read(noisy, int(random.integers(50, 5000))) == [(kind, f"0x{radio_id:04X}")]


def test_a_broken_burst_a_call_to_another_radio_and_speech_give_nothing():
    broken = mdc(0, 0x80, 0x1234)
    broken[1500:2200] = broken[1500:2200][::-1]
    assert read(np.concatenate([broken, mdc(0x63, 0x85, 0x1234), mdc(0x20, 0, 0x1234), traffic("Engine 61")])) == []


def test_ids_go_to_the_speech_that_they_follow_or_lead_even_with_no_gap_between_speakers():
    first, second, third = radio("Engine 61, PAR 3"), radio("Ladder 7, PAR 4"), radio("Rescue 3, PAR 2")
    sound = np.concatenate([first, mdc(1, 0, 0x1B59), mdc(1, 0x80, 0x7007), second, silence(2), third])
    rows = [hearing.to_json() for hearing in recognise(sound)]
    assert [(row["unit"], row["verdict"], row["radio_id"]) for row in rows] == [
        ("Engine 61", "sure", "7001"),
        ("Ladder 7", "sure", str(0x7007)),
        ("Rescue 3", "sure", None),
    ]


def test_an_id_with_no_speech_is_not_given_to_the_next_speaker():
    (said,) = transmissions([np.concatenate([mdc(1, 0x80, 0x7007), silence(3), radio("Engine 61, PAR 3")])])
    assert said.radio_id is None
