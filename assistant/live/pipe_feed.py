"""Sound from another program, through a pipe."""

import os
import threading
from collections.abc import Callable

from assistant.audio.segment import LIVE_PAUSE
from assistant.audio.transmission import Transmission
from assistant.live.clock import Clock, uptime
from assistant.live.feed import Feed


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
