"""Sound from a sound device, which is opened again whenever it fails."""

from collections.abc import Callable

from assistant.audio.devices import Capture, DeviceError
from assistant.audio.transmission import Transmission
from assistant.live.clock import Clock, uptime
from assistant.live.feed import STALL_SECONDS, Feed

RETRY_SECONDS = 1.0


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
