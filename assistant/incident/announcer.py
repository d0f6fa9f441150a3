"""Choose what to say next, and when."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

from assistant.incident import wording
from assistant.incident.events import Priority, Said
from assistant.incident.model import Notice
from assistant.incident.state import State

GAP_SECONDS = 1.0
"""Quiet on the channel before anything but a distress call is said."""
SUMMARY_GAP_SECONDS, SUMMARY_EVERY_SECONDS = 4.0, 15.0
REMINDER_SECONDS = (30.0, 60.0, 120.0)
"""With nothing new, reminders come further and further apart."""
DISTRESS_REPEAT_SECONDS = 15.0
_FRESH_SECONDS, _MOST_AT_ONCE = 60.0, 3


class Verbosity(StrEnum):
    ALERTS = "alerts"
    NORMAL = "normal"
    FULL = "full"


_LEAST_PRIORITY = {Verbosity.ALERTS: Priority.ALERT, Verbosity.NORMAL: Priority.NEWS, Verbosity.FULL: Priority.DETAIL}


@dataclass(frozen=True)
class Announcer:
    verbosity: Verbosity = Verbosity.NORMAL
    attended: bool = True
    """Whether someone is there to acknowledge. If not, nothing is repeated for want of an answer."""

    def distress(self, state: State, now: float) -> Said | None:
        """What must be said at once, over anything else."""
        active = [alert for alert in state.alerts if alert.urgent and alert.active]
        new = [alert for alert in active if alert.said is None]
        last = max((alert.said for alert in active if alert.said is not None), default=now)
        chosen = new or (active if self.attended and now - last >= DISTRESS_REPEAT_SECONDS else [])
        if not chosen:
            return None
        texts = dict.fromkeys(
            alert.text for alert in sorted(chosen, key=lambda alert: (alert.doubtful, alert.kind != "mayday"))
        )
        return Said(
            text=" ".join(list(texts)[:_MOST_AT_ONCE]), covers=tuple(alert.entry for alert in chosen), urgent=True
        )

    def routine(self, state: State, now: float, quiet_for: float) -> Said | None:
        """What to say after `quiet_for` seconds without traffic."""
        notices = self.waiting(state, now)
        if notices and quiet_for >= (GAP_SECONDS if notices[0].priority > Priority.REPLY else 0):
            chosen = notices[:_MOST_AT_ONCE]
            text = " ".join(dict.fromkeys(notice.text for notice in chosen))
            summed_up = bool(state.round and wording.round_summary(state, state.round) in text)
            covers = tuple(notice.entry for notice in chosen)
            chime = any(alert.entry in covers for alert in state.unresolved("concern"))
            return Said(text=text, covers=covers, summary=summed_up, chime=chime)
        return None if notices else self._summary(state, now, quiet_for) or self._reminder(state, now, quiet_for)

    def waiting(self, state: State, now: float) -> list[Notice]:
        least = _LEAST_PRIORITY[Verbosity.ALERTS if state.marks.get("quiet") else self.verbosity]
        wanted = [
            n
            for n in state.notices.values()
            if n.priority <= least and (n.priority <= Priority.ALERT or now - n.at < _FRESH_SECONDS)
        ]
        return sorted(wanted, key=lambda notice: (notice.priority, notice.entry))

    def _summary(self, state: State, now: float, quiet_for: float) -> Said | None:
        if not state.rounds:
            return None
        last, repeats = state.rounds[-1], len(state.summaries)
        if last.complete:
            ready = not repeats and quiet_for >= GAP_SECONDS
        elif (
            self.verbosity == Verbosity.ALERTS
            or state.marks.get("quiet")
            or (repeats > len(REMINDER_SECONDS) and not self.attended)
        ):
            ready = False
        else:
            wait = REMINDER_SECONDS[min(repeats, len(REMINDER_SECONDS)) - 1] if repeats else SUMMARY_EVERY_SECONDS
            ready = quiet_for >= SUMMARY_GAP_SECONDS and now - max(state.last_summary, last.opened) >= wait
        return Said(text=wording.round_summary(state, last), summary=True) if ready else None

    def _reminder(self, state: State, now: float, quiet_for: float) -> Said | None:
        """A fault that lasts, or a PAR that is owed and not begun, is not left to be forgotten."""
        if not self.attended or quiet_for < SUMMARY_GAP_SECONDS or not state.announcements:
            return None
        silent_for = now - state.announcements[-1][0]
        if state.faults and silent_for >= REMINDER_SECONDS[0]:
            return Said(text=" ".join(state.faults.values()))
        begun = state.rounds[-1].entry if state.rounds else 0
        owed = [alert for alert in state.unresolved("par_due") if alert.active and alert.entry > begun]
        return Said(text=owed[-1].text) if owed and silent_for >= REMINDER_SECONDS[-1] else None


def closing_words(state: State, announcer: Announcer, now: float) -> Iterator[Said]:
    """Whatever is still unsaid, then who is outstanding. Each must be recorded before the next is drawn."""
    if urgent := replace(announcer, attended=False).distress(state, now):
        yield urgent
    while announcer.waiting(state, now) and (said := announcer.routine(state, now, quiet_for=float("inf"))):
        yield said
    yield Said(text=wording.standing(state), summary=True)
