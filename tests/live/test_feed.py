import numpy as np

from assistant.audio.sound import to_pcm
from assistant.live.clock import Clock, uptime
from assistant.live.feed import Feed
from tests.support import traffic


def test_an_overflow_is_a_fault_and_marks_only_the_transmission_it_fell_in():
    found = []
    feed = Feed("radio", Clock(), lambda feed, transmission: found.append(transmission))
    blocks = np.array_split(traffic("Engine 61, PAR 3", "Ladder 7, PAR 4"), 100)
    for index, block in enumerate(blocks):
        feed.take(to_pcm(block), overflowed=index == 25)
    assert [bool(transmission.damage) for transmission in found] == [True, False]
    assert "was lost" in feed.faults()["overflow"]


def test_pieces_that_end_in_half_a_sample_give_the_same_sound():
    def heard(size):
        found = []
        feed = Feed("radio", Clock(), lambda feed, transmission: found.append(transmission.samples))
        for at in range(0, len(pcm), size):
            feed.take(pcm[at : at + 1])
            feed.take(pcm[at + 1 : at + size])
        return found

    pcm = to_pcm(traffic("Engine 61, PAR 3"))
    (odd,), (whole,) = heard(641), heard(len(pcm))
    assert np.array_equal(odd, whole)


def test_words_from_before_and_after_a_sleep_are_not_joined_into_a_report(monkeypatch):
    found, pcm = [], to_pcm(traffic("Engine 61, Division 1, PAR 3"))
    feed = Feed("radio", Clock(), lambda feed, transmission: found.append(transmission))
    feed.take(pcm[: len(pcm) // 4 * 2])
    monkeypatch.setattr("assistant.live.feed.uptime", lambda: uptime() + 600)
    feed.take(pcm[len(pcm) // 4 * 2 :])
    assert (found[0].damage, len(found)) == ("the computer slept during it", 2)
