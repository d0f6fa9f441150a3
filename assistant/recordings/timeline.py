"""The transmissions of a collection of recordings, in the order they were spoken."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

from assistant.audio.decode import AudioFile
from assistant.audio.segment import Segmenter
from assistant.audio.sound import RATE, Samples
from assistant.audio.transmission import Transmission
from assistant.errors import InputError
from assistant.recordings.calls import Call, Piece
from assistant.recordings.collection import Collection

BETWEEN_FILES = 2.0
"""Seconds put between files that have no clock."""


class Timeline:
    def __init__(self, collection: Collection, progress: Callable[[float], None] = lambda seconds: None) -> None:
        self._collection, self._progress = collection, progress
        self.end = 0.0
        """How far the recordings reach, as far as they have been read."""

    def __iter__(self) -> Iterator[Transmission]:
        calls = self._collection.calls
        if not calls or calls[0].start is None:
            for index, call in enumerate(calls):
                yield from self._read(call, self.end + BETWEEN_FILES if index else 0.0)
            return
        # Calls can overlap. Each is opened only when its turn comes, so few are open at once.
        zero, order = calls[0].start, count()
        waiting: list[tuple[float, int, Transmission | None, Iterator[Transmission]]] = [
            ((call.start or 0) - zero, next(order), None, self._read(call, (call.start or 0) - zero)) for call in calls
        ]
        while waiting:
            _, _, transmission, rest = heapq.heappop(waiting)
            if transmission:
                yield transmission
            if following := next(rest, None):
                heapq.heappush(waiting, (following.start, next(order), following, rest))

    def _read(self, call: Call, offset: float) -> Iterator[Transmission]:
        since, until = self._collection.span
        pieces = [replace(piece, time=piece.time - (call.start or 0) + offset) for piece in call.pieces]
        if offset > until or (call.start and call.seconds and not pieces and offset + call.seconds < since):
            self._progress(call.seconds)
            return
        found = False
        try:
            with AudioFile(call.path) as audio:
                for transmission in self._split(audio.blocks(), pieces or [Piece(0, offset, call.radio_id)]):
                    found = True
                    if transmission.start > until:
                        break
                    if transmission.start >= since:
                        yield replace(
                            transmission, source=str(call.path), emergency=call.emergency, clock_error=call.clock_error
                        )
                        call = replace(call, emergency=False)
        except InputError as error:
            self._collection.skip(call.path, str(error))
            return
        if not found:
            self._collection.skip(
                call.path, "it is damaged." if audio.damaged else "it holds no speech, only silence, tones or static."
            )

    def _split(self, blocks: Iterator[Samples], pieces: list[Piece]) -> Iterator[Transmission]:
        """Cut at the recorder's own marks, where it has removed the gaps that would show them."""
        position, piece = 0, pieces.pop(0)
        segmenter = Segmenter(start=piece.time)
        for block in blocks:
            self._progress(len(block) / RATE)
            while pieces and (cut := max(0, round(pieces[0].position * RATE) - position)) < len(block):
                yield from (
                    replace(done, radio_id=piece.radio_id) for done in segmenter.feed(block[:cut]) + segmenter.flush()
                )
                block, position, piece = block[cut:], position + cut, pieces.pop(0)
                segmenter = Segmenter(start=piece.time)
            yield from (replace(done, radio_id=piece.radio_id) for done in segmenter.feed(block))
            position += len(block)
            self.end = max(self.end, piece.time + position / RATE - piece.position)
        yield from (replace(done, radio_id=piece.radio_id) for done in segmenter.flush())
