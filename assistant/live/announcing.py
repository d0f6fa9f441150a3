"""Take turns on the loudspeaker: distress first, and nothing else over traffic."""

import time
from collections.abc import Callable

from assistant.incident import events as ev
from assistant.incident.announcer import Announcer, closing_words
from assistant.incident.incident import Incident
from assistant.live.clock import Clock
from assistant.live.feed import Feed
from assistant.live.speaker import Speaker

LONGEST_WAIT_SECONDS = 20.0
"""A channel that never falls quiet, as with a stuck microphone, must not silence the assistant."""
_PROOF_OF_NO_LEAK_SECONDS = 1.5


class Announcing:
    def __init__(
        self, incident: Incident, announcer: Announcer, speaker: Speaker | None, clock: Clock, save: Callable[[], None]
    ) -> None:
        self._incident, self._announcer, self._save = incident, announcer, save
        self._speaker, self._clock = speaker, clock
        self.leaks: bool | None = None
        """Whether the assistant's voice reaches the input. If it does, sound there is no reason to stop talking."""

    def step(self, now: float, radio: Feed, recognising: bool) -> None:
        state, speaker, busy_since = self._incident.state, self._speaker, radio.busy_since
        saying = speaker.saying if speaker else None
        talking = busy_since is not None and self._clock.now() - busy_since < LONGEST_WAIT_SECONDS
        if self.leaks is None and speaker and busy_since is None and speaker.sounding_for() > _PROOF_OF_NO_LEAK_SECONDS:
            self.leaks = False
        distress = self._announcer.distress(state, now)
        is_new = distress and any(alert.said is None for alert in state.alerts if alert.entry in distress.covers)
        if distress and is_new and not (saying and saying.urgent):
            self.cut_short()
            self._say(distress, now)
        elif talking and speaker and saying and not saying.urgent and not self._may_hear_itself(speaker):
            self.cut_short()
        elif not talking and not (speaker and speaker.busy):
            routine = self._announcer.routine(state, now, 0.0 if recognising else max(0.0, now - radio.last_traffic))
            if said := routine or distress:
                self._say(said, now)

    def _may_hear_itself(self, speaker: Speaker) -> bool:
        """Not while its words are still being synthesised."""
        return self.leaks is not False and speaker.sounding_for() > 0

    def cut_short(self) -> None:
        if self._speaker:
            if (saying := self._speaker.saying) and not saying.urgent:
                self._incident.record(ev.Interrupted(), self._incident.state.now)
            self._speaker.interrupt()

    def finish(self, now: float) -> None:
        for said in closing_words(self._incident.state, self._announcer, now):
            self._wait()
            self._say(said, now)
        self._wait()

    def _wait(self) -> None:
        while self._speaker and self._speaker.busy:
            time.sleep(0.1)

    def _say(self, said: ev.Said, now: float) -> None:
        """Saved first, so that nothing is ever said that the record lacks."""
        self._incident.record(said, now)
        self._save()
        if self._speaker:
            self._speaker.say(said)
