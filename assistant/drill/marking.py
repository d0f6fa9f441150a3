"""Mark a run from its record. docs/drills.md gives the scale."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from assistant.drill.run import TRAINEE, Mode, Run, report_faults
from assistant.drill.script import Key
from assistant.grammar.lexicon import Grammar
from assistant.incident import events as ev
from assistant.incident.state import rebuild
from assistant.incident.wording import listing
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, missing_in
from assistant.messages.kinds import Voice
from assistant.understanding.names import units_named

SLOW_SECONDS, LONG_TRANSMISSION_SECONDS = 30, 8
POINTS = {
    "missed": 25,
    "slow": 5,
    "never_called": 10,
    "par_due": 20,
    "closed_early": 15,
    "format": 2,
    "airtime": 2,
    "false_alarm": 10,
    "no_par": 100,
}
_OFFICER_FAULT_POINTS = 10


@dataclass(frozen=True)
class Mark:
    kind: str
    text: str
    at: float
    points: int = 0
    unit: str | None = None
    line: int | None = None
    seconds: float | None = None


class Marker:
    def __init__(self, entries: Sequence[ev.Entry], run: Run, key: Key | None) -> None:
        self._entries, self._run, self._key = entries, run, key
        self._state = rebuild(entries)
        self._grammar = Grammar(self._state.roster())
        self._heard = {self._state.lines[e.number]: e.event.hearing for e in entries if isinstance(e.event, ev.Heard)}
        self._own = {line: hearing for line, hearing in self._heard.items() if self._is_trainee(hearing)}

    def _is_trainee(self, hearing: Hearing) -> bool:
        if self._run.mode != "recording":
            return hearing.source == TRAINEE
        message = hearing.message
        bare_call = isinstance(message, m.Hail) and message.voice == Voice.UNCLEAR
        return message.voice == Voice.COMMAND or bare_call or isinstance(message, m.ParComplete)

    def result(self) -> dict[str, Any]:
        by_mode = {Mode.LISTEN: self._listening, Mode.OFFICER: self._reporting}
        marks = sorted([*by_mode.get(self._run.mode, self._commanding)(), *self._airtime()], key=lambda mark: mark.at)  # type: ignore[arg-type]
        return {
            "version": 1,
            **self._run.model_dump(mode="json", include={"mode", "trainee", "date", "drill"}),
            "score": max(0, 100 - sum(mark.points for mark in marks)),
            "airtime": round(sum(hearing.end - hearing.start for hearing in self._own.values())),
            "marks": [vars(mark) for mark in marks],
        }

    def _lose(self, kind: str, text: str, at: float, unit: str | None = None, line: int | None = None) -> Mark:
        return Mark(kind, text, at, POINTS[kind], unit, line)

    def _naming(self, unit: str) -> list[int]:
        """The trainee's lines that name a unit. Reading its report back is not acting on it."""
        return [
            line
            for line, hearing in self._own.items()
            if unit in (hearing.message.unit, *units_named(hearing.text, self._grammar))
            and (not isinstance(hearing.message, m.ReadBack) or missing_in(hearing.message))
        ]

    def _reaction(self, problem: str, unit: str | None, line: int, responses: list[int]) -> Mark:
        at = self._heard[line].end
        response = next((later for later in sorted(responses) if later > line), None)
        if response is None:
            return self._lose("missed", f"Missed: {problem}.", at, unit, line)
        seconds = round(max(0.0, self._heard[response].start - at), 1)
        slow = seconds > SLOW_SECONDS
        return Mark(
            "slow" if slow else "caught",
            f"Caught{' slowly' if slow else ''}, after {seconds:.0f} s: {problem}.",
            at,
            POINTS["slow"] * slow,
            unit,
            line,
            seconds,
        )

    def _commanding(self) -> Iterator[Mark]:
        state = self._state
        if not state.rounds:
            yield self._lose("no_par", "No PAR was called.", 0)
            return
        maydays = {
            alert.unit: alert
            for alert in reversed(state.alerts)
            if alert.kind == "mayday" and state.lines.get(alert.evidence or 0) not in self._own
        }
        for unit, alert in maydays.items():
            responses = [
                line for line, hearing in self._own.items() if "mayday" in hearing.text.lower()
            ] + self._naming(unit or "")
            yield self._reaction(
                f"a mayday from {unit or 'an unnamed unit'}", unit, state.lines[alert.evidence or 0], responses
            )
        shorts = {
            alert.unit: alert
            for alert in reversed(state.alerts)
            if alert.kind == "missing_member" and alert.evidence in state.lines
        }
        for unit, alert in shorts.items():
            yield self._reaction(
                f"{unit or 'a unit'} was short", unit, state.lines[alert.evidence or 0], self._naming(unit or "")
            )
        yield from self._unanswered(set(maydays) | set(shorts))
        yield from self._due()
        for alert in state.alerts:
            if alert.kind == "closed_incomplete":
                line = state.lines.get(alert.evidence or 0)
                yield self._lose(
                    "closed_early",
                    alert.text.replace("The PAR is not complete.", "Closed the PAR too early."),
                    alert.at,
                    line=line,
                )
                break
        if self._run.mode == "recording":
            yield from self._formats()

    def _unanswered(self, in_trouble: set[str | None]) -> Iterator[Mark]:
        state, last = self._state, self._state.rounds[-1]
        for company in state.on_scene():
            answer = last.answers.get(company.name)
            if company.name in in_trouble or (answer and answer.status != "unreported"):
                continue
            calls = [line for line in self._naming(company.name) if self._heard[line].end >= last.opened]
            if calls:
                yield self._reaction(f"{company.name} did not answer", company.name, calls[0], calls)
                continue
            closing = max(self._own, default=None)
            yield self._lose("never_called", f"Never called {company.name}.", state.now, company.name, closing)
            if self._key and self._key.units.get(company.name) == "unreported":
                yield self._lose(
                    "missed", f"Missed: {company.name} would not have answered.", state.now, company.name, closing
                )

    def _due(self) -> Iterator[Mark]:
        state = self._state
        # A member found missing by a PAR is marked as a short count, not as a further PAR owed.
        found_by_par = {alert.evidence for alert in state.alerts if alert.kind == "missing_member"} - {None}
        for alert in state.alerts:
            line = state.lines.get(alert.evidence or 0)
            if (
                alert.kind == "par_due"
                and alert.evidence not in found_by_par
                and not (line in self._own and "mayday" in alert.text)
            ):
                begun = next((held.opened for held in state.rounds if held.entry > alert.entry), alert.resolved)
                what = alert.text.replace("is due", "was due")
                if begun is None:
                    yield self._lose("par_due", f"{what} It was not called.", alert.at, line=line)
                else:
                    yield Mark(
                        "caught",
                        f"{what} Called after {begun - alert.at:.0f} s.",
                        alert.at,
                        line=line,
                        seconds=round(begun - alert.at, 1),
                    )

    def _formats(self) -> Iterator[Mark]:
        for line, hearing in self._heard.items():
            message = hearing.message
            lacking = [
                field for field in ("unit", *self._state.policy.report_needs) if getattr(message, field, None) is None
            ]
            if isinstance(message, m.ParReport) and lacking:
                yield self._lose(
                    "format",
                    f"The report from {message.unit or 'an unnamed unit'} gave no {listing(lacking)}.",
                    hearing.start,
                    message.unit,
                    line,
                )

    def _airtime(self) -> Iterator[Mark]:
        for line, hearing in self._own.items():
            if hearing.end - hearing.start > LONG_TRANSMISSION_SECONDS:
                yield self._lose(
                    "airtime", f"Held the channel for {hearing.end - hearing.start:.0f} s.", hearing.start, line=line
                )

    def _listening(self) -> Iterator[Mark]:
        statuses, named = self._key.units if self._key else {}, set(self._run.named or ())
        outstanding = [name for name, status in statuses.items() if status != "accounted"]
        for name in dict.fromkeys([*outstanding, *sorted(named)]):
            line = max((line for line, hearing in self._heard.items() if hearing.message.unit == name), default=None)
            at = self._heard[line].start if line else self._state.now
            if name not in outstanding:
                yield self._lose("false_alarm", f"Named {name}, which was not outstanding.", at, name, line)
            elif name in named:
                yield Mark("caught", f"Caught: {name} was {statuses[name]}.", at, 0, name, line)
            else:
                yield Mark(
                    "missed", f"Missed: {name} was {statuses[name]}.", at, -(-100 // len(outstanding)), name, line
                )

    def _reporting(self) -> Iterator[Mark]:
        for brief in self._run.briefs:
            if brief.line is None:
                yield Mark(
                    "missed",
                    f"{brief.unit} gave no report.",
                    self._state.now,
                    -(-100 // len(self._run.briefs)),
                    brief.unit,
                )
                continue
            hearing = self._heard[brief.line]
            faults = report_faults(hearing.message, brief, self._state.policy.report_needs)
            hid_a_loss = brief.missing and not missing_in(hearing.message)
            points = _OFFICER_FAULT_POINTS * len(faults) + (POINTS["missed"] if hid_a_loss else 0)
            text = (
                f"The report for {brief.unit} lacked {listing(faults)}."
                if faults
                else f"The report for {brief.unit} was complete."
            )
            yield Mark("format" if faults else "complete", text, hearing.start, points, brief.unit, brief.line)
