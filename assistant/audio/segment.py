"""Cut a stream of sound into transmissions, in bounded memory."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from assistant.audio.frames import FRAME_SECONDS, HOP, SILENT_DB, Frame, Framer
from assistant.audio.sound import RATE, Samples
from assistant.audio.transmission import Transmission


def _frames(seconds: float) -> int:
    return round(seconds / FRAME_SECONDS)


RECORDED_PAUSE, LIVE_PAUSE = 1.1, 0.7
"""Seconds without speech that end a transmission when the audio shows no carrier. Live, the board is waiting."""
LONGEST = 30.0
_CARRIER_PAUSE = _frames(1.6)
"""While the radio is audibly still keyed, the speaker may pause this long."""
_UNKEYED, _UNKEYED_PAUSE = _frames(0.24), _frames(0.5)
_CARRIER_DB, _NOISELESS_DB = 12.0, 32.0
_IDLE_RISE_DB = 0.05
_EDGE_FRAMES = 4
"""Speech this near the edge of the sound may have been cut."""
_LEAD, _TAIL, _OVERLAP, _LEAST_SPEECH = _frames(0.6), _frames(0.6), _frames(1.5), 3


class Segmenter:
    def __init__(self, pause: float = RECORDED_PAUSE, start: float = 0.0) -> None:
        self._framer, self._pause, self._origin = Framer(), _frames(pause), start
        self._recent: deque[Frame] = deque(maxlen=_LEAD)
        self._open: list[Frame] = []
        self._count = self._since_speech = 0
        self._idle_level = self._lead_level = self._carrier_level = 0.0
        self._continues = False

    @property
    def busy(self) -> bool:
        """Someone is on the air."""
        return bool(self._open)

    def feed(self, samples: Samples) -> list[Transmission]:
        return [done for frame in self._framer.feed(samples) if (done := self._take(frame))]

    def flush(self) -> list[Transmission]:
        """The source has ended or broken off."""
        done = self._close() if self._open else None
        return [done] if done else []

    def _take(self, frame: Frame) -> Transmission | None:
        self._count += 1
        if not self._open:
            if not frame.speech:
                self._recent.append(frame)
                # The first frames of a source are padded with silence, and say nothing of the channel.
                self._idle_level = min(self._idle_level + _IDLE_RISE_DB, frame.level) if self._count > 2 else 0.0
                return None
            self._lead_level = self._recent[-5].level if len(self._recent) >= 5 else SILENT_DB
            self._open = list(self._recent)
            self._recent.clear()
        self._open.append(frame)
        self._since_speech = 0 if frame.speech else self._since_speech + 1
        if self._since_speech == 1:
            self._carrier_level = min(self._lead_level, _floor(self._open[-_frames(3) :]))
        if len(self._open) >= _frames(LONGEST):
            # The overlap keeps whole a distress word that straddles the cut.
            overlap, done = self._open[-_OVERLAP:], self._close(continues=True)
            self._open = overlap
            return done
        return self._close() if self._has_ended() else None

    def _has_ended(self) -> bool:
        if self._since_speech < _UNKEYED_PAUSE:
            return False
        lately = [frame.level for frame in self._open[-_UNKEYED:]]
        if self._carrier_level > SILENT_DB + 15 and max(lately) < self._carrier_level - _CARRIER_DB:
            return True
        keyed = min(lately) > max(self._idle_level, SILENT_DB) + _CARRIER_DB
        return self._since_speech >= (_CARRIER_PAUSE if keyed else self._pause)

    def _close(self, continues: bool = False) -> Transmission | None:
        frames, self._open = self._open, []
        continued, self._continues = self._continues, continues
        spoken = [index for index, frame in enumerate(frames) if frame.speech]
        self._recent.extend(frames[spoken[-1] + 1 :] if spoken and not continues else ())
        if len(spoken) < _LEAST_SPEECH or _is_only_tones(frames, spoken):
            return None
        loud = float(np.percentile([frames[index].level for index in spoken], 80))
        floor = _floor(frames)
        heard = [
            index
            for index, frame in enumerate(frames[: spoken[-1] + _TAIL])
            if frame.speech
            or (frame.level > max(min(floor - _CARRIER_DB, loud - _NOISELESS_DB - 4), SILENT_DB) and not frame.tone)
        ]
        # What lies before a silence or a tone belongs to something else.
        gaps = [index for index in range(spoken[0] - 3) if index not in heard]
        heard = [index for index in heard if index > max(gaps, default=-1)]
        kept = frames[heard[0] : heard[-1] + 1]
        at = self._origin + (self._count - len(frames)) * FRAME_SECONDS
        floor = min(floor, sorted(frame.level for frame in kept)[len(kept) // 10])
        edge, carrier = max(loud - 13, floor + 9), floor > loud - _NOISELESS_DB
        return Transmission(
            samples=_level_out(kept, loud),
            start=round(at + spoken[0] * FRAME_SECONDS, 2),
            end=round(at + (spoken[-1] + 1) * FRAME_SECONDS, 2),
            cut_start=continued or _starts_in_speech(kept, edge, carrier),
            cut_end=continues or _stops_in_speech(kept, edge, carrier),
            onset=next((index for index, frame in enumerate(kept) if frame.level > edge), 0) * FRAME_SECONDS,
            lead=(spoken[0] - heard[0]) * FRAME_SECONDS,
        )


def _floor(frames: list[Frame]) -> float:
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
    gains = np.array([min(1.0, 10 ** ((loud + 8 - frame.level) / 20)) for frame in frames])
    gains = np.minimum(gains, np.minimum(np.append(gains[1:], 1), np.append(1, gains[:-1])))
    samples = np.concatenate([frame.samples for frame in frames])
    return (samples * np.interp(np.arange(len(samples)), (np.arange(len(gains)) + 0.5) * HOP, gains)).astype(np.float32)


def transmissions(
    blocks: Iterable[Samples], progress: Callable[[float], None] = lambda seconds: None
) -> Iterator[Transmission]:
    segmenter = Segmenter()
    for block in blocks:
        yield from segmenter.feed(block)
        progress(len(block) / RATE)
    yield from segmenter.flush()
