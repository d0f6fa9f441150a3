"""One keying of a radio."""

from dataclasses import dataclass

from assistant.audio.sound import Samples


@dataclass(frozen=True)
class Transmission:
    samples: Samples
    """The speech with a little of what surrounds it."""
    start: float
    end: float
    """Seconds from the start of the source, at the edges of the speech."""
    cut_start: bool = False
    cut_end: bool = False
    """The audio begins or stops in mid-speech."""
    damage: str | None = None
    """Why the samples cannot be trusted, such as an overflow."""
    radio_id: str | None = None
    source: str | None = None
    emergency: bool = False
    """The recorder saw a radio's emergency button."""
    clock_error: float = 0.0
    """Seconds by which its recorder's time may be out."""
    onset: float = 1.0
    """Seconds of sound before the first loud speech."""
    lead: float = 0.0
    """Seconds of `samples` that come before `start`."""
