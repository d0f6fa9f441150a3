"""One keying of a radio."""

from dataclasses import dataclass

from assistant.audio.sound import Samples, silence

LATE_ID = 1.5
"""Seconds after key-up by which a recorder has learnt the radio's ID. An earlier change is no new speaker."""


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
    """Decimal, or for MDC-1200 hex after `0x`."""
    source: str | None = None
    emergency: bool = False
    """A radio's emergency button was pressed. With no speech, `samples` is empty."""
    set_aside: str | None = None
    """Why it cannot be placed in the traffic, and so is only searched for bad news."""
    repeated: bool = False
    """The very same sound has come before."""
    side: int | None = None
    """Of a stereo file that holds two radio channels."""
    clock_error: float = 0.0
    """Seconds by which its recorder's time may be out."""
    onset: float = 1.0
    """Seconds of sound before the first loud speech."""
    lead: float = 0.0
    """Seconds of `samples` that come before `start`."""


def emergency_button(at: float, radio_id: str | None) -> Transmission:
    return Transmission(silence(0), round(at, 2), round(at, 2), radio_id=radio_id, emergency=True)
