"""A feed of UDP packets, which may be lost, held up or silent between transmissions."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from assistant.audio.segment import transmissions
from assistant.audio.sound import from_pcm, resample
from assistant.audio.transmission import LATE_ID, Transmission
from assistant.feeds.address import Address, WrongLayoutError
from assistant.feeds.chunks import SQUELCH_GAP, Chunk, Layout, is_varied
from assistant.feeds.packets import Plain, SimpleStream
from assistant.feeds.rtp import Rtp
from assistant.live.clock import Clock, uptime
from assistant.live.feed import Feed
from assistant.live.network_feed import NetworkFeed

_LAYOUTS: dict[str, type[Layout]] = {"udp": Plain, "rtp": Rtp, "simplestream": SimpleStream}
_STALL, _STEADY_AFTER = 3.0, 5.0
"""Seconds. A sender that has gone on through so much quiet does not squelch, so is dead if it stops."""
_HARMLESS_HOLE, _HARMLESS_SHORTFALL, _HARMLESS_SHARE = 0.05, 0.1, 0.1
_MOST_AHEAD, _MOST_SPEED = 300.0, 4.0
"""Sound beyond so many seconds ahead of this many times real speed is dropped."""
_REMEMBERED, _HARMLESS_DELAY = 15_000, 2.0
_OTHER_SPEEDS = {2: "stereo, or at twice the rate", 6: "at six times the rate", 0.5: "at half the rate"}


@dataclass(frozen=True)
class _Mark:
    """One chunk, at its end."""

    position: float
    seconds: float
    arrived: float
    radio_id: str | None
    lost: bool
    delay: float
    repeated: bool


class PacketFeed(NetworkFeed):
    def __init__(
        self, label: str, clock: Clock, deliver: Callable[[Feed, Transmission], None], address: Address
    ) -> None:
        super().__init__(label, clock, deliver, address)
        self._layout = _LAYOUTS[address.scheme](address)
        self._marks: deque[_Mark] = deque(maxlen=4000)
        self._seen: deque[int] = deque(maxlen=_REMEMBERED)
        self._run_seconds = self._quiet_seconds = self._run_began = self._last_end = 0.0
        self._steady, self._after_a_hole = False, False
        self._radio: str | None = None
        self._wrong_rate: str | None = None
        self._allowance, self._allowed_at = _MOST_AHEAD, uptime()

    @property
    def hearing(self) -> bool:
        return super().hearing and not (self._steady and uptime() - self._last_contact > _STALL)

    def faults(self) -> dict[str, str | None]:
        return super().faults() | {"mixed": self._layout.fault, "rate": self._wrong_rate}

    def _serve(self) -> None:
        self._socket.settimeout(0.05)
        while not self._stopping.is_set():
            chunks = []
            try:
                packet, (host, *_) = self._socket.recvfrom(65535)
                if self.address.allows(host):
                    chunks = self._layout.read(packet, uptime())
                    self.note_contact()
            except WrongLayoutError as error:
                self.note_contact(str(error))
            except (TimeoutError, ConnectionError):
                pass
            for chunk in chunks + self._layout.held(uptime()):
                self._take_chunk(chunk)
            self._look_for_a_gap()  # packets that are not ours may keep coming

    def _look_for_a_gap(self) -> None:
        if self._run_seconds and uptime() - self._marks[-1].arrived > SQUELCH_GAP + self._marks[-1].seconds:
            self._end_run()

    def _end_run(self) -> None:
        if self._run_seconds:
            self.take(bytes(self._rate // 10 * 2))  # pushes the last sound out of the resampler
            self._analyse(overflowed=False)
            self._break_off()
        self._run_seconds = self._quiet_seconds = 0.0
        self._radio = None

    def _take_chunk(self, chunk: Chunk) -> None:
        self._allowance = min(_MOST_AHEAD, self._allowance + _MOST_SPEED * (uptime() - self._allowed_at))
        self._allowed_at = uptime()
        if chunk.seconds > self._allowance:
            self._overflow_at = self._clock.now()
            return
        self._allowance -= chunk.seconds
        if chunk.set_aside:
            self._search(chunk)
            return
        new_speaker = self._radio and chunk.radio_id not in (None, self._radio) and self._run_seconds > LATE_ID
        if not chunk.pcm or chunk.rate != self._rate or new_speaker:
            self._end_run()
            self.begin(chunk.rate)
        if chunk.pcm:
            if self._marks and uptime() - self._marks[-1].arrived > _STALL:
                self._steady = False  # it may only have been a long, silent keying
            self._run_began = self._run_began if self._run_seconds else uptime()
            self._radio, self._run_seconds = chunk.radio_id or self._radio, self._run_seconds + chunk.seconds
            self.take(chunk.pcm)
            self._analyse(overflowed=False)
            self._mark(chunk)
            self._after_a_hole |= chunk.lost and chunk.seconds > SQUELCH_GAP
            self._watch_pace(chunk)

    def _mark(self, chunk: Chunk) -> None:
        repeated = False
        if not self._layout.counts_packets and is_varied(chunk.pcm):
            repeated = hash(chunk.pcm) in self._seen
            self._seen.append(hash(chunk.pcm))
        self._marks.append(
            _Mark(self._position, chunk.seconds, uptime(), self._radio, chunk.lost, chunk.delay, repeated)
        )

    def _watch_pace(self, chunk: Chunk) -> None:
        self._quiet_seconds = self._quiet_seconds + chunk.seconds if self.busy_since is None else 0.0
        self._steady |= self._quiet_seconds > _STEADY_AFTER
        if self.address.scheme == "udp" and (elapsed := uptime() - self._run_began) > 2.5:
            pace = self._run_seconds / elapsed
            guess = next((text for speed, text in _OTHER_SPEEDS.items() if abs(pace / speed - 1) < 0.06), None)
            self._wrong_rate = guess and f"The feed seems to be {guess} that I was given."

    def _search(self, chunk: Chunk) -> None:
        now = self._clock.now()
        for late in transmissions([resample(from_pcm(chunk.pcm), chunk.rate)]):
            self._deliver(self, replace(late, start=now, end=now, set_aside=chunk.set_aside))

    def _hand_over(self, done: list[Transmission]) -> None:
        super()._hand_over([self._with_its_history(transmission) for transmission in done])

    def _with_its_history(self, said: Transmission) -> Transmission:
        marks = [mark for mark in list(self._marks) if said.start - 0.3 < mark.position < said.end + 0.3 + mark.seconds]
        if not marks or not len(said.samples):
            return said
        lost = self._after_a_hole or self._has_lost_sound(marks, said)
        damage = said.damage or ("the feed is at fault" if self._layout.fault else None)
        # Sound that comes faster than speech was held up on its way, and is older than it seems.
        length = marks[-1].position - marks[0].position
        hurried = marks[-1].arrived - marks[0].arrived < length / 2
        delayed = self._layout.keeps_time and marks[-1].delay > _HARMLESS_DELAY
        held_up = max(length, marks[0].delay) if hurried else marks[-1].delay if delayed else 0.0
        older = max(0.0, min(said.start - self._last_end, held_up))
        self._last_end, self._after_a_hole = said.end - older, False
        return replace(
            said,
            start=said.start - older,
            end=said.end - older,
            radio_id=said.radio_id or next((m.radio_id for m in reversed(marks) if m.position < said.end), None),
            damage=damage or ("some of its sound was lost" if lost else None),
            repeated=2 * sum(mark.repeated for mark in marks) > len(marks),
        )

    def _has_lost_sound(self, marks: list[_Mark], said: Transmission) -> bool:
        share = _HARMLESS_SHARE * (said.end - said.start + 0.6)
        if self._layout.counts_packets:
            holes = [mark.seconds for mark in marks if mark.lost]
            return max(holes, default=0) > _HARMLESS_HOLE or sum(holes) > share
        # With no numbers on the packets, a loss shows only as sound that falls behind the clock and stays there.
        lags = [(mark.position, mark.arrived - mark.position) for mark in marks]
        first = min(lag for at, lag in lags if at <= lags[0][0] + 0.3)
        last = min(lag for at, lag in lags if at >= lags[-1][0] - 0.3)
        return last - first > (share if marks[0].seconds < _HARMLESS_HOLE else _HARMLESS_SHORTFALL)
