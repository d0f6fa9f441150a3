import numpy as np
import pytest

from assistant.audio.sound import to_pcm
from assistant.live.clock import Clock, uptime
from assistant.live.feed import Feed
from tests.support import traffic


@pytest.fixture
def feeding():
    """Makes a feed, and the list that its transmissions go to."""
    feeds = []

    def make():
        found = []
        feeds.append(Feed("radio", Clock(), lambda feed, transmission: found.append(transmission)))
        return feeds[-1], found

    yield make
    for feed in feeds:
        feed.stop()


def test_an_overflow_is_a_fault_and_marks_only_the_transmission_it_fell_in(feeding):
    feed, found = feeding()
    blocks = np.array_split(traffic("Engine 61, PAR 3", "Ladder 7, PAR 4"), 100)
    for index, block in enumerate(blocks):
        feed.take(to_pcm(block), overflowed=index == 25)
    assert [bool(transmission.damage) for transmission in found] == [True, False]
    assert "was lost" in feed.faults()["overflow"]


def test_pieces_that_end_in_half_a_sample_give_the_same_sound(feeding):
    def heard(size):
        feed, found = feeding()
        for at in range(0, len(pcm), size):
            feed.take(pcm[at : at + 1])
            feed.take(pcm[at + 1 : at + size])
        return [transmission.samples for transmission in found]

    pcm = to_pcm(traffic("Engine 61, PAR 3"))
    (odd,), (whole,) = heard(641), heard(len(pcm))
    assert np.array_equal(odd, whole)


def test_words_from_before_and_after_a_sleep_are_not_joined_into_a_report(feeding, monkeypatch):
    (feed, found), pcm = feeding(), to_pcm(traffic("Engine 61, Division 1, PAR 3"))
    feed.take(pcm[: len(pcm) // 4 * 2])
    monkeypatch.setattr("assistant.live.feed.uptime", lambda: uptime() + 600)
    feed.take(pcm[len(pcm) // 4 * 2 :])
    assert (found[0].damage, len(found)) == ("the computer slept during it", 2)
