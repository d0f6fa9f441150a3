"""Where in time an uploaded call is put."""

import socket
import time

import numpy as np
import pytest

from assistant.audio.sound import RATE, silence
from tests.feeds.senders import upload
from tests.feeds.test_packets import faults, receiving
from tests.support import encode, radio

REPLY = "Engine 61, PAR 3"


@pytest.fixture
def feed(tmp_path):
    with receiving("rdio", kind_of_socket=socket.SOCK_STREAM) as (port, receiver, heard, _):

        def call(sound, age, **fields):
            path = encode(tmp_path / "call.wav", sound)
            assert upload(port, path, talkgroup=1, timestamp=int(1000 * (time.time() - age)), **fields)[0] == 200
            return heard

        yield call, receiver


def test_another_sites_copy_of_a_call_is_put_when_it_was_spoken(feed):
    call, _ = feed
    sound, began = np.concatenate([radio(REPLY), silence(10)]), time.time() - 15
    call(sound, time.time() - began)
    first, copy = call(sound * 0.9, time.time() - began)
    assert copy.start == pytest.approx(first.start, abs=0.5)


def test_old_audio_at_an_uploads_head_is_set_aside(feed):
    call, _ = feed
    sound = np.concatenate([radio("Ladder 7, PAR 4"), silence(2), radio(REPLY)])
    heard = call(sound, 5, frequencies=f'[{{"freq":852462500,"pos":0,"len":{len(radio(REPLY)) / RATE}}}]')
    assert [said.set_aside for said in heard] == ["it is left from an earlier call", None]


def test_a_senders_clock_is_trusted_again_once_it_has_been_set(feed):
    call, receiver = feed
    call(radio(REPLY), -120)
    assert "ahead" in faults(receiver)
    for age in (14, 10, 6):
        heard = call(radio(REPLY), age)
    assert (heard[-1].set_aside, faults(receiver)) == (None, "")
