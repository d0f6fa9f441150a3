"""The incident: messages and clock ticks in, entries out. Nothing here touches audio, a clock or a file."""

from collections.abc import Sequence
from typing import Self

from assistant.incident import (
    alarms,
    concerns,
    contact,
    lateness,
    maydays,
    movements,
    orders,
    passports,
    radios,
    replies,
    roles,
    rounds,
    supervisors,
    timers,
    work,
)
from assistant.incident import events as ev
from assistant.incident.events import Entry, Priority
from assistant.incident.log import Log
from assistant.incident.policy import Policy
from assistant.incident.state import State
from assistant.messages import kinds as m
from assistant.messages.command import Command
from assistant.messages.hearing import Hearing
from assistant.roster.model import Roster

_KEEP_CONTACT = (m.Tally, m.NoPar, m.ShortAnswer, m.Retraction, m.Concern, m.Hail, m.ParRequest, m.Order)


class Incident:
    def __init__(self, entries: Sequence[Entry]) -> None:
        """Resume from a record."""
        self._log = Log(entries)

    @classmethod
    def begin(cls, roster: Roster, policy: Policy, clock: str | None = None) -> Self:
        incident = cls([Entry(number=1, at=0, cause=None, event=ev.Started(policy=policy, clock=clock))])
        incident.add_units(roster, 0.0)
        return incident

    def add_units(self, roster: Roster, now: float, presence: ev.Presence = "on_scene") -> None:
        """Take in those of a roster's units that the incident lacks."""
        self._log.at, self._log.cause = now, None
        for unit in roster.units.values():
            if unit.unit not in self.state.companies:
                passports.join(self._log, unit, presence)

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
        late, hearing = lateness.is_overtaken(log.state, hearing), lateness.as_of_now(log.state, hearing)
        timers.advance(log, hearing.start)
        rounds.open_if_answered(log, hearing)
        log.at = hearing.end
        number = log.cause = log.add(ev.Heard(hearing=hearing)).number
        if late:
            log.add(ev.Contacted(unit=None))
        for message in hearing.messages:
            movements.take_from_the_list(log, message)
        if not isinstance(hearing.message, _KEEP_CONTACT):
            contact.other_traffic(log, hearing.message)
        # What happened comes first, so that a report in the same breath counts as given after it.
        for message in sorted(hearing.messages, key=lambda part: not isinstance(part, m.Distress | m.Occurrence)):
            self._act(contact.as_a_count(log, message), hearing)
        maydays.follow(log, hearing)
        if isinstance(hearing.message, m.Retraction | m.Concern) and not hearing.message.unit:
            contact.loosen(log)
        if late:
            log.add(ev.Contacted(unit=None))
        return number

    def order(self, command: Command, by: str, now: float) -> None:
        self._log.at = self._log.spoken_from = now
        self._log.cause = None
        self._carry_out(command, by)

    def _carry_out(self, command: Command, by: str) -> None:
        self._log.cause = self._log.add(ev.Ordered(command=command, by=by)).number
        orders.carry_out(self._log, command)

    def _act(self, message: m.Message, hearing: Hearing) -> None:
        log = self._log
        match message:
            case m.EmergencyTraffic(button=True):
                radios.button(log, message, hearing)
            case m.Distress():
                alarms.distress(log, message, hearing)
            case m.MaydayCleared():
                maydays.cleared(log, message, hearing)
            case m.Appointment():
                roles.appointment(log, message)
            case m.Air():
                work.air(log, message)
            case m.Concern():
                concerns.concern(log, message, hearing)
            case m.Occurrence():
                alarms.fireground_event(log, message)
            case m.CrewReport() if maydays.is_the_search(log, message, hearing):
                return
            case m.GroupReport():
                supervisors.take_group_report(log, message, hearing)
            case m.CrewReport():
                replies.take_report(log, message, hearing)
            case m.ShortAnswer():
                replies.take_short_answer(log, message, hearing)
            case m.NoPar() | m.Retraction():
                replies.take_back(log, message, hearing)
            case m.ParRequest():
                rounds.request(log, message)
            case m.ParComplete():
                self._par_complete(message)
            case m.Hail():
                contact.hail(log, message)
            case m.Order():
                self._spoken_order(message)
            case m.Benchmark():
                alarms.benchmark(log, message)
            case m.Level():
                alarms.set_level(log, message)
            case m.Subordination():
                movements.subordinate(log, message)
            case m.Movement():
                movements.movement(log, message)
        if isinstance(message, m.Acknowledgement | m.ParReport):
            movements.acknowledgement(log, message)
        if isinstance(message, m.Acknowledgement | m.Exiting):
            alarms.acknowledge_withdrawal(log, message)

    def _par_complete(self, message: m.Message) -> None:
        current = self.state.round
        # Even a doubtful "PAR complete" earns the objection; only a sure one ends a good round.
        if not message.doubt or (current and current.outstanding):
            rounds.close(self._log)

    def _spoken_order(self, message: m.Order) -> None:
        if message.command and not message.doubt:
            self._carry_out(message.command, "voice")
        else:
            self._log.note("I did not catch that order. Say again.", Priority.REPLY)
