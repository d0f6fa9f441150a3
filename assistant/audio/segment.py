"""Find where transmissions begin and end in a stream of sound, in bounded memory."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace

from assistant.audio.frames import FRAME_SECONDS, SILENT_DB, Frame, Framer, frame_count
from assistant.audio.mdc import Burst, Decoder
from assistant.audio.shaping import CARRIER_DB, floor_of, shape
from assistant.audio.sound import Samples, silence
from assistant.audio.transmission import Transmission, emergency_button

RECORDED_PAUSE, LIVE_PAUSE = 1.1, 0.7
"""Seconds without speech that end a transmission when the audio shows no carrier. Live, the board is waiting."""
LONGEST = 30.0
_CARRIER_PAUSE = frame_count(1.6)
"""While the radio is audibly still keyed, the speaker may pause this long."""
_UNKEYED, _UNKEYED_PAUSE = frame_count(0.24), frame_count(0.4)
"""How long the carrier must have been gone, and the speech. A digital radio drops sound 0.18 s at a time."""
_STEADY_FRAMES, _STEADY_DB, _DIPS = 14, 6.0, 2
"""A carrier holds this many frames this near its quietest, bar a few dips. Clean speech only passes through there."""
_RAMP = 3
"""Frames that a carrier takes to come or go."""
_TAIL = frame_count(0.6)
"""How much is kept after the last speech, where no carrier shows when the radio was let go."""
_LONG = frame_count(10.2)
"""Longer speech is recognised in parts, so the early ones are drafted even if it never pauses."""
_IDLE_RISE_DB = 0.05
_ID_LEAD = 2.0
"""Seconds within which speech must follow an ID, to be that radio's."""
_LEAD, _OVERLAP, _RECENT = frame_count(0.6), frame_count(1.5), frame_count(3)


