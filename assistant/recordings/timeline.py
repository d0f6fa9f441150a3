"""The transmissions of a collection of recordings, in the order they were spoken."""

import heapq
import logging
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

from assistant.audio.decode import AudioFile, sides_of
from assistant.audio.segment import Segmenter
from assistant.audio.sound import RATE, Samples
from assistant.audio.transmission import Transmission, emergency_button
from assistant.errors import InputError
from assistant.recordings.calls import Call, Piece
from assistant.recordings.collection import Collection

log = logging.getLogger(__name__)
BETWEEN_FILES = 2.0
"""Seconds put between files that have no clock."""
_STALE_SLACK = 0.15
Advance = Callable[[float, float], None]
"""Told of the seconds just read, and of the time that they reach."""


def _ignore(seconds: float, reached: float) -> None:
    pass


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
        if offset > until or (call.start and call.seconds and not call.pieces and offset + call.seconds < since):
            self._progress(call.seconds)
            return
        found = False
        try:
            for transmission in transmissions_in(call, offset, self._advance):
                found = True
                if transmission.start > until:
                    break
                if transmission.start >= since:
                    yield transmission
        except InputError as error:
            self._collection.skip(call.path, str(error))
            return
        if not found:
            self._collection.skip(call.path, "it holds no speech, only silence, tones or static.")

    def _advance(self, seconds: float, reached: float) -> None:
        self._progress(seconds)
        self.end = max(self.end, reached)


def transmissions_in(call: Call, offset: float = 0.0, advance: Advance = _ignore) -> Iterator[Transmission]:
    """In order, with the call's start at `offset`. Its emergency flag is raised even if nobody speaks."""
    pieces = [replace(piece, time=piece.time - (call.start or 0) + offset) for piece in call.pieces]
    pieces = pieces or [Piece(0, offset, call.radio_id)]
    pieces[0] = replace(pieces[0], time=pieces[0].time - call.stale)
    sides = () if call.path.suffix.lower() == ".json" else sides_of(call.path)
    if len(sides) > 1:
        log.warning("%s: its two sides hold different sound, and each was heard by itself.", call.path)
    streams = (_from_one_side(call, side, pieces, _ignore if side else advance) for side in sides)
    pressed = call.emergency
    for said in heapq.merge(*streams, key=lambda transmission: transmission.start):
        if call.stale and said.start < offset - _STALE_SLACK:
            said = replace(said, start=offset, end=offset, radio_id=None, set_aside="it is left from an earlier call")
        elif pressed:
            # The flag is that of the radio which opened the call.
            if said.radio_id != pieces[0].radio_id and pieces[0].radio_id:
                yield emergency_button(offset, pieces[0].radio_id)
            else:
                said = replace(said, emergency=True)
            pressed = False
        yield replace(
            said, source=str(call.path), clock_error=call.clock_error, set_aside=said.set_aside or call.set_aside
        )
    if pressed:
        yield replace(emergency_button(offset, pieces[0].radio_id), source=str(call.path))


def _from_one_side(call: Call, side: int | None, pieces: list[Piece], advance: Advance) -> Iterator[Transmission]:
    found = False
    with AudioFile(call.path) as audio:
        for piece, said in _split(audio.blocks(side), pieces[:], advance):
            found = True
            yield replace(said, radio_id=said.radio_id or piece.radio_id, side=side)
    if audio.damaged and not (found or call.emergency or side is not None):
        raise InputError(f"{call.path}: it is damaged.")


def _split(blocks: Iterator[Samples], pieces: list[Piece], advance: Advance) -> Iterator[tuple[Piece, Transmission]]:
    """Cut at the recorder's own marks, where it has removed the gaps that would show them."""
    position, piece = 0, pieces.pop(0)
    segmenter = Segmenter(start=piece.time)
    for block in blocks:
        seconds = len(block) / RATE
        while pieces and (cut := max(0, round(pieces[0].position * RATE) - position)) < len(block):
            yield from ((piece, done) for done in segmenter.feed(block[:cut]) + segmenter.flush())
            block, position, piece = block[cut:], position + cut, pieces.pop(0)
            segmenter = Segmenter(start=piece.time)
        position += len(block)
        advance(seconds, piece.time + position / RATE - piece.position)
        yield from ((piece, done) for done in segmenter.feed(block))
    yield from ((piece, done) for done in segmenter.flush())
