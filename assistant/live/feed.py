"""A live source of sound, cut into transmissions on its own thread and watched for faults."""

import os
import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import soxr

from assistant.audio.devices import Capture, DeviceError
from assistant.audio.segment import LIVE_PAUSE, Segmenter
from assistant.audio.sound import RATE, Samples, decibels, from_pcm
from assistant.audio.transmission import Transmission
from assistant.feeds.address import Address
from assistant.live.clock import SLEPT_SECONDS, Clock, uptime

STALL_SECONDS, RETRY_SECONDS, STUCK_SECONDS = 2.0, 1.0, 35.0
FIRST_CONTACT_SECONDS, DEAD_SECONDS = 60.0, 300.0
"""A sender is silent while the channel is, so only a long silence can show that it has died."""
_COMPLAINT_SECONDS = 10.0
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
        self._held, self._rate, self._resampler = b"", rate, soxr.ResampleStream(rate, RATE, 1)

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
            if not whole or not self._resampler:
                return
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


class DeviceFeed(Feed):
    def __init__(
        self, label: str, clock: Clock, deliver: Callable[[Feed, Transmission], None], device: str | None
    ) -> None:
        """Raises DeviceError if the device cannot be opened now. Later failures are retried for ever."""
        super().__init__(label, clock, deliver)
        self._capture = Capture(device)
        self.name = self._capture.name
        self._open = True

    def faults(self) -> dict[str, str | None]:
        if self._open and uptime() - self._last_block > STALL_SECONDS:
            self._capture.interrupt()
        return super().faults()

    def stop(self) -> None:
        super().stop()
        self._capture.interrupt()

    def _run(self) -> None:
        while not self._stopping.is_set():
            began = uptime()
            if self._open:
                self.begin(self._capture.rate)
                for pcm, overflowed in self._capture.packets():
                    self.take(pcm, overflowed)
                self._open, self._lost = False, not self._stopping.is_set()
                self._capture.close()
                self._break_off("the input failed during it")
            if not self._stopping.wait(max(0.0, began + RETRY_SECONDS - uptime())):
                self._reopen()

    def _reopen(self) -> None:
        try:
            self._capture = self._capture.again()
        except DeviceError:
            return
        self._last_block, self._open = uptime(), True


class PipeFeed(Feed):
    """16-bit little-endian mono from a file descriptor."""

    def __init__(
        self, label: str, clock: Clock, deliver: Callable[[Feed, Transmission], None], descriptor: int, rate: int
    ) -> None:
        super().__init__(label, clock, deliver)
        self._descriptor, self._waiting = descriptor, False
        self.begin(rate)

    @property
    def hearing(self) -> bool:
        return not self._waiting or super().hearing

    def faults(self) -> dict[str, str | None]:
        # Receivers that send nothing while the squelch is closed never supply the silence that ends a transmission.
        quiet_for = uptime() - self._last_block if self._waiting and self.busy_since is not None else 0
        if quiet_for > LIVE_PAUSE:
            threading.Thread(target=self._break_off, daemon=True).start()
        elif quiet_for > LIVE_PAUSE / 3:
            self._offer_draft(stalled=True)
        return super().faults()

    def _run(self) -> None:
        try:
            while not self._stopping.is_set():
                self._last_block, self._waiting = uptime(), True
                data = os.read(self._descriptor, self._rate // 10 * 2)
                self._waiting = False
                if not data:
                    break
                self.take(data)
            self._analyse(overflowed=False)
            self._break_off()
        finally:
            self.ended = True


class NetworkFeed(Feed):
    """Subclasses supply `_serve`, and call `note_contact` whenever the sender is heard from."""

    def __init__(
        self, label: str, clock: Clock, deliver: Callable[[Feed, Transmission], None], address: Address
    ) -> None:
        super().__init__(label, clock, deliver)
        self.address, self.name, self._socket = address, str(address), address.bind()
        self.contacted, self._last_contact = False, uptime()
        self._complaint: tuple[float, str | None] = (0.0, None)
        self._served = threading.Event()
        self._served.set()

    def note_contact(self, complaint: str | None = None) -> None:
        """A complaint stands until good data has come for a while without another."""
        self.contacted, self._last_contact = True, uptime()
        if complaint or uptime() - self._complaint[0] > _COMPLAINT_SECONDS:
            self._complaint = uptime(), complaint and (self._complaint[1] or complaint)

    @property
    def hearing(self) -> bool:
        patience = DEAD_SECONDS if self.contacted else FIRST_CONTACT_SECONDS
        return not self._lost and uptime() - self._last_contact < patience

    def faults(self) -> dict[str, str | None]:
        dead = f"Nothing is coming from the {self.label}. Ask for a radio check, and keep accountability yourself."
        return super().faults() | {"input": None if self.hearing else dead, "layout": self._complaint[1]}

    def start(self) -> None:
        self._served.clear()
        super().start()

    def stop(self) -> None:
        self._stopping.set()
        self._served.wait(3)
        self._socket.close()
        super().stop()

    def _run(self) -> None:
        try:
            self._serve()
        finally:
            self._lost = True
            self._served.set()

    def _serve(self) -> None:
        raise NotImplementedError
