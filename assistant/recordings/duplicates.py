"""Count once a transmission that two sites or two recorders both kept."""

from collections import deque
from dataclasses import replace

import numpy as np

from assistant.audio.frames import HOP
from assistant.audio.transmission import Transmission
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, count_in, gist, missing_in, only_bad_news, with_doubt

_LIKENESS = 0.9


def _envelope(transmission: Transmission) -> np.ndarray:
    samples = transmission.samples
    levels = np.sqrt(np.square(samples[: len(samples) // HOP * HOP]).reshape(-1, HOP).mean(axis=1))
    levels = np.convolve(levels, np.ones(3), "same")
    return (levels - levels.mean()) / (np.linalg.norm(levels - levels.mean()) + 1e-9)


def _same_sound(first: Transmission, second: Transmission) -> bool:
    two_radios = first.radio_id and second.radio_id and first.radio_id != second.radio_id
    if not len(first.samples) or not len(second.samples):
        return False
    if (
        (first.source, first.side) == (second.source, second.side)
        or two_radios
        or abs(first.start - second.start) > second.clock_error
    ):
        return False
    if abs((first.end - first.start) - (second.end - second.start)) > 1:
        return False
    return bool(np.correlate(_envelope(first), _envelope(second), "full").max() > _LIKENESS)


class Duplicates:
    """Copies are recognised before they are compared, since the clearer copy may hold a mayday."""

    def __init__(self) -> None:
        self._recent: deque[tuple[Transmission, Hearing]] = deque()

    def sift(self, transmission: Transmission, hearing: Hearing) -> Hearing | None:
        """None for a copy that adds nothing."""
        twin = next((heard for earlier, heard in self._recent if _same_sound(earlier, transmission)), None)
        while self._recent and self._recent[0][0].start < transmission.start - transmission.clock_error:
            self._recent.popleft()
        self._recent.append((transmission, hearing))
        if not twin:
            return hearing
        if transmission.emergency:
            return hearing
        new, old = hearing.message, twin.message
        known = {said.kind for said in only_bad_news(twin.messages)}
        if any(said.kind not in known for said in only_bad_news(hearing.messages)):
            return hearing
        if new.unit == old.unit and new.doubt and 0 < (count_in(new) or 0) < (count_in(old) or 0):
            return hearing
        if (
            hearing.verdict != "sure"
            or isinstance(old, m.Distress)
            or (twin.verdict == "sure" and gist(new) == gist(old))
        ):
            return None
        if twin.verdict == "sure" or missing_in(old):
            return replace(
                hearing, messages=with_doubt(hearing.messages, f"another recording of it was heard as '{twin.text}'")
            )
        return hearing
