"""What a packet layout makes of its packets."""

from dataclasses import dataclass

from assistant.feeds.address import Address

SQUELCH_GAP = 0.35
"""Seconds without a packet that end a transmission."""
_LONGEST_STRETCH, _OVERLAP, _MOST_STREAMS = 10.0, 1.5, 16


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
    set_aside: str | None = None
    """It is a whole stretch with no place in the stream, for this reason."""

    @property
    def seconds(self) -> float:
        return len(self.pcm) / 2 / self.rate


def is_varied(pcm: bytes) -> bool:
    """Such sound never comes twice by chance, as silence does."""
    return len(set(pcm)) > 32


class Sidelines:
    """Streams that run beside the one being followed, gathered to be searched for bad news."""

    def __init__(self, why: str) -> None:
        self._why = why
        self._streams: dict[object, tuple[Chunk, float]] = {}

    def __contains__(self, stream: object) -> bool:
        return stream in self._streams

    def add(self, stream: object, pcm: bytes, rate: int, now: float) -> None:
        if stream in self._streams or len(self._streams) < _MOST_STREAMS:
            so_far = self._streams[stream][0].pcm if stream in self._streams else b""
            self._streams[stream] = Chunk(so_far + pcm, rate, set_aside=self._why), now

    def due(self, now: float) -> list[Chunk]:
        stretches = []
        for stream, (stretch, last) in list(self._streams.items()):
            if now - last > SQUELCH_GAP or stretch.seconds > _LONGEST_STRETCH:
                stretches.append(self._streams.pop(stream)[0])
                if now - last <= SQUELCH_GAP:  # the overlap keeps whole a word that straddles the cut
                    self.add(stream, stretch.pcm[-2 * int(_OVERLAP * stretch.rate) :], stretch.rate, last)
        return stretches


class Layout:
    counts_packets = False
    """Whether it can tell for itself that one was lost."""
    keeps_time = False
    """Whether the sender's clock has been seen to run on through a silence, so that any `delay` is real."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.fault: str | None = None
        """Why the sound that it gives must not be trusted."""

    def read(self, packet: bytes, now: float) -> list[Chunk]:
        """Raises WrongLayoutError."""
        raise NotImplementedError

    def held(self, now: float) -> list[Chunk]:
        """What has waited long enough."""
        return []
