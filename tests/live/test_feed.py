import numpy as np

from assistant.audio.sound import to_pcm
from assistant.live.clock import Clock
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
