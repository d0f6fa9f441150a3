"""Notice what is wrong with the assistant itself, and enter it in the incident so that it is shown and said."""

from collections.abc import Sequence

from assistant.incident import events as ev
from assistant.incident.incident import Incident
from assistant.live.clock import SLEPT_SECONDS, uptime
from assistant.live.feed import Feed
from assistant.live.recogniser import Recogniser
from assistant.live.speaker import Speaker

LONG_SILENCE_SECONDS = 600.0
_RECOVERED = {
    "input": "I can hear again. I may have missed traffic.",
    "recogniser": "Recognition is running again.",
    "disk": "The record is being saved again.",
    "voice": "My voice is back.",
    "stuck": "The open microphone has cleared.",
}


class Watch:
    def __init__(
        self, incident: Incident, feeds: Sequence[Feed], recogniser: Recogniser, speaker: Speaker | None
    ) -> None:
        """The first feed is the radio."""
        self._incident, self._feeds, self._recogniser, self._speaker = incident, feeds, recogniser, speaker
        self._last_awake = uptime()

    def notice_sleep(self, now: float) -> None:
        gap, self._last_awake = uptime() - self._last_awake, uptime()
        if gap > SLEPT_SECONDS:
            length = f"{gap:.0f} seconds" if gap < 100 else f"{gap / 60:.0f} minutes"
            self.warn("slept", f"This computer slept or froze for {length}. I may have missed traffic.", now)

    def look(self, now: float, behind: bool, dropping: bool) -> None:
        for feed in self._feeds:
            for kind, text in feed.faults().items():
                self.set_fault(f"{kind} {feed.label}", text, now)
        stopped = "Recognition has stopped, and I am restarting it. Keep accountability yourself."
        self.set_fault("recogniser", stopped if self._recogniser.failed else None, now)
        lagging = "I am falling behind the traffic." if behind else None
        self.set_fault("backlog", "I am too far behind, and am dropping traffic." if dropping else lagging, now)
        self.set_fault("voice", self._speaker.fault if self._speaker else None, now)
        if self._speaker and self._speaker.changed_voice:
            self._speaker.changed_voice = False
            self.warn("spare", "The system's voice failed. This is the spare voice.", now)
        since = max(self._feeds[0].last_traffic, self._incident.state.marks.get("silence", 0))
        if now - since > LONG_SILENCE_SECONDS:
            self._incident.record(ev.Marked(name="silence", value=now), now)
            self.warn("silence", "No traffic for 10 minutes. Check the radio and its cable.", now)

    def warn(self, topic: str, text: str, now: float) -> None:
        """Say once something that does not last."""
        self._incident.record(ev.Noted(text=text, priority=ev.Priority.FAULT, topic=topic), now)

    def set_fault(self, kind: str, text: str | None, now: float) -> None:
        """None clears it."""
        if text != self._incident.state.faults.get(kind):
            words = text or _RECOVERED.get(kind.split()[0], "")
            self._incident.record(ev.Fault(kind=kind, text=words, cleared=not text), now)
