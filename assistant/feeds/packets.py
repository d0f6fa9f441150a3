"""Sound from plain UDP, and from trunk-recorder's simplestream."""

import json
from collections import deque
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from assistant.feeds.address import Address, WrongLayoutError

_SNIFFED = 6


@dataclass(frozen=True)
class Chunk:
    pcm: bytes
    """16-bit little-endian mono. Empty where the sender has marked the end of a transmission."""
    rate: int
    radio_id: str | None = None
    lost: bool = False
    """It stands in for sound that never came."""
    delay: float = 0.0
    """Seconds by which the sender's own clock shows it to have been held up."""
    out_of_turn: bool = False
    """A whole stretch that came after what followed it."""

    @property
    def seconds(self) -> float:
        return len(self.pcm) / 2 / self.rate


class Layout:
    counts_packets = False
    """Whether it can tell for itself that one was lost."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.fault: str | None = None
        """Why the sound that it gives must not be trusted."""

    def read(self, packet: bytes, now: float) -> list[Chunk]:
        """Raises WrongLayoutError."""
        raise NotImplementedError

    def held(self, now: float) -> list[Chunk]:
        """What has waited long enough for a packet before it."""
        return []


def is_simplestream(packet: bytes) -> bool:
    return packet[4:6] == b'{"' and b'"talkgroup"' in packet[:2000]


def _is_rtp(packets: deque[bytes]) -> bool:
    numbers = [int.from_bytes(packet[2:4]) for packet in packets]
    in_step = sum(after - before == 1 for before, after in pairwise(numbers)) >= len(packets) - 2
    return in_step and all(packet[0] >> 6 == 2 and packet[8:12] == packets[0][8:12] for packet in packets)


def _is_floating_point(packet: bytes) -> bool:
    """Two 16-bit samples seldom make a number of ordinary size."""
    with np.errstate(invalid="ignore"):
        sizes = np.abs(np.frombuffer(packet[: len(packet) // 4 * 4], "<f4"))
        return len(sizes) >= 20 and bool(np.all(sizes < 40_000) and np.mean(sizes > 1e-6) > 0.95)


class Plain(Layout):
    def __init__(self, address: Address) -> None:
        super().__init__(address)
        self._recent: deque[bytes] = deque(maxlen=_SNIFFED)

    def read(self, packet: bytes, now: float) -> list[Chunk]:
        if len(packet) <= 2:  # OP25's flag
            return [Chunk(b"", self.address.rate)]
        if is_simplestream(packet):
            raise WrongLayoutError("The feed is trunk-recorder's simplestream. Take it as simplestream.")
        if packet in self._recent and len(set(packet)) > 32:
            return []
        self._recent.append(packet)
        if len(set(self._recent)) == _SNIFFED:
            self._sniff()
        if len(packet) % 2:
            raise WrongLayoutError("The feed's packets are not 16-bit sound.")
        return [Chunk(packet, self.address.rate)]

    def _sniff(self) -> None:
        if _is_rtp(self._recent):
            raise WrongLayoutError("The feed is RTP. Take it as RTP.")
        if all(map(_is_floating_point, self._recent)):
            raise WrongLayoutError("The feed's sound is floating point. Have it sent as 16-bit.")
        heads = {packet[:4] for packet in self._recent}
        numbered = len(heads) == 1 and 16 < int.from_bytes(heads.pop(), "little") < 65535
        self.fault = "Each packet of the feed begins with a talkgroup. Send it as simplestream." if numbered else None


class SimpleStream(Layout):
    def __init__(self, address: Address) -> None:
        super().__init__(address)
        self._talkgroup, self._last = address.talkgroup, b""

    def read(self, packet: bytes, now: float) -> list[Chunk]:
        try:
            # Some builds send a wrong length, so the JSON is left to show its own end.
            head, end = json.JSONDecoder().raw_decode(packet[4:].decode("latin-1"))
            talkgroup, source = str(head["talkgroup"]), int(head.get("src") or 0)
            rate = int(head.get("audio_sample_rate") or self.address.rate)
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
            raise WrongLayoutError("The feed's packets hold no JSON. Set send JSON in trunk-recorder.") from error
        pcm = packet[4 + end :]
        if head.get("event", "audio") != "audio" or not pcm:
            return []
        if len(pcm) % 2 or not 4000 <= rate <= 48_000:
            raise WrongLayoutError("The feed's packets are not 16-bit sound.")
        self._talkgroup = self._talkgroup or talkgroup
        if talkgroup != self._talkgroup:
            patched = self._talkgroup in json.dumps(head.get("patched_talkgroups")).strip("[]").split(", ")
            self.fault = self.fault or (None if self.address.talkgroup or patched else SEVERAL_TALKGROUPS)
            return []
        repeated, self._last = pcm == self._last and len(set(pcm)) > 32, pcm
        return [] if repeated else [Chunk(pcm, rate, str(source) if source > 0 else None)]


SEVERAL_TALKGROUPS = "The feed carries several talkgroups. I will clear nobody until you choose one."
