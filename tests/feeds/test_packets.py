"""Packet feeds on loopback, as far as the transmissions that they hand over."""

import struct
import time
from contextlib import contextmanager

import numpy as np
import pytest

from assistant.audio.sound import RATE, resample, silence
from assistant.errors import InputError
from assistant.feeds.address import parse
from assistant.feeds.rtp import Rtp
from assistant.live.clock import Clock
from assistant.live.sources import open_feed
from tests.feeds.senders import HOST, free_port, plain, rtp, send, simplestream
from tests.support import radio, traffic, wait_for

WORDS = "Engine 61, PAR 3"


@contextmanager
def receiving(kind, query=""):
    heard, port, clock = [], free_port(), Clock(100)
    feed = open_feed(parse(f"{kind}://{HOST}:{port}?{query}"), clock, lambda _, said: heard.append(said))
    feed.start()
    try:
        yield port, feed, heard, clock
    finally:
        feed.stop()


def faults(feed):
    return " ".join(filter(None, feed.faults().values()))


def floats(samples):
    return [part.astype("<f4").tobytes() for part in np.array_split(resample(samples, RATE, 8000), 20)]


def with_talkgroup(samples):
    return [struct.pack("<I", 4107) + packet for packet in plain(samples)]


@pytest.mark.parametrize(
    ("kind", "pack", "words"),
    [
        ("udp", rtp, "is RTP"),
        ("udp", simplestream, "simplestream"),
        ("udp", floats, "floating point"),
        ("udp", with_talkgroup, "begins with a talkgroup"),
        ("rtp", simplestream, "not RTP"),
        ("simplestream", plain, "no JSON"),
    ],
)
def test_a_wrong_layout_is_named(kind, pack, words):
    with receiving(kind) as (port, feed, _, _):
        send(port, pack(radio(WORDS)), speed=20)
        wait_for(lambda: words in faults(feed), 10)


def test_only_the_chosen_talkgroup_and_sender_are_heard_and_a_late_id_is_the_speakers():
    ours = simplestream(radio(WORDS), source=700)[:30] + simplestream(radio(WORDS), source=701)[30:]
    theirs = simplestream(radio("Ladder 7, PAR 4"), talkgroup=9)
    with receiving("simplestream", "talkgroup=4107") as (port, feed, heard, _):
        send(port, [[one, other] for one, other in zip(ours, theirs * 2, strict=False)], speed=4)
        (said,) = wait_for(lambda: heard)
        assert (said.radio_id, said.damage, faults(feed)) == ("701", None, "")
    with receiving("simplestream") as (port, feed, heard, _):
        send(port, [[one, other] for one, other in zip(ours, theirs * 2, strict=False)], speed=4)
        assert wait_for(lambda: heard)[0].damage
        assert "several talkgroups" in faults(feed)
    with receiving("udp", "sender=127.0.0.2") as (port, feed, heard, _):
        send(port, plain(radio(WORDS)), speed=20)
        time.sleep(0.3)
        assert not feed.contacted


@pytest.mark.parametrize(("kind", "pack"), [("rtp", rtp), ("udp", plain)])
def test_a_hole_that_could_hide_a_digit_casts_doubt(kind, pack):
    slots = pack(radio(WORDS))
    slots[30:44] = [[]] * 14
    with receiving(kind) as (port, _, heard, _):
        send(port, slots)
        said = wait_for(lambda: heard)[0]
    assert said.damage or said.cut_end


def test_rtp_is_put_back_in_order_and_repeats_are_dropped():
    packets, layout = rtp(radio(WORDS), "pcm_alaw"), Rtp(parse(f"rtp://{HOST}:1"))
    mixed = [packets[0], *(packet for at in range(1, 41, 2) for packet in (packets[at + 1], packets[at], packets[at]))]
    chunks = [chunk for packet in mixed + packets[:41] for chunk in layout.read(packet, 0.0)]
    in_order = Rtp(parse(f"rtp://{HOST}:1"))
    assert [c.pcm for c in chunks] == [chunk.pcm for packet in packets[:41] for chunk in in_order.read(packet, 0.0)]
    assert sum(chunk.seconds for chunk in chunks) == pytest.approx(0.82)


def test_speech_that_comes_after_what_followed_it_is_kept_for_its_bad_news():
    packets = rtp(traffic("Mayday, mayday, mayday", gap=0.4))
    with receiving("rtp") as (port, _, heard, _):
        send(port, [*packets[:10], *packets[-10:], *[[]] * 60, *packets[10:-10]], speed=4)
        assert wait_for(lambda: heard)[0].set_aside == "it arrived out of its turn"


def test_speech_that_comes_all_at_once_was_spoken_before_it_came():
    with receiving("udp") as (port, _, heard, clock):
        arrived = clock.now()
        send(port, plain(radio(WORDS)), speed=50)
        assert wait_for(lambda: heard)[0].start < arrived


def test_a_squelched_feed_is_not_dead_but_a_steady_one_that_stops_is(monkeypatch):
    with receiving("udp") as (port, squelched, heard, _), receiving("udp") as (other_port, steady, _, _):
        send(port, plain(radio(WORDS)), speed=10)
        send(other_port, plain(silence(6)), speed=40)
        wait_for(lambda: "Nothing is coming" in faults(steady))
        assert (len(heard), faults(squelched)) == (1, "")
        monkeypatch.setattr("assistant.live.network_feed.DEAD_SECONDS", 1)
        assert "Nothing is coming" in faults(squelched)


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("udp://:5000", "an address"),
        ("tcp://127.0.0.1:5000", "kinds are"),
        ("udp://127.0.0.1:99999", "cannot be read"),
        ("udp://scanner.example:5000", "not an IP address"),
        ("rdio://0.0.0.0:3000", "need a key"),
        ("rtp://127.0.0.1:5000?talkgroup=1", "no use for 'talkgroup'"),
        ("udp://127.0.0.1:5000?rate=8", "in hertz"),
    ],
)
def test_an_address_that_cannot_work_is_refused_with_the_cause(url, words):
    with pytest.raises(InputError, match=words):
        parse(url)
