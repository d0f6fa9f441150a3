"""A feed of whole calls, each uploaded after it has ended."""

import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import uvicorn

from assistant.audio.decode import AudioFile
from assistant.audio.sound import RATE, decibels
from assistant.audio.transmission import Transmission
from assistant.errors import InputError
from assistant.feeds.address import Address
from assistant.feeds.packets import SEVERAL_TALKGROUPS
from assistant.feeds.uploads import Upload, Uploads
from assistant.live.clock import Clock
from assistant.live.feed import Feed
from assistant.live.network_feed import NetworkFeed
from assistant.recordings.calls import Call, pieces_of, with_length
from assistant.recordings.timeline import transmissions_in

LATE_SECONDS, LONGEST_SECONDS = 60.0, 600.0
_USUAL_DELAY = 5.0
"""From the end of a call to its upload."""
_STAMP_ERROR, _CALLS_TO_TRUST_A_CLOCK = 1.5, 3


class UploadFeed(NetworkFeed):
    lag = 8.0

    def __init__(
        self, label: str, clock: Clock, deliver: Callable[[Feed, Transmission], None], address: Address
    ) -> None:
        super().__init__(label, clock, deliver, address)
        app = Uploads(address, self._take_upload, self.note_contact).app
        config = uvicorn.Config(
            app,
            http="h11",
            ws="none",
            lifespan="off",
            log_level="critical",
            proxy_headers=False,
            limit_concurrency=16,
            timeout_graceful_shutdown=1,
        )
        self._server, self._one_at_a_time = uvicorn.Server(config), threading.Lock()
        self._talkgroups: set[str] = set()
        self._mixed = False
        self._clock_fault: str | None = None
        self._ahead, self._timely = 0.0, 0
        self._latest = (0.0, 0.0)
        """The start of the latest call by the sender's clock, and its end by ours."""

    def faults(self) -> dict[str, str | None]:
        return super().faults() | {"clock": self._clock_fault, "mixed": SEVERAL_TALKGROUPS if self._mixed else None}

    def stop(self) -> None:
        self._server.should_exit = True
        super().stop()

    def _serve(self) -> None:
        self._server.run([self._socket])

    def _take_upload(self, upload: Upload) -> None:
        with self._one_at_a_time, tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "call")).write_bytes(upload.audio)
            call = with_length(Call(path, _length(path), 0.0, pieces=pieces_of(upload.sources, 0.0)), upload.seconds)
            start, aside = self._place(upload, call.seconds - call.stale)
            names = set(filter(None, upload.talkgroups))
            self._mixed |= bool(self._talkgroups and not self.address.talkgroup and not self._talkgroups & names)
            self._talkgroups = self._talkgroups or names
            for said in transmissions_in(replace(call, set_aside=aside), start):
                self.level_db, self.last_traffic = decibels(said.samples), self._clock.now()
                self._deliver(self, replace(said, source=None, damage="the feed is at fault" if self._mixed else None))

    def _place(self, upload: Upload, seconds: float) -> tuple[float, str | None]:
        """When it began by the incident's clock, and why it can be no good news, if so."""
        age = time.time() - upload.start
        is_over = age > seconds - 1
        self._timely = self._timely + 1 if is_over else 0
        if self._timely >= _CALLS_TO_TRUST_A_CLOCK and age < seconds + LATE_SECONDS < age + self._ahead:
            self._ahead = 0.0  # the clock has been set
        elif age < -1:
            self._ahead = max(self._ahead, seconds + _USUAL_DELAY - age)
        age = max(age + self._ahead, seconds)
        start, late = self._clock.now() - age, age - seconds > LATE_SECONDS
        ahead = "The clock of the radio feed is ahead of this computer's. Set it." if self._ahead else None
        self._clock_fault = "Calls are arriving late, or the sender's clock is slow." if late else ahead
        if late or start + seconds < -1:
            return max(0.0, start), "it arrived late"
        start = max(0.0, start)
        # Stamps are whole seconds, and calls on one talkgroup cannot overlap. One that does is another site's copy.
        is_a_copy = is_over and self._latest[1] - start > _STAMP_ERROR and upload.start - self._latest[0] <= 1
        if upload.start >= self._latest[0] and not is_a_copy:
            start = max(start, self._latest[1])
            self._latest = upload.start, start + seconds
            self._clock.reach(start + seconds)
        return start, None


def _length(path: Path) -> float:
    """Counted, since a header may lie."""
    seconds = 0.0
    with AudioFile(path) as audio:
        for block in audio.blocks():
            if (seconds := seconds + len(block) / RATE) > LONGEST_SECONDS:
                raise InputError("The call is too long.")
    return seconds
