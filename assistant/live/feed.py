"""A live source of sound, cut into transmissions on its own thread and watched for faults."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import soxr

from assistant.audio.segment import LIVE_PAUSE, Segmenter
from assistant.audio.sound import RATE, Samples, decibels, from_pcm
from assistant.audio.transmission import Transmission
from assistant.live.clock import SLEPT_SECONDS, Clock, uptime

STALL_SECONDS, STUCK_SECONDS = 2.0, 35.0
_QUIET_BLOCK_SECONDS = 0.2
_CLIPPED_SHARE = 0.02
_CARRIER_DB, _QUIETEST_CARRIER_DB = 15.0, -50.0
_FLOOR_RISE_DB = 0.01
"""In each second."""


class Feed:
    """Subclasses supply `_run`. The session reads the public fields, and calls `faults` as its watchdog."""

    name = "standard input"
    lag = 0.0
    """Seconds for which speech may be on its way here."""

    def __init__(self, label: str, clock: Clock, deliver: Callable[["Feed", Transmission], None]) -> None:
        self.label, self._clock, self._deliver = label, clock, deliver
        self.on_pause: Callable[[Samples], None] | None = None
        """Given the sound so far, whenever the speaker may have finished."""
        self.level_db, self.ended = -120.0, False
        self.last_traffic = clock.now()
        self.busy_since: float | None = None
        self._lock = threading.Lock()
        self._stopping = threading.Event()
        self._segmenter: Segmenter | None = None
        self._position = self._loud_since = clock.now()
        self._last_block = uptime()
        self._floor_db, self._overflow_at = 0.0, float("-inf")
        self._clipping = self._lost = False
        self._clipped = self._samples = 0
        self._held = b""
        self._resampler: soxr.ResampleStream | None = None
        self.begin(RATE)

    def start(self) -> None:
        self._last_block = uptime()
        threading.Thread(target=self._run, daemon=True, name=self.label).start()

    def stop(self) -> None:
        self._stopping.set()
        self._break_off("listening stopped during it")
        with self._lock:
            # Left to a thread that is still waiting for sound, it would be reported as leaked at exit.
            self._resampler = None

    def _run(self) -> None:
        raise NotImplementedError

    @property
    def hearing(self) -> bool:
        return not self._lost and uptime() - self._last_block < STALL_SECONDS

    def faults(self) -> dict[str, str | None]:
        """Each kind of fault, with its text while it lasts."""
        stuck = self._position - min(self._loud_since, self.busy_since or self._position) > STUCK_SECONDS
        overflowed = self._clock.now() - self._overflow_at < 10
        return {
            "input": None
            if self.hearing or self.ended
            else f"I cannot hear the {self.label}. Keep accountability yourself.",
            "overflow": f"Some sound from the {self.label} was lost." if overflowed else None,
            "clipping": f"The {self.label} is too loud and is clipping. Turn it down." if self._clipping else None,
            "stuck": f"A microphone seems stuck open on the {self.label}." if stuck and self.hearing else None,
        }

    def begin(self, rate: int) -> None:
        """A stream of 16-bit mono at this rate starts."""
        with self._lock:
            self._held, self._rate, self._resampler = b"", rate, None

    def take(self, pcm: bytes, overflowed: bool = False) -> None:
        if self.busy_since is not None and uptime() - self._last_block > SLEPT_SECONDS:
            self._break_off("the computer slept during it")
        self._last_block, self._lost = uptime(), False
        self._held += pcm
        # Looking at a quiet channel less often costs half as much.
        if overflowed or self.busy_since is not None or len(self._held) >= 2 * self._rate * _QUIET_BLOCK_SECONDS:
            self._analyse(overflowed)

    def _analyse(self, overflowed: bool) -> None:
        whole = len(self._held) // 2 * 2  # a pipe may deliver half a sample
        raw, self._held = from_pcm(self._held[:whole]), self._held[whole:]
        with self._lock:
            if not whole or self._stopping.is_set():
                return
            self._resampler = self._resampler or soxr.ResampleStream(self._rate, RATE, 1)
            block = np.asarray(self._resampler.resample_chunk(raw), np.float32)
            begins = self._clock.now() - len(block) / RATE
            if not self._segmenter or (not self._segmenter.busy and begins - self._position > 1):
                self._position = self._loud_since = max(self._position, begins)
                self._segmenter = Segmenter(LIVE_PAUSE, self._position)
            self._position += len(block) / RATE
            if overflowed:
                self._overflow_at = self._position
            self._watch_level(raw)
            done = self._segmenter.feed(block)
            self._note_traffic(self._segmenter.busy, done)
        self._hand_over(done)
        self._offer_draft()
        self._clock.reach(self._position)

    def _offer_draft(self, stalled: bool = False) -> None:
        if self.on_pause:
            with self._lock:
                so_far = self._segmenter.draft(stalled) if self._segmenter else None
            if so_far is not None:
                self.on_pause(so_far)

    def _watch_level(self, raw: np.ndarray) -> None:
        self.level_db = decibels(raw - raw.mean())
        self._floor_db = min(self._floor_db + _FLOOR_RISE_DB * len(raw) / self._rate, self.level_db)
        if self.level_db < max(self._floor_db + _CARRIER_DB, _QUIETEST_CARRIER_DB):
            self._loud_since = self._position
        if self.busy_since is not None:
            self._clipped += int(np.count_nonzero(np.abs(raw) > 0.99))
            self._samples += len(raw)

    def _note_traffic(self, busy: bool, done: list[Transmission]) -> None:
        if done:
            self.last_traffic = done[-1].end
            self._clipping, self._clipped, self._samples = self._clipped > _CLIPPED_SHARE * self._samples, 0, 0
        else:
            self.busy_since = (self.busy_since or self._position) if busy else None

    def _hand_over(self, done: list[Transmission]) -> None:
        for transmission in done:
            lost = transmission.start - 0.5 <= self._overflow_at
            self._deliver(self, replace(transmission, damage="some of its sound was lost") if lost else transmission)
        if done and not (self._segmenter and self._segmenter.busy):
            self.busy_since = None

    def _break_off(self, damage: str | None = None) -> None:
        """Hand over what was being said when the sound stopped."""
        with self._lock:
            done = self._segmenter.flush() if self._segmenter else []
            self._segmenter, self.level_db = None, -120.0
        self._hand_over([replace(transmission, damage=damage) for transmission in done])
        self.busy_since = None
