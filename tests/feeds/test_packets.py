"""Packet feeds on loopback, as far as the transmissions that they hand over."""

import socket
import struct
import time
from contextlib import contextmanager

import numpy as np
import pytest

from assistant.audio.sound import RATE, resample, silence
from assistant.errors import InputError
from assistant.feeds.address import parse
from assistant.feeds.packets import SimpleStream
from assistant.feeds.rtp import Rtp
from assistant.grammar.lexicon import grammar_for
from assistant.hearing.engine import EngineChoice
from assistant.hearing.listener import understand
from assistant.hearing.pool import read_all
from assistant.live.clock import Clock
from assistant.live.sources import open_feed
from tests.feeds.senders import HOST, free_port, plain, rtp, send, simplestream
from tests.support import ROSTER, radio, traffic, wait_for

WORDS = "Engine 61, PAR 3"


@contextmanager
def receiving(kind, query="", kind_of_socket=socket.SOCK_DGRAM):
    heard, port, clock = [], free_port(kind_of_socket), Clock(100)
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
        wait_for(lambda: len(heard) > 1)
        assert {said.damage or said.set_aside for said in heard} == {
            "the feed is at fault",
            "it is on another talkgroup",
        }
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


def test_a_busy_neighbouring_talkgroup_does_not_hold_up_a_transmission():
    ours, theirs = simplestream(radio(WORDS)), simplestream(radio("Ladder 7, PAR 4"), talkgroup=9)
    with receiving("simplestream", "talkgroup=4107") as (port, _, heard, _):
        send(port, ours, speed=10)
        wait_for(lambda: send(port, theirs[:10], speed=4) or heard, 10)


def test_a_talkgroup_that_never_comes_is_named():
    layout, packet = SimpleStream(parse(f"simplestream://{HOST}:1?talkgroup=4170")), simplestream(radio(WORDS))[20]
    layout.read(packet, 0), layout.read(packet, 61)
    assert "talkgroup 4170" in layout.fault
    layout.read(simplestream(radio(WORDS), talkgroup=4170)[20], 62)
    assert not layout.fault


def stamped(packets, number, stamp, source=1):
    return [
        struct.pack(">BBHII", 128, 0, number + at, stamp + 160 * at, source) + p[12:] for at, p in enumerate(packets)
    ]


def test_a_second_rtp_source_is_kept_apart_and_searched():
    packets, layout = rtp(radio(WORDS))[:50], Rtp(parse(f"rtp://{HOST}:1"))
    both = zip(stamped(packets, 0, 0), stamped(packets, 900, 0, source=2), strict=True)
    chunks = [chunk for pair in both for packet in pair for chunk in layout.read(packet, 0.0)] + layout.held(1.0)
    assert [sum(c.seconds for c in chunks if bool(c.set_aside) == aside) for aside in (False, True)] == pytest.approx(
        [1, 1]
    )


def test_rtp_from_before_what_has_been_heard_is_doubted():
    packets = rtp(radio(WORDS))
    with receiving("rtp") as (port, _, heard, _):
        send(port, stamped(packets, 1000, 800_000) + stamped(packets, 500, 8000), speed=20)
        wait_for(lambda: len(heard) == 2)
    assert [bool(said.damage) for said in heard] == [False, True]


@pytest.mark.parametrize(("kind", "pack"), [("simplestream", simplestream), ("udp", plain)])
def test_the_same_sound_sent_again_clears_nobody(kind, pack):
    with receiving(kind) as (port, _, heard, _):
        for count in (1, 2):
            send(port, pack(radio(WORDS)), speed=20)
            wait_for(lambda count=count: len(heard) == count)
    grammar = grammar_for(ROSTER)
    verdicts = [understand(*pair, grammar).verdict for pair in read_all(heard, EngineChoice(), grammar)]
    assert verdicts == ["sure", "unsure"]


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
        send(other_port, plain(radio(WORDS)), speed=10)
        wait_for(lambda: not faults(steady))
        time.sleep(3.2)
        assert faults(steady) == ""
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
        ("simplestream://127.0.0.1:5000?talkgroup=FG2", "by number"),
        ("udp://127.0.0.1:5000?rate=8", "in hertz"),
    ],
)
def test_an_address_that_cannot_work_is_refused_with_the_cause(url, words):
    with pytest.raises(InputError, match=words):
        parse(url)
