"""Sound from plain UDP, and from trunk-recorder's simplestream."""

import json
from collections import deque
from itertools import pairwise

import numpy as np

from assistant.feeds.address import Address, WrongLayoutError
from assistant.feeds.chunks import Chunk, Layout, Sidelines, is_varied

SEVERAL_TALKGROUPS = "The feed carries several talkgroups. I will clear nobody until you choose one."
_SNIFFED, _PATIENCE_SECONDS = 6, 60.0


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
        if packet in self._recent and is_varied(packet):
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
        self._others = Sidelines("it is on another talkgroup")
        self._others_since: float | None = None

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
            if self.address.talkgroup:
                self._suspect_the_choice(talkgroup, now)
            elif not patched:
                self.fault = SEVERAL_TALKGROUPS
                self._others.add(talkgroup, pcm, rate, now)
            return []
        self.fault = None if self.address.talkgroup else self.fault
        repeated, self._last = pcm == self._last and is_varied(pcm), pcm
        return [] if repeated else [Chunk(pcm, rate, str(source) if source > 0 else None)]

    def held(self, now: float) -> list[Chunk]:
        return self._others.due(now)

    def _suspect_the_choice(self, other: str, now: float) -> None:
        self._others_since = now if self._others_since is None else self._others_since
        if not self._last and not self.fault and now - self._others_since > _PATIENCE_SECONDS:
            self.fault = f"Nothing has come on talkgroup {self._talkgroup}, though it has on {other[:10]}. Check it."
