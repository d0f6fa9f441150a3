"""Make a Transmission of the frames around some speech: what to keep, and whether its edges were cut."""

import numpy as np

from assistant.audio.frames import FRAME_SECONDS, HOP, SILENT_DB, Frame, frame_count
from assistant.audio.sound import RATE, Samples
from assistant.audio.transmission import Transmission

CARRIER_DB = 12.0
"""A keyed radio's noise stands at least this far above an idle channel."""
_NOISELESS_DB = 32.0
_EDGE_FRAMES = 4
"""Speech this near the edge of the sound may have been cut."""
_LEAST_SPEECH = 3
_SQUELCH_TONES, _SQUELCH_SHARE = (60.0, 256.0), 0.1
_OPENING = frame_count(8.1)


def shape(frames: list[Frame], at: float, continued: bool, continues: bool) -> Transmission | None:
    """`at` is the time of the first frame. None if nobody spoke."""
    spoken = [index for index, frame in enumerate(frames) if frame.speech]
    if len(spoken) < _LEAST_SPEECH or _is_only_tones(frames, spoken):
        return None
    loud, floor = _loudness(frames), floor_of(frames)
    quietest = max(min(floor - CARRIER_DB, loud - _NOISELESS_DB - 4), SILENT_DB)
    audible = [frame.speech or (frame.level > quietest and not frame.tone) for frame in frames]
    # What lies before a silence or a tone belongs to something else.
    gap = max((index for index in range(spoken[0] - 3) if not audible[index]), default=-1)
    heard = [index for index in range(gap + 1, len(audible)) if audible[index]]
    kept = frames[heard[0] : heard[-1] + 1]
    floor = min(floor, sorted(frame.level for frame in kept)[len(kept) // 10])
    edge, carrier = max(loud - 13, floor + 9), floor > loud - _NOISELESS_DB
    after_a_burst = heard[0] > 0 and frames[heard[0] - 1].tone and sum(f.level < edge for f in kept[:_EDGE_FRAMES]) >= 2
    return Transmission(
        samples=_without_squelch_tone(_level_out(kept, loud)),
        start=round(at + spoken[0] * FRAME_SECONDS, 2),
        end=round(at + (spoken[-1] + 1) * FRAME_SECONDS, 2),
        cut_start=continued or (_starts_in_speech(kept, edge, carrier) and not after_a_burst),
        cut_end=continues or _stops_in_speech(kept, edge, carrier),
        onset=next((index for index, frame in enumerate(kept) if frame.level > edge), 0) * FRAME_SECONDS,
        lead=(spoken[0] - heard[0]) * FRAME_SECONDS,
    )


def _loudness(frames: list[Frame]) -> float:
    return float(np.percentile([frame.level for frame in frames if frame.speech], 80))


def floor_of(frames: list[Frame]) -> float:
    """The level between the words: the carrier's noise, if there is any."""
    spoken = [index for index, frame in enumerate(frames) if frame.speech] or [0]
    levels = sorted(frame.level for frame in frames[spoken[0] : spoken[-1] + 1])
    return levels[len(levels) // 12]


def _is_only_tones(frames: list[Frame], spoken: list[int]) -> bool:
    """A tone's start and stop splash across the spectrum for a frame or two."""
    edges = [index for index in spoken if any(frame.pure for frame in frames[max(0, index - 2) : index + 3])]
    return any(frame.tone for frame in frames) and len(spoken) - len(edges) < _LEAST_SPEECH


def _starts_in_speech(frames: list[Frame], edge: float, carrier: bool) -> bool:
    """A keyed radio is heard for a moment before its speaker. Even with no carrier, speech takes time to swell."""
    if carrier:
        fades_in = frames[0].level < edge - 17 and frames[1].level < edge
        return (
            not fades_in
            and sum(frame.level > edge and not (frame.hiss or frame.pure) for frame in frames[:_EDGE_FRAMES]) >= 2
        )
    head = np.concatenate([frame.samples for frame in frames[:3]])
    first = int(np.argmax(np.abs(head) > 0.02 * np.abs(head).max()))
    onset = 10 * np.log10(np.mean(head[first : first + HOP // 2] ** 2) + 1e-12)
    return bool(onset > edge and all(frame.level > edge and not (frame.hiss or frame.pure) for frame in frames[1:3]))


def _stops_in_speech(frames: list[Frame], edge: float, carrier: bool) -> bool:
    while len(frames) > 4 and frames[-1].level > edge - 6 and any(frame.hiss for frame in frames[-3:]):
        frames = frames[:-1]  # the squelch tail
    strong = [frame.speech and frame.level > edge for frame in frames[-_EDGE_FRAMES - 1 :]]
    return sum(strong) >= 2 if carrier else all(strong[-4:-1])


def _level_out(frames: list[Frame], loud: float) -> Samples:
    """Turn down tones, ID bursts and static so that they cannot drown quiet speech beside them."""
    ceilings = np.full(len(frames), loud + 8)
    # The opening is levelled by itself, so that what follows cannot change it once it has been drafted.
    if any(frame.speech for frame in frames[:_OPENING]):
        ceilings[:_OPENING] = _loudness(frames[:_OPENING]) + 8
    gains = np.minimum(1.0, 10 ** ((ceilings - [frame.level for frame in frames]) / 20))
    gains = np.minimum(gains, np.minimum(np.append(gains[1:], 1), np.append(1, gains[:-1])))
    samples = np.concatenate([frame.samples for frame in frames])
    return (samples * np.interp(np.arange(len(samples)), (np.arange(len(gains)) + 0.5) * HOP, gains)).astype(np.float32)


def _without_squelch_tone(samples: Samples) -> Samples:
    """A scanner may pass the steady tone that opens the squelch. No voice holds one pitch so long."""
    size = 1 << (len(samples) + RATE // 4).bit_length()
    spectrum, hertz = np.fft.rfft(samples, size), np.fft.rfftfreq(size, 1 / RATE)
    power = np.abs(spectrum) ** 2
    off = np.abs(hertz - hertz[np.argmax(power * (hertz > _SQUELCH_TONES[0]) * (hertz < _SQUELCH_TONES[1]))])
    tone = power[off < 1.5 * RATE / len(samples)].sum()
    if len(samples) < RATE or tone < _SQUELCH_SHARE * power.sum() or tone < 0.8 * power[off < 25].sum():
        return samples
    return np.fft.irfft(spectrum * np.clip(off / 15 - 1, 0, 1))[: len(samples)].astype(np.float32)
