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
PAUSE_SECONDS, LULL_SECONDS = 4.0, 12.0
"""Quiet that is room for a reminder, and quiet that shows that the roll call has stalled."""
STALLED_SECONDS = 40.0
"""On a channel too busy for a lull, a round that nobody has answered for this long has stalled too."""
REMINDER_SECONDS = (60.0, 120.0)
"""An unchanged list is said again after each of these, and then left to the board."""
FAULT_SECONDS = 30.0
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
        unanswered = [alert for alert in active if not alert.answered]
        chosen = new or (unanswered if self.attended and now - last >= DISTRESS_REPEAT_SECONDS else [])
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
            summed_up |= bool(state.summaries) and any(alert.entry in covers for alert in state.unresolved("no_reply"))
            chime = any(alert.entry in covers for alert in state.unresolved("concern"))
            return Said(text=text, covers=covers, summary=summed_up, chime=chime)
        if notices or (_is_hushed(state, now) and not state.faults):
            return None
        return self._summary(state, now, quiet_for) or self._reminder(state, now, quiet_for)

    def waiting(self, state: State, now: float) -> list[Notice]:
        least = _LEAST_PRIORITY[Verbosity.ALERTS if state.marks.get("quiet") else self.verbosity]
        hushed, due = _is_hushed(state, now), {alert.entry for alert in state.unresolved("par_due")}
        wanted = [
            n
            for n in state.notices.values()
            if n.priority <= least and (n.priority <= Priority.ALERT or now - n.at < _FRESH_SECONDS)
            if not hushed or n.priority <= Priority.MISSING or n.entry in due
        ]
        return sorted(wanted, key=lambda notice: (notice.priority, notice.entry))

    def _summary(self, state: State, now: float, quiet_for: float) -> Said | None:
        if not state.rounds or state.rounds[-1].finished or _is_hushed(state, now):
            return None
        last, repeats = state.rounds[-1], len(state.summaries)
        stalled = quiet_for >= LULL_SECONDS or (quiet_for >= PAUSE_SECONDS and now - last.changed >= STALLED_SECONDS)
        if last.complete:
            # Command may be calling the companies one by one, and a lone company's answer needs no echo.
            whole = last.everyone or all(company.name in last.answers for company in state.to_be_asked())
            due = (
                quiet_for >= GAP_SECONDS
                if whole and not (state.has_no_roster or state.has_a_list)
                else stalled and (len(last.answers) > 1 or last.everyone)
            )
            ready = due and not repeats and now - last.changed < 2 * _FRESH_SECONDS
        elif self.verbosity == Verbosity.ALERTS or state.marks.get("quiet") or repeats > len(REMINDER_SECONDS):
            ready = False
        elif repeats:
            ready = quiet_for >= PAUSE_SECONDS and now - state.summaries[-1] >= REMINDER_SECONDS[repeats - 1]
        else:
            ready = stalled and now - last.opened >= LULL_SECONDS
        return Said(text=wording.round_summary(state, last), summary=True) if ready else None

    def _reminder(self, state: State, now: float, quiet_for: float) -> Said | None:
        """A fault that lasts, or a PAR that is owed and not begun, is not left to be forgotten."""
        if not self.attended or quiet_for < PAUSE_SECONDS or not state.announcements:
            return None
        silent_for = now - state.announcements[-1][0]
        if state.faults and silent_for >= FAULT_SECONDS:
            return Said(text=" ".join(state.faults.values()))
        begun = state.rounds[-1].entry if state.rounds else 0
        owed = [alert for alert in state.unresolved("par_due") if alert.active and alert.entry > begun]
        if not owed or _is_hushed(state, now) or silent_for < REMINDER_SECONDS[-1]:
            return None
        times = sum(owed[-1].text in text for at, text in state.announcements if at >= owed[-1].at)
        return Said(text=owed[-1].text) if times <= len(REMINDER_SECONDS) else None


def _is_hushed(state: State, now: float) -> bool:
    """During a mayday only alarms are said, unless command has called a PAR since."""
    rescue, current = state.rescue_in_hand(now), state.rounds[-1] if state.rounds else None
    par_called = (
        rescue and current and current.entry > rescue.alert.entry and now - current.changed < 2 * _FRESH_SECONDS
    )
    return bool(rescue and not par_called)


def closing_words(state: State, announcer: Announcer, now: float) -> Iterator[Said]:
    """Whatever is still unsaid, then who is outstanding. Each must be recorded before the next is drawn."""
    if urgent := replace(announcer, attended=False).distress(state, now):
        yield urgent
    while announcer.waiting(state, now) and (said := announcer.routine(state, now, quiet_for=float("inf"))):
        yield said
    yield Said(text=wording.standing(state), summary=True)
