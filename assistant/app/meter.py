"""Watch an input's level while a page is showing it."""

import threading
import time

import numpy as np

from assistant.audio.devices import Capture, DeviceError
from assistant.audio.sound import decibels, from_pcm
from assistant.errors import InputError
from assistant.feeds.address import parse
from assistant.live.clock import Clock
from assistant.live.doctor import Finding
from assistant.live.network_feed import NetworkFeed
from assistant.live.sources import open_feed

_UNWATCHED_SECONDS, _RETRY_SECONDS, _CLIPPED_FOR_SECONDS = 4.0, 2.0, 10.0
_TRAFFIC_DB = -45.0


class Meter:
    """The device is let go soon after the last call of `watch`, and at once by `stop`."""

    def __init__(self, device: str | None) -> None:
        self.device, self.level_db = device, -120.0
        self._watched, self._stopping = time.monotonic(), threading.Event()
        self._capture: Capture | None = None
        self._fault: str | None = None
        self._heard_traffic, self._clipped_at = False, float("-inf")
        self._thread = threading.Thread(target=self._run, daemon=True, name="meter")
        self._thread.start()

    def watch(self) -> bool:
        """Returns whether it is still running."""
        self._watched = time.monotonic()
        return self._thread.is_alive()

    def stop(self) -> None:
        self._stopping.set()
        while self._thread.is_alive():
            if self._capture:
                self._capture.interrupt()
            self._thread.join(0.05)

    def finding(self) -> Finding | None:
        """None until the device has answered."""
        if self._fault:
            return Finding("Radio", False, self._fault, "Plug the adapter in, or choose another input under Set up.")
        if not self._capture:
            return None
        if time.monotonic() - self._clipped_at < _CLIPPED_FOR_SECONDS:
            return Finding("Radio", False, "It is too loud.", "Turn the radio or the input gain down.")
        heard = "Sound has been heard." if self._heard_traffic else "No sound yet: ask for a radio check."
        return Finding("Radio", True, f"{self._capture.name} is open. {heard}")

    def _is_wanted(self) -> bool:
        return not self._stopping.is_set() and time.monotonic() - self._watched < _UNWATCHED_SECONDS

    def _run(self) -> None:
        while self._is_wanted():
            try:
                self._capture = capture = Capture(self.device)
            except DeviceError as error:
                self._fault = f"It cannot be opened: {error}"
            else:
                self._fault = None
                self._measure(capture)
                capture.close()
                self._fault, self.level_db = "It has stopped giving sound.", -120.0
            self._stopping.wait(_RETRY_SECONDS)

    def _measure(self, capture: Capture) -> None:
        for pcm, _ in capture.packets():
            if not self._is_wanted():
                return
            samples = from_pcm(pcm)
            # It falls slowly, so that a page that looks a few times a second sees the peaks.
            self.level_db = max(decibels(samples - samples.mean()), self.level_db - 40 * len(samples) / capture.rate)
            self._heard_traffic |= self.level_db > _TRAFFIC_DB
            if np.mean(np.abs(samples) > 0.99) > 0.02:
                self._clipped_at = time.monotonic()


class FeedMeter(Meter):
    """`device` is the URL of a network feed."""

    _feed: NetworkFeed | None = None

    def finding(self) -> Finding | None:
        if self._fault:
            return Finding("Radio", False, self._fault, "Change it under Set up.")
        if not self._feed:
            return None
        if fault := next(filter(None, self._feed.faults().values()), None):
            return Finding("Radio", False, fault, "Check the sender's settings.")
        if not self._feed.contacted:
            return Finding("Radio", False, f"Nothing has come to {self._feed.name} yet.", "Ask for a radio check.")
        return Finding("Radio", True, f"The feed is reaching {self._feed.name}.")

    def _run(self) -> None:
        while self._is_wanted() and not self._feed:
            try:
                self._feed, self._fault = open_feed(parse(self.device or ""), Clock(), lambda feed, said: None), None
            except InputError as error:
                self._fault = str(error)
                self._stopping.wait(_RETRY_SECONDS)
        if self._feed:
            self._feed.start()
            while self._is_wanted() and not self._stopping.wait(0.1):
                self.level_db = max(self._feed.level_db, self.level_db - 4)
            self._feed.stop()
