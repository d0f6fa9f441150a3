"""What the feeds from the network share: a socket, and telling a dead sender from a quiet one."""

import threading
from collections.abc import Callable

from assistant.audio.transmission import Transmission
from assistant.feeds.address import Address
from assistant.live.clock import Clock, uptime
from assistant.live.feed import Feed

FIRST_CONTACT_SECONDS, DEAD_SECONDS = 60.0, 300.0
"""A sender is silent while the channel is, so only a long silence can show that it has died."""
_COMPLAINT_SECONDS = 10.0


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
