"""What a chief needs to know first."""

from collections.abc import Iterator, Sequence
from typing import Any

from assistant.incident import events as ev
from assistant.incident.events import Entry
from assistant.incident.model import Alert
from assistant.incident.state import State
from assistant.incident.wording import clock, listing
from assistant.messages.kinds import Voice

LATE_SECONDS = 60
"""A PAR begun later than this after it fell due is late."""
_SAME_CALL_SECONDS = 60
Finding = dict[str, Any]


def _finding(
    kind: str, at: float, text: str, serious: bool, unit: str | None = None, seconds: float | None = None
) -> Finding:
    return {
        "kind": kind,
        "at": at,
        "unit": unit,
        "serious": serious,
        "seconds": seconds and round(seconds, 1),
        "text": text,
        "line": None,
    }


def findings(state: State, entries: Sequence[Entry]) -> list[Finding]:
    found = [
        *_distress(state, entries),
        *_shortfalls(state, entries),
        *_rounds(state),
        *_due(state),
        *_deafness(state, entries),
        *_unlisted(state),
    ]
    return sorted(found, key=lambda finding: not finding["serious"])


def _from(alert: Alert, state: State, finding: Finding) -> Finding:
    return finding | {"line": state.lines.get(alert.evidence or 0)}


def _distress(state: State, entries: Sequence[Entry]) -> Iterator[Finding]:
    calls: list[Alert] = []
    for alert in (alert for alert in state.alerts if alert.urgent):
        repeats = (
            call
            for call in calls
            if call.kind == alert.kind and alert.unit in (None, call.unit) and alert.doubtful >= call.doubtful
        )
        if any(alert.at - call.at < _SAME_CALL_SECONDS for call in repeats) and not _has_a_timeline(alert, state):
            continue
        calls.append(alert)
        answered = _answered_on_air(alert, entries)
        delays = [
            (moment - alert.at, how)
            for moment, how in ((alert.acknowledged, "Acknowledged"), (answered, "Command answered on the air"))
            if moment is not None
        ]
        outcome = (
            " ".join(f"{how} after {clock(delay)}." for delay, how in delays) or "No acknowledgement is in the record."
        )
        if alert.kind == "mayday":
            outcome += (
                " Its clearing is not in the record."
                if alert.resolved is None
                else f" Cleared after {clock(alert.resolved - alert.at)}."
            )
        seconds = min((delay for delay, _ in delays), default=None)
        yield _from(alert, state, _finding(alert.kind, alert.at, f"{alert.text} {outcome}", True, alert.unit, seconds))


def _has_a_timeline(alert: Alert, state: State) -> bool:
    """Then it is a mayday of its own. Older records have an alert for each mention."""
    return any(mayday.alert is alert and mayday.steps for mayday in state.maydays)


def _answered_on_air(alert: Alert, entries: Sequence[Entry]) -> float | None:
    for entry in entries:
        if entry.number > alert.entry and isinstance(entry.event, ev.Heard):
            hearing = entry.event.hearing
            from_command = hearing.message.voice == Voice.COMMAND or hearing.text.lower().startswith("copy")
            if from_command and (
                hearing.message.kind == alert.kind or (alert.unit and hearing.message.unit == alert.unit)
            ):
                return max(alert.at, hearing.start)
    return None


def _shortfalls(state: State, entries: Sequence[Entry]) -> Iterator[Finding]:
    began: dict[str, tuple[Entry, ev.Answered]] = {}
    ended: list[tuple[Entry, ev.Answered, float | None]] = []
    for entry in entries:
        if isinstance(event := entry.event, ev.Answered):
            if event.status == "short":
                began.setdefault(event.unit, (entry, event))
            elif event.status in ("accounted", "over") and event.unit in began:
                ended.append((*began.pop(event.unit), entry.at))
    for entry, answer, end in [*ended, *((*start, None) for start in began.values())]:
        seconds = (state.now if end is None else end) - entry.at
        stood = (
            f"It still stood {clock(seconds)} later, when the record ends."
            if end is None
            else f"It stood for {clock(seconds)}."
        )
        detail = (
            f" ({answer.reason})"
            if answer.reason
            else ""
            if answer.count is None
            else f", with a count of {answer.count}"
        )
        finding = _finding("short", entry.at, f"{answer.unit} was short{detail}. {stood}", True, answer.unit, seconds)
        yield finding | {"line": state.lines.get(entry.cause or 0)}
    for alert in state.alerts:
        if alert.kind == "missing_member" and alert.unit not in state.companies:
            yield _from(alert, state, _finding("short", alert.at, alert.text, True, alert.unit))


def _rounds(state: State) -> Iterator[Finding]:
    for alert in state.alerts:
        if alert.kind == "closed_incomplete":
            text = alert.text.replace("The PAR is not complete.", "A PAR was closed with someone outstanding.")
            yield _from(alert, state, _finding(alert.kind, alert.at, text, True))
    for number, held in enumerate(state.rounds, 1):
        if held.outstanding and held.closed is None:
            yield _finding(
                "incomplete",
                held.opened,
                f"PAR {number} was never completed. Outstanding: {listing(held.outstanding)}.",
                True,
            )


def _due(state: State) -> Iterator[Finding]:
    for alert in (alert for alert in state.alerts if alert.kind == "par_due"):
        begun = [
            held.opened
            for held in state.rounds
            if held.entry > alert.entry and (held.everyone or alert.unit in held.answers or len(held.answers) > 1)
        ]
        start = min([*begun, *([] if alert.resolved is None else [alert.resolved])], default=None)
        what = alert.text.replace("is due", "was due")
        if start is None:
            yield _from(
                alert, state, _finding("par_never_held", alert.at, f"{what} It was never held.", True, alert.unit)
            )
        else:
            late = start - alert.at > LATE_SECONDS
            text = f"{what} It began {clock(start - alert.at)} later{', which is late' if late else ''}."
            yield _from(
                alert,
                state,
                _finding("par_late" if late else "par_on_time", alert.at, text, late, alert.unit, start - alert.at),
            )


def _unlisted(state: State) -> Iterator[Finding]:
    if state.rounds and (state.has_no_roster or state.has_a_list):
        text = "Only units that were heard or added are counted. Check them against the dispatch."
        yield _finding("no_roster", state.rounds[0].opened, text, False)


def _deafness(state: State, entries: Sequence[Entry]) -> Iterator[Finding]:
    for entry in entries:
        event = entry.event
        deaf = isinstance(event, ev.Fault) and not event.cleared and event.kind.startswith(("input", "recogniser"))
        if deaf or (isinstance(event, ev.Noted) and event.topic == "resumed"):
            yield _finding(
                "gap", entry.at, "The assistant stopped hearing around this time, so the record may have a gap.", False
            )
