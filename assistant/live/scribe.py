"""Write the record on a thread of its own, so that a slow or full disk holds nothing up."""

import threading
import time
from collections import deque
from collections.abc import Sequence

from assistant.audio.sound import RATE, Samples
from assistant.incident.events import Entry
from assistant.journal.journal import Journal

PATIENCE_SECONDS = 0.5
"""Nothing is shown or said before it is on the disk, unless the disk takes longer than this."""
SLOW_SECONDS, _RETRY_SECONDS = 5.0, 0.5
_MOST_HELD_SAMPLES = 30 * 60 * RATE


class Scribe:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._entries = list(journal.earlier)
        self._clips: deque[tuple[int, Samples]] = deque()
        self._turn = threading.Condition()
        self._owed_since: float | None = None
        """When the disk last had everything."""
        self._entries_failed = self._audio_failed = self._closing = False
        self._thread = threading.Thread(target=self._run, daemon=True, name="scribe")
        self._thread.start()

    @property
    def fault(self) -> str | None:
        if self._entries_failed or self._audio_failed:
            return "I cannot save the record. The disk may be full. I am still listening."
        since = self._owed_since
        slow = since is not None and time.monotonic() - since > SLOW_SECONDS
        return "The disk is slow, and the record is behind. I am still listening." if slow else None

    def keep_audio(self, line: int, samples: Samples) -> None:
        """It is written with the next entries, and before them."""
        with self._turn:
            if sum(len(held) for _, held in self._clips) > _MOST_HELD_SAMPLES:
                self._audio_failed = True
            else:
                self._clips.append((line, samples))

    def save(self, entries: Sequence[Entry]) -> None:
        with self._turn:
            if new := entries[len(self._entries) :]:
                self._entries += new
                self._owed_since = self._owed_since or time.monotonic()
                self._turn.notify_all()
                patience = self._owed_since + PATIENCE_SECONDS - time.monotonic()
                self._turn.wait_for(lambda: self._owed_since is None, patience)

    def close(self) -> bool:
        """Wait for the disk, however slow. Returns whether it has every entry."""
        with self._turn:
            self._closing = True
            self._turn.notify_all()
        self._thread.join()
        return not self._entries_failed

    def _run(self) -> None:
        closing = False
        while not closing:
            with self._turn:
                self._turn.wait_for(lambda: self._owed_since or self._closing)
                entries, clips, closing = self._entries[:], list(self._clips), self._closing
            self._write(entries, clips)
            with self._turn:
                if self._entries_failed:
                    self._turn.wait_for(lambda: self._closing, _RETRY_SECONDS)
                elif len(entries) == len(self._entries):
                    self._owed_since = None
                    self._turn.notify_all()

    def _write(self, entries: list[Entry], clips: list[tuple[int, Samples]]) -> None:
        for clip in clips:
            try:
                self._journal.save_audio(*clip)
                self._audio_failed = False
            except OSError:
                self._audio_failed = True
            with self._turn:
                self._clips.popleft()
        try:
            self._journal.save(entries)
            self._entries_failed = False
        except OSError:
            self._entries_failed = True
