"""The incident: messages and clock ticks in, entries out. Nothing here touches audio, a clock or a file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from assistant.grammar.hearing import Hearing
from assistant.grammar.message import DISTRESS, EVENTS, Command, Kind, Message
from assistant.incident import alarms, answers, contact, movements, orders, passports, rounds, timers
from assistant.incident import events as ev
from assistant.incident.events import Entry, Priority
from assistant.incident.log import Log
from assistant.incident.policy import Policy
from assistant.incident.state import State
from assistant.roster.model import Roster

_SINGLE_REPORTS = (Kind.PAR_REPORT, Kind.READ_BACK, Kind.NO_PAR)
_KEEP_CONTACT = (*_SINGLE_REPORTS, Kind.GROUP_REPORT, Kind.HAIL, Kind.PAR_REQUEST, Kind.COMMAND)


class Incident:
    def __init__(self, entries: Sequence[Entry]) -> None:
        """Resume from a record."""
        self._log = Log(entries)

    @classmethod
    def begin(cls, roster: Roster, policy: Policy, clock: str | None = None) -> Self:
        incident = cls([Entry(number=1, at=0, cause=None, event=ev.Started(policy=policy, clock=clock))])
        incident.add_units(roster, 0.0)
        return incident

    def add_units(self, roster: Roster, now: float) -> None:
        """Take in those of a roster's units that the incident lacks."""
        self._log.at, self._log.cause = now, None
        for unit in roster.units.values():
            if unit.unit not in self.state.companies:
                passports.join(self._log, unit)

    @property
    def state(self) -> State:
        return self._log.state

    @property
    def entries(self) -> Sequence[Entry]:
        return self._log.entries

    def tick(self, now: float) -> None:
        timers.advance(self._log, now)

    def record(self, event: ev.Said | ev.Interrupted | ev.Fault | ev.Noted | ev.Marked, now: float) -> None:
        """Enter something that happened outside the rules."""
        self._log.at, self._log.cause = now, None
        self._log.add(event)

    def hear(self, hearing: Hearing) -> int:
        """Returns the number of the transmission's entry."""
        log = self._log
        timers.advance(log, hearing.start)
        log.at = hearing.end
        number = log.cause = log.add(ev.Heard(hearing=hearing)).number
        if hearing.message.kind not in _KEEP_CONTACT:
            contact.other_traffic(log, hearing.message)
        # What happened comes first, so that a report in the same breath counts as given after it.
        for message in sorted(hearing.message.parts, key=lambda part: part.kind not in (*DISTRESS, *EVENTS)):
            self._act(message, hearing)
        return number

    def order(self, command: Command, by: str, now: float) -> None:
        self._log.at = self._log.spoken_from = now
        self._log.cause = None
        self._carry_out(command, by)

    def _carry_out(self, command: Command, by: str) -> None:
        self._log.cause = self._log.add(ev.Ordered(command=command, by=by)).number
        orders.carry_out(self._log, command)

    def _act(self, message: Message, hearing: Hearing) -> None:
        log, kind = self._log, message.kind
        if kind in DISTRESS:
            alarms.distress(log, message, hearing)
        elif kind in EVENTS:
            alarms.fireground_event(log, message)
        elif kind == Kind.GROUP_REPORT:
            answers.take_group_report(log, message, hearing)
        elif kind in _SINGLE_REPORTS:
            answers.take_report(log, replace(message, unit=message.unit or message.supervisor), hearing)
            if kind == Kind.PAR_REPORT:
                movements.acknowledgement(log, message)
        elif kind == Kind.PAR_REQUEST:
            rounds.request(log, message)
        elif kind == Kind.PAR_COMPLETE:
            self._par_complete(message)
        elif kind == Kind.HAIL:
            contact.hail(log, message)
        elif kind == Kind.COMMAND:
            self._spoken_order(message)
        elif kind == Kind.BENCHMARK:
            alarms.benchmark(log, message)
        elif kind == Kind.LEVEL:
            alarms.set_level(log, message)
        elif kind == Kind.ACKNOWLEDGEMENT:
            movements.acknowledgement(log, message)
        elif kind != Kind.OTHER:
            movements.movement(log, message)
            if kind == Kind.EXITING:
                alarms.acknowledge_withdrawal(log, message)

    def _par_complete(self, message: Message) -> None:
        current = self.state.round
        # Even a doubtful "PAR complete" earns the objection; only a sure one ends a good round.
        if not message.doubt or (current and current.outstanding):
            rounds.close(self._log)

    def _spoken_order(self, message: Message) -> None:
        if message.command and not message.doubt:
            self._carry_out(message.command, "voice")
        else:
            self._log.note("I did not catch that order. Say again.", Priority.REPLY)