class Segmenter:
    def __init__(self, pause: float = RECORDED_PAUSE, start: float = 0.0) -> None:
        self._framer, self._pause, self._origin = Framer(), frame_count(pause), start
        self._recent: deque[Frame] = deque(maxlen=_LEAD)
        self._open: list[Frame] = []
        self._count = self._since_speech = 0
        self._idle_level = self._lead_level = self._floor = 0.0
        self._end: int | None = None
        """How many of the open frames belong to the transmission, unless its speaker goes on."""
        self._continues = self._unkeyed = False
        self._drafted_length = 0
        self._decoder = Decoder()
        self._bursts: list[Burst] = []
        self._radio: tuple[str, float] | None = None
        """The ID of the radio that is keyed, and when it was sent."""
        self._drafted: tuple[int, int | None] | None = None

    @property
    def busy(self) -> bool:
        """Someone is on the air."""
        return bool(self._open)

    def feed(self, samples: Samples) -> list[Transmission]:
        self._bursts += self._decoder.feed(samples)
        done = []
        for frame in self._framer.feed(samples):
            done.append(self._take(frame))
            while self._bursts and frame_count(self._bursts[0].end) + 2 <= self._count:
                done += self._signal(self._bursts.pop(0))
        return list(filter(None, done))

    def flush(self) -> list[Transmission]:
        """The source has ended or broken off."""
        last, self._bursts = self._bursts + self._decoder.feed(silence(0.01)), []
        done = [transmission for burst in last for transmission in self._signal(burst)]
        return list(filter(None, [*done, self._close() if self._open else None]))

    def _signal(self, burst: Burst) -> list[Transmission | None]:
        """A burst lies between two speakers, and names the one before it or the one after."""
        frames = self._open or list(self._recent)
        cut = max(0, len(frames) - (self._count - frame_count(burst.start)))
        for frame in frames[cut : len(frames) - max(0, self._count - frame_count(burst.end))]:
            frame.speech, frame.pure, frame.tone = False, True, True
        done = None
        if self._open:
            self._radio = (burst.radio_id, burst.start) if burst.kind == "after" else self._radio
            self._end, self._since_speech = min(self._end or cut, cut), len(frames) - cut
            done = self._close()
        self._radio = (burst.radio_id, burst.end) if burst.kind == "before" else None
        pressed = burst.kind == "emergency"
        return [done, emergency_button(self._origin + burst.start, burst.radio_id) if pressed else None]

    def draft(self, stalled: bool = False) -> Samples | None:
        """The sound so far, once at each pause. If nobody goes on, the transmission will be these very samples."""
        if not self._open:
            return None
        hushed = all(frame.level < self._floor - CARRIER_DB for frame in self._open[-_RAMP:])
        pause = self._count - self._since_speech, self._end
        paused = bool(self._end or stalled or (hushed and self._since_speech)) and pause != self._drafted
        if not paused and len(self._open) < max(_LONG, self._drafted_length + _LONG // 4):
            return None
        self._drafted, self._drafted_length = pause, len(self._open)
        so_far = self._shape(continues=False)
        return so_far.samples if so_far else None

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
            self._floor = floor_of(self._open[-_RECENT:])
        self._find_end()
        if len(self._open) >= frame_count(LONGEST):
            # The overlap keeps whole a distress word that straddles the cut.
            overlap, done = self._open[-_OVERLAP:], self._close(continues=True)
            self._open = overlap
            return done
        return self._close() if self._has_ended() else None

    def _find_end(self) -> None:
        """Noise can hide words from the speech detector, so all is kept for as long as the radio is keyed."""
        if self._unkeyed and self._since_speech and self._open[-1].level < self._floor - CARRIER_DB / 2:
            return
        was_unkeyed, self._unkeyed = self._unkeyed, bool(self._since_speech) and self._carrier_gone(1)
        if self._unkeyed:
            self._end = self._end or len(self._open) - 1
        elif was_unkeyed or self._since_speech < _TAIL - 1 or self._is_keyed(_RAMP):
            self._end = None
        else:
            self._end = self._end or len(self._open)

    def _is_keyed(self, frames: int) -> bool:
        return min(frame.level for frame in self._open[-frames:]) > max(self._idle_level, SILENT_DB) + CARRIER_DB

    def _carrier_gone(self, frames: int) -> bool:
        """Whether a radio was audibly keyed before these last frames, and not during them."""
        keyed_above = max(SILENT_DB + 15, max(frame.level for frame in self._open[-frames:]) + CARRIER_DB)
        if self._floor <= keyed_above:
            return False
        if self._lead_level > keyed_above:
            return True
        # The noise may have come up so suddenly as to pass for speech.
        levels = [frame.level for frame in self._open[-_RECENT - frames : -frames]]
        keyed = [index for index, level in enumerate(levels) if level > keyed_above] or [0]
        between = sorted(levels[keyed[0] + _RAMP : max(0, keyed[-1] + 1 - _RAMP)])[_DIPS:]
        return len(between) >= _STEADY_FRAMES and between[_STEADY_FRAMES - 1] - between[0] < _STEADY_DB

    def _has_ended(self) -> bool:
        if self._since_speech < _UNKEYED_PAUSE:
            return False
        if self._carrier_gone(_UNKEYED):
            return True
        return self._since_speech >= (_CARRIER_PAUSE if self._is_keyed(_UNKEYED) else self._pause)

    def _shape(self, continues: bool) -> Transmission | None:
        at = self._origin + (self._count - len(self._open)) * FRAME_SECONDS
        done = shape(self._open[: self._end], at, self._continues, continues)
        if done and self._radio and (self._continues or done.start - self._origin - self._radio[1] < _ID_LEAD):
            return replace(done, radio_id=self._radio[0])
        return done

    def _close(self, continues: bool = False) -> Transmission | None:
        done = self._shape(continues)
        if self._since_speech and not continues:
            self._recent.extend(self._open[-self._since_speech :])
        self._open, self._continues = [], continues
        self._radio = self._radio if continues or not done else None
        self._end, self._unkeyed, self._drafted_length = None, False, 0
        return done


def transmissions(blocks: Iterable[Samples]) -> Iterator[Transmission]:
    segmenter = Segmenter()
    for block in blocks:
        yield from segmenter.feed(block)
    yield from segmenter.flush()
