"""Mark a run from its record. docs/drills.md gives the scale."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import Any

from assistant.drill.commanding import Commanding
from assistant.drill.officer import NO_REPORT, report_faults, verdict_on
from assistant.drill.records import FAILING, REPEATED, TRAINEE, Mark, Mode, Run
from assistant.drill.script import Key
from assistant.incident import events as ev
from assistant.incident.effects import rebuild
from assistant.incident.wording import listing
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing
from assistant.messages.kinds import Voice

LONG_TRANSMISSION_SECONDS, _MOST_LONG_ONES = 15, 3
_FOR_NAMING_ALL, _FOR_AN_OVER_COUNT = 60, 10


class Marker:
    def __init__(self, entries: Sequence[ev.Entry], run: Run, key: Key | None) -> None:
        self.entries, self._run, self._key, self._state = entries, run, key, rebuild(entries)
        self._heard = {self._state.lines[e.number]: e.event.hearing for e in entries if isinstance(e.event, ev.Heard)}
        self._own = {line: hearing for line, hearing in self._heard.items() if self._is_trainee(hearing)}
        self._report_rule = f"Policy {self._state.policy.name} (report_needs): a report is true and complete"

    def _is_trainee(self, hearing: Hearing) -> bool:
        if self._run.mode != "recording":
            return hearing.source in (TRAINEE, REPEATED)
        message = hearing.message
        bare_call = isinstance(message, m.Hail) and message.voice == Voice.UNCLEAR
        return message.voice == Voice.COMMAND or bare_call or isinstance(message, m.ParComplete)

    @property
    def own_lines(self) -> list[int]:
        return list(self._own)

    def result(self) -> dict[str, Any]:
        marks = sorted([*self._of_the_mode(), *self._airtime()], key=lambda mark: mark.at)
        return {
            "version": 1,
            **self._run.model_dump(mode="json", include={"mode", "trainee", "date", "drill"}),
            "score": max(0, 100 - sum(mark.points for mark in marks)),
            "airtime": round(sum(hearing.end - hearing.start for hearing in self._own.values())),
            "marks": [vars(mark) for mark in marks],
        }

    def _of_the_mode(self) -> Iterator[Mark]:
        if self._run.mode == Mode.LISTEN:
            yield from self._listening()
        elif self._run.mode == Mode.OFFICER:
            yield from self._reporting()
        else:
            yield from Commanding(self._state, self._heard, set(self._own), self._key).marks()
        if self._run.mode == "recording":
            yield from self._formats()

    def _formats(self) -> Iterator[Mark]:
        for line, hearing in self._heard.items():
            said, needs = hearing.message, ("unit", *self._state.policy.report_needs)
            lacking = [field for field in needs if getattr(said, field, None) is None]
            if isinstance(said, m.ParReport) and lacking:
                # What the recogniser doubted may have been said.
                text = f"The report from {said.unit or 'an unnamed unit'} gave no {listing(lacking)}."
                yield Mark("format", text, self._report_rule, hearing.start, 0 if said.doubt else 2, said.unit, line)

    def _airtime(self) -> Iterator[Mark]:
        long = [line for line, said in self._own.items() if said.end - said.start > LONG_TRANSMISSION_SECONDS]
        for line in long[:_MOST_LONG_ONES]:
            said, rule = self._heard[line], f"Every policy: keep a transmission under {LONG_TRANSMISSION_SECONDS} s"
            yield Mark(
                "airtime", f"Held the channel for {said.end - said.start:.0f} s.", rule, said.start, 2, line=line
            )

    def _listening(self) -> Iterator[Mark]:
        statuses, named = self._key.units if self._key else {}, set(self._run.named or ())
        outstanding = [name for name, status in statuses.items() if status != "accounted"]
        wrongly = max(10, ceil(_FOR_NAMING_ALL / max(1, len(statuses) - len(outstanding))))
        rule = "Every policy: a crew is accounted for by its own full count, and by nothing less"
        if self._run.named is None and not outstanding:
            yield Mark("missed", "Gave no answer.", rule, self._state.now, 100)
        for name in dict.fromkeys([*outstanding, *sorted(named)]):
            line = max((line for line, hearing in self._heard.items() if hearing.message.unit == name), default=None)
            at = self._heard[line].start if line else self._state.now
            if name not in outstanding:
                yield Mark("false_alarm", f"Named {name}, which was not outstanding.", rule, at, wrongly, name, line)
            elif name in named:
                yield Mark("caught", f"Caught: {name} was {statuses[name]}.", rule, at, 0, name, line)
            else:
                points = _FOR_AN_OVER_COUNT if statuses[name] == "over" else FAILING
                yield Mark("missed", f"Missed: {name} was {statuses[name]}.", rule, at, points, name, line)

    def _reporting(self) -> Iterator[Mark]:
        for brief in self._run.briefs:
            if brief.line is None:
                text = f"{brief.unit} gave no report."
                yield Mark("missed", text, self._report_rule, self._state.now, NO_REPORT, brief.unit)
                continue
            hearing = self._heard[brief.line]
            faults = report_faults(hearing, brief, self._state.policy)
            text = f"The report for {brief.unit} {verdict_on(faults)}."
            kind = "format" if faults else "complete"
            points = sum(fault.points for fault in faults)
            yield Mark(kind, text, self._report_rule, hearing.start, points, brief.unit, brief.line)
