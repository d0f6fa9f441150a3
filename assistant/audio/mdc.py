"""Read MDC-1200 bursts: a radio's ID and its emergency button.

A bit is one cycle of 1,200 Hz if it repeats the last, and one and a half of 1,800 Hz if it differs. So the phase at the
end of each bit is the bit itself, and is read against the phase of the sync word.
"""

import binascii
from dataclasses import dataclass
from typing import Literal

import numpy as np

from assistant.audio.sound import RATE, Samples

Kind = Literal["before", "after", "emergency"]
BAUD, _CENTRE, _STEP = 1200, 1500, 2
SYNC = np.unpackbits(np.frombuffer(bytes.fromhex("07092A446F"), np.uint8))
BITS, PARITY_TAPS = 112, (0, 2, 5, 6)
ON_AIR = 16 * (np.arange(BITS) % 7) + np.arange(BITS) // 7
"""Where each bit of the block is sent."""
_BIT = RATE / BAUD
_PULSE = np.cos(np.pi / 2 * np.arange(-int(_BIT), int(_BIT) + 1) / _BIT).astype(np.float32)
_ENDS = np.round(np.arange(len(SYNC) + BITS) * _BIT / _STEP).astype(int)
_TURNS = 1j ** np.arange(len(_ENDS))
_SYNC_SIGNS = 2.0 * SYNC - 1
_LEAST_MATCH, _PEAK_WIDTH = 0.33, 4
_LEADER_SECONDS, _TRACKING = 0.06, 0.15
_SPAN = (_ENDS[-1] + 2 * _PEAK_WIDTH) * _STEP + len(_PULSE)


@dataclass(frozen=True)
class Burst:
    kind: Kind
    radio_id: str
    start: float
    end: float
    """Seconds from the start of the sound. It is always reported within 5 ms of this."""


def checksum(four: bytes) -> bytes:
    """CRC-16 with the bits reflected, which `crc_hqx` does not do for itself."""
    turned = np.packbits(np.unpackbits(np.frombuffer(four, np.uint8)), bitorder="little").tobytes()
    return (int(f"{binascii.crc_hqx(turned, 0):016b}"[::-1], 2) ^ 0xFFFF).to_bytes(2, "little")


def parity(data: np.ndarray) -> np.ndarray:
    return np.convolve(data, np.bincount(PARITY_TAPS))[: len(data)] % 2


def _mended(bits: np.ndarray) -> bytes:
    """Each data bit is in four parity checks, and is turned over if three fail."""
    data = bits[: BITS // 2].copy()
    failed = set(np.flatnonzero(parity(data) != bits[BITS // 2 :]).tolist())
    for at in range(len(data) - max(PARITY_TAPS)):
        checks = {at + tap for tap in PARITY_TAPS}
        if len(checks & failed) >= 3:
            data[at] ^= 1
            failed ^= checks
    return np.packbits(data, bitorder="little").tobytes()


def _block(phases: np.ndarray) -> bytes | None:
    """The four bytes that follow a sync, if their check holds."""
    reference, bits = np.mean(phases[: len(SYNC)] * _SYNC_SIGNS), np.zeros(BITS, np.uint8)
    for at, phase in enumerate(phases[len(SYNC) :]):
        bits[at] = (phase * reference.conjugate()).real > 0
        reference += _TRACKING * ((phase if bits[at] else -phase) - reference)
    raw = np.packbits(bits[ON_AIR], bitorder="little").tobytes()
    return next((read[:4] for read in (raw, _mended(bits[ON_AIR])) if checksum(read[:4]) == read[4:6]), None)


def _kind(operation: int, argument: int) -> Kind | None:
    """Other operations carry the ID of the radio that they are sent to."""
    if operation == 0:
        return "emergency"
    return ("before" if argument & 0x80 else "after") if operation == 1 else None


class Decoder:
    def __init__(self) -> None:
        self._held = np.zeros(0, np.float32)
        self._first = self._free_from = 0
        """The number of the first sample held, and of the first after the last burst."""

    def feed(self, samples: Samples) -> list[Burst]:
        self._held = np.concatenate([self._held, samples])
        places = (len(self._held) - _SPAN) // _STEP
        if places <= 0:
            return []
        bursts = self._search(places) if self._held.any() else []
        self._held, self._first = self._held[places * _STEP :], self._first + places * _STEP
        return bursts

    def _search(self, places: int) -> list[Burst]:
        cycle = np.exp(-2j * np.pi * _CENTRE / RATE * np.arange(RATE // 500)).astype(np.complex64)
        mixed = self._held * np.resize(cycle, len(self._held))
        phases = (np.convolve(mixed.real, _PULSE, "same") + 1j * np.convolve(mixed.imag, _PULSE, "same"))[::_STEP]
        width, weights = places + _PEAK_WIDTH, (_SYNC_SIGNS * _TURNS[: len(SYNC)]).astype(np.complex64)
        total = sum(weight * phases[end : end + width] for weight, end in zip(weights, _ENDS, strict=False))
        running = np.cumsum(np.abs(phases) ** 2, dtype=np.float64)
        power = (running[_ENDS[len(SYNC)] :][:width] - running[:width]) / _ENDS[len(SYNC)]
        match = np.abs(total) ** 2 / (len(SYNC) ** 2 * power + 1e-9)
        bursts = []
        for place in np.flatnonzero(match[:places] > _LEAST_MATCH):
            at = self._first + place * _STEP
            if at < self._free_from or match[place] < match[place : place + _PEAK_WIDTH].max():
                continue
            if block := _block(phases[place + _ENDS] * _TURNS):
                self._free_from = at + _ENDS[-1] * _STEP
                if kind := _kind(block[0], block[1]):
                    start, end = max(0.0, at / RATE - _LEADER_SECONDS), self._free_from / RATE
                    bursts.append(Burst(kind, f"0x{block[2:].hex().upper()}", float(start), float(end)))
        return bursts
