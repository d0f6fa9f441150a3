"""G.711 over RTP, put back in order, with what is lost marked."""

import struct
from collections import deque
from dataclasses import dataclass

import av

from assistant.feeds.address import Address, WrongLayoutError
from assistant.feeds.chunks import Chunk, Layout, Sidelines
from assistant.feeds.packets import is_simplestream

_RATE, _CODECS, _COMFORT_NOISE = 8000, {0: "pcm_mulaw", 8: "pcm_alaw"}, 13
_WAIT_SECONDS, _LONGEST_FILL, _SQUELCHED = 0.15, _RATE // 2, _RATE // 4
_REMEMBERED = 15_000
"""Packets: five minutes of them."""
_LEAST_LATE_STRETCH = 0.3


@dataclass(frozen=True)
class _Packet:
    stamp: int
    pcm: bytes
    arrived: float


def _payload(packet: bytes) -> bytes:
    start = 12 + 4 * (packet[0] & 15)
    if packet[0] & 16:
        start += 4 + 4 * int.from_bytes(packet[start + 2 : start + 4])
    return packet[start : len(packet) - (packet[-1] if packet[0] & 32 else 0)]


def _expand(codec: str, payload: bytes) -> bytes:
    decoder = av.CodecContext.create(codec, "r")
    assert isinstance(decoder, av.AudioCodecContext)
    decoder.sample_rate, decoder.layout = _RATE, "mono"
    return b"".join(frame.to_ndarray().astype("<i2").tobytes() for frame in decoder.decode(av.Packet(payload)))


def _nearest(value: int, to: int, bits: int) -> int:
    """Counters wrap round."""
    half = 1 << (bits - 1)
    return to + (value - to + half) % (2 * half) - half


class Rtp(Layout):
    counts_packets = True

    def __init__(self, address: Address) -> None:
        super().__init__(address)
        self._seen: deque[int] = deque(maxlen=_REMEMBERED)
        self._late: dict[int, _Packet] = {}
        self._waiting: dict[int, _Packet] = {}
        self._others, self._last_heard = Sidelines("another radio was talking"), float("-inf")
        self._begin(None, 0, 0)

    def _begin(self, source: int | None, number: int, stamp: int) -> None:
        self._source, self._next, self._stamp = source, number, stamp
        self.keeps_time = False
        self._missed: deque[range] = deque(maxlen=500)
        self._last_pcm, self._least_lag = b"", float("inf")

    def read(self, packet: bytes, now: float) -> list[Chunk]:
        if len(packet) < 12 or packet[0] >> 6 != 2 or is_simplestream(packet):
            kind = "simplestream" if is_simplestream(packet) else "plain UDP"
            raise WrongLayoutError(f"The feed is not RTP. It may be {kind}.")
        kind_of_payload, (number, stamp, source) = packet[1] & 127, struct.unpack_from(">HII", packet, 2)
        if 72 <= kind_of_payload <= 76 or hash(packet) in self._seen:  # RTCP, or a repeat
            return []
        if kind_of_payload not in (*_CODECS, _COMFORT_NOISE):
            raise WrongLayoutError(f"The feed is RTP of type {kind_of_payload}. Have it sent as G 7 1 1.")
        self._seen.append(hash(packet))
        codec, payload = _CODECS.get(kind_of_payload), _payload(packet)
        pcm, chunks = _expand(codec, payload) if codec and payload else b"", []
        if source in self._others or (source != self._source and now - self._last_heard < _WAIT_SECONDS):
            self._others.add(source, pcm, _RATE, now)
            return []
        number, self._last_heard = _nearest(number, self._next, 16), now
        if source == self._source and any(number in gap for gap in self._missed):
            self._late[number] = _Packet(stamp, pcm, now)
            return []
        if source != self._source or number < self._next - 10:
            chunks = [*self._release(float("inf")), Chunk(b"", _RATE)]
            if source == self._source:  # it has restarted, or else this is old sound
                chunks.append(Chunk(bytes(2 * _LONGEST_FILL), _RATE, lost=True))
            self._begin(source, number, stamp)
        if number >= self._next:
            self._waiting[number] = _Packet(stamp, pcm, now)
        return chunks + self.held(now)

    def held(self, now: float) -> list[Chunk]:
        chunks = self._release(now) + self._others.due(now)
        if self._late and now - next(reversed(self._late.values())).arrived > 2 * _WAIT_SECONDS:
            pcm = b"".join(self._late[at].pcm for at in sorted(self._late))
            stretch = Chunk(pcm, _RATE, set_aside="it arrived out of its turn")
            chunks += [stretch] if stretch.seconds >= _LEAST_LATE_STRETCH else []
            self._late = {}
        return chunks

    def _release(self, now: float) -> list[Chunk]:
        chunks = []
        while self._waiting:
            number = min(self._waiting)
            if number > self._next and now - self._waiting[number].arrived < _WAIT_SECONDS:
                break
            packet = self._waiting.pop(number)
            stamp = _nearest(packet.stamp, self._stamp, 32)
            if number > self._next:
                self._missed.append(range(self._next, number))
                chunks.append(self._fill(stamp - self._stamp, number - self._next))
            elif stamp - self._stamp > _SQUELCHED:
                self.keeps_time = True
                chunks.append(Chunk(b"", _RATE))
            lag = packet.arrived - stamp / _RATE
            self._least_lag = min(self._least_lag, lag)
            chunks.append(Chunk(packet.pcm, _RATE, delay=lag - self._least_lag))
            self._next, self._stamp, self._last_pcm = number + 1, stamp + len(packet.pcm) // 2, packet.pcm
        return chunks

    def _fill(self, samples: int, packets: int) -> Chunk:
        """The last 20 ms, played again, disturbs a word less than a hole would."""
        size = 2 * min(_LONGEST_FILL, max(samples, packets * 160))
        return Chunk(self._last_pcm[-320:].ljust(size, b"\0")[:size], _RATE, lost=True)
