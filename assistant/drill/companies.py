"""The companies of a drill, answering a trainee who is in command."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace

from assistant.drill.acts import Act
from assistant.drill.crews import Phrasebook, expected, is_inside, rescue_teams_name, with_work
from assistant.drill.intents import Intent
from assistant.drill.postings import Posting
from assistant.drill.script import Key, Problem
from assistant.drill.spots import is_at, spots_in
from assistant.grammar.lexicon import grammar_for
from assistant.roster.model import Roster, Unit
from assistant.understanding.typed import read_line

_AFTER_A_RESCUE = Posting("Side Alpha", "Patient care")


@dataclass(frozen=True)
class Reply:
    speaker: str
    text: str
    keyed_over: "Reply | None" = None


class Companies:
    def __init__(self, key: Key) -> None:
        self._key, self._roster = key, with_work(Roster(key.roster))
        self._book = Phrasebook(self._roster, key.policy, random.Random(key.seed))
        self._first_places = {name: unit.location for name, unit in self._roster.units.items()}
        self._rit = rescue_teams_name(self._roster)
        self._surprises = [
            problem for problem in key.problems if problem.kind in ("mayday", "collapse") and problem.say
        ]
        self._stand_ins = {p.unit: p for p in key.problems if p.kind in ("sound_alike", "double") and p.say}
        callers = {problem.unit for problem in self._surprises}
        self._short = {name for name, status in key.units.items() if status == "short" and name not in callers}
        self._silent = {name for name, status in key.units.items() if status == "unreported" and name not in callers}
        self._over = [name for name, status in key.units.items() if status == "over"]
        self._replies = dict(key.replies)
        self._noticed: list[str] = []
        """Those whose trouble the trainee has had the chance to notice, the latest last."""
        self.in_distress: str | None = None
        self._waiting_for_a_place: str | None = None
        self._under_way: tuple[str, str] | None = None
        """The team that has just been sent, and the crew that it is to bring out."""
        self._last: Reply | None = None
        self._reports = 0
        self._yet_to_report: set[str] = set()
        self._stepped_on: set[str] = set()

    def respond(self, orders: list[Intent], text: str) -> list[Reply]:
        due = list(self._outcome_of_a_rescue(orders))
        if any(intent.asks_everyone for intent in orders):
            self._yet_to_report = set(self._roster.units)
        replies = [*due, *(reply for intent in orders for reply in self._answer(intent, text))]
        completes = any(intent.completes for intent in orders)
        if self._surprises and not self.in_distress and (completes or self._reports >= self._reports_between()):
            replies.append(self._spring(self._surprises.pop(0)))
        self._last = replies[-1] if replies else None
        return replies

    def _outcome_of_a_rescue(self, orders: list[Intent]) -> Iterator[Reply]:
        if not self._under_way:
            return
        (team, caller), self._under_way = self._under_way, None
        if any(intent.calls_off(team) for intent in orders):
            self.in_distress = caller
            return
        yield from (self._say("located", team), self._say("removed", team))
        self._replies.pop(caller, None)
        self._move(caller, _AFTER_A_RESCUE)

    def _move(self, name: str, posting: Posting) -> None:
        """A scenario's own words for a crew are kept only where they hold a fault that the trainee is to find."""
        unit = self._roster.units[name]
        self._roster.units[name] = unit.model_copy(
            update={"location": posting.place, "assignment": posting.task or unit.assignment}
        )
        if self._key.units.get(name) == "accounted" or name in self._short:
            self._replies.pop(name, None)

    def _can_move(self, name: str) -> bool:
        """A silent crew has not heard, and one that is to call a mayday does not get away."""
        return name not in (self.in_distress, *self._silent, *(problem.unit for problem in self._surprises))

    def _withdraw(self, intent: Intent, posting: Posting) -> Iterator[Reply]:
        for name, unit in list(self._roster.units.items()):
            is_there = not posting.leaving or posting.leaving & spots_in(unit.location or "")
            is_told = name in intent.units[:1] or (not intent.units and is_there)
            if is_told and is_inside(unit) and self._can_move(name):
                self._move(name, posting)
                yield self._say("coming_out", name)

    def ask_to_repeat(self, called: tuple[str, ...], words: str = "say_again") -> Reply:
        answering = (name for name in (*called, *self._roster.units) if name not in self._silent)
        return Reply(next(answering, "Radio"), self._book.say(words))

    def _reports_between(self) -> int:
        return max(1, len(self._key.replies) // (len(self._surprises) + 1))

    def _spring(self, problem: Problem) -> Reply:
        self._reports = 0
        if problem.kind == "mayday":
            self.in_distress = problem.unit
        return Reply(problem.unit or self._speaker_of(problem), problem.say or "")

    def _speaker_of(self, problem: Problem) -> str:
        return read_line(problem.say or "", grammar_for(self._roster))[0].unit or "Radio"

    def _say(self, kind: str, name: str, **slots: object) -> Reply:
        return Reply(name, self._book.say(kind, self._roster.units[name], **slots))

    def _answer(self, intent: Intent, text: str) -> Iterator[Reply]:
        if self.in_distress in self._roster.units and (
            rescue := list(self._rescue(str(self.in_distress), intent, text))
        ):
            yield from rescue
            return
        for name in reversed(self._noticed):
            if help_given := list(self._help(name, intent)):
                self._noticed.remove(name)
                yield from help_given
                for other in intent.units[1:] if intent.asks_for_par and intent.units[:1] == (name,) else ():
                    yield from self._when_called(other, intent)
                return
        if intent.posting and intent.posting.is_a_withdrawal:
            yield from (answers := list(self._withdraw(intent, intent.posting)))
            if answers and not intent.asks_for_par:
                return
        if intent.completes or (intent.asks_everyone and not intent.units):
            return
        if (sought := intent.sought) in self._stepped_on | self._yet_to_report - {*self._silent, self.in_distress}:
            # Its radio works, so it hears that it is being looked for.
            yield from self._when_called(str(sought), replace(intent, asks_for_par=True))
            return
        called = intent.units
        if not called and self._last and intent.asks_for_a_repeat:
            yield Reply(self._last.speaker, self._last.text)
        for name in called if intent.asks_for_par else called[:1]:
            yield from self._when_called(name, intent)
        if not called and intent.asks_for_par:
            yield from self._from_a_place(intent, text)

    def _from_a_place(self, intent: Intent, text: str) -> Iterator[Reply]:
        """Its supervisor answers, or else each crew that is there."""
        supervisors = [name for name in self._replies if name not in self._roster.units]
        if called := [name for name in supervisors if is_at(intent.spots, text, name)]:
            yield from map(self._for_its_crews, called)
            return
        for name, unit in self._roster.units.items():
            if intent.spots and is_at(intent.spots, text, unit.location):
                yield from self._when_called(name, intent)

    def _for_its_crews(self, supervisor: str) -> Reply:
        said = self._replies[supervisor]
        for name in sorted(self._short):
            if self._replies.get(name) == said:
                self._notice(name)
        return Reply(supervisor, said)

    def _notice(self, name: str) -> None:
        self._noticed = [*(earlier for earlier in self._noticed if earlier != name), name]

    def _rescue(self, caller: str, intent: Intent, text: str) -> Iterator[Reply]:
        place = self._roster.units[caller].location
        helper = intent.helper_for(caller, self._rit, place)
        if intent.acknowledges(caller) or (intent.units == (caller,) and helper is None and not intent.asks_for_par):
            yield self._say("lunar" if intent.has("status") else "holding_on", caller)
        if helper is None and not (self._waiting_for_a_place and intent.spots):
            return
        able = (name for name in self._roster.units if name not in (caller, *self._silent))
        team = next(
            (name for name in (helper, self._waiting_for_a_place, *able) if name and name not in self._silent), caller
        )
        if not (is_at(intent.spots, text, place) or intent.has("last_known")):
            self._waiting_for_a_place = team
            yield self._say("nobody_there" if intent.spots else "where_to", team)
            return
        self.in_distress = self._waiting_for_a_place = None
        yield self._say("deploying", team, place=place)
        self._under_way = team, caller

    def _help(self, name: str, intent: Intent) -> Iterator[Reply]:
        unit = self._roster.units[name]
        helper = intent.searcher_for(name, self._rit, unit.location)
        if name in self._silent and helper is not None:
            able = (other for other in (helper, *self._roster.units) if other and other not in self._silent)
            if searcher := next(able, None):
                yield self._say("searching", searcher)
                yield self._say("found_crew", searcher, other=name)
            self._silent.discard(name)
            self._replies.pop(name, None)
            yield self._say("report", name)
        elif name in self._short and (helper is not None or intent.follows_up(name, expected(unit, self._key.policy))):
            self._short.discard(name)
            self._replies.pop(name, None)
            yield self._say("who_is_missing", name, member=_lost_member(unit), place=self._first_places[name])
            for host in list(self._over):
                yield from self._sends_its_guest_back(host)
            yield self._say("whole_again", name)

    def _sends_its_guest_back(self, name: str) -> Iterator[Reply]:
        self._over.remove(name)
        self._replies.pop(name, None)
        yield self._say("guest_gone", name)
        yield self._say("report", name)

    def _is_asked_to_report(self, name: str, intent: Intent) -> bool:
        """In a PAR, a crew that is called for no other plain purpose knows what is wanted."""
        other_purpose = intent.is_a_hail or intent.spots or intent.has("go", "order", "stay", "copy", "asks_after")
        other_purpose = other_purpose or (intent.has("asks_where") and not intent.has("roll_call"))
        of_its_crew = intent.has("asks_of_the_crew") and not intent.units[1:]
        is_asked = intent.asks_for_par or intent.asks_for_a_repeat or of_its_crew or name in self._stepped_on
        may_be_a_call = intent.is_bare or intent.acts.allow(Act.CALL)
        return is_asked or (name in self._yet_to_report and may_be_a_call and not other_purpose)

    def _when_called(self, name: str, intent: Intent) -> Iterator[Reply]:
        is_its_turn = self._is_asked_to_report(name, intent)
        stand_in = self._stand_ins.pop(name, None) if is_its_turn else None
        other = Reply(self._speaker_of(stand_in), str(stand_in.say)) if stand_in else None
        wants_a_report = is_its_turn or (intent.challenged == name and not intent.units[1:])
        if name in self._silent or (wants_a_report and name in self._short):
            self._notice(name)
        if name in self._silent:
            yield from filter(None, [other])
        elif name in self._over and intent.follows_up(name, expected(self._roster.units[name], self._key.policy)):
            yield from self._sends_its_guest_back(name)
        elif wants_a_report:
            self._reports += 1
            self._yet_to_report.discard(name)
            self._stepped_on = self._stepped_on | {name} if other else self._stepped_on - {name}
            yield Reply(name, self._report(self._roster.units[name]), other)
        elif intent.has("asks_after"):
            yield self._say("not_seen", name)
        elif intent.posting and not intent.posting.is_a_withdrawal and self._can_move(name):
            self._move(name, intent.posting)
            yield self._say("acknowledge", name)
        elif intent.has("asks"):
            yield self._say("status", name)
        elif intent.has("go", "order", "stay") or intent.spots:
            yield self._say("acknowledge", name)
        elif intent.has("status"):
            yield self._say("status", name)
        elif intent.is_a_hail or (not intent.cues and intent.is_bare):
            yield self._say("go_ahead", name)
        elif not intent.has("copy"):
            yield self._say("acknowledge", name)

    def _report(self, unit: Unit) -> str:
        fewer = expected(unit, self._key.policy) - 1
        if unit.unit == self.in_distress:
            return self._book.say("missing", unit, count=fewer)
        if unit.unit in self._short and unit.unit not in self._replies:
            return self._book.say("calm_short", unit, count=fewer)
        return self._replies.get(unit.unit) or self._book.say("report", unit)


def _lost_member(unit: Unit) -> str:
    inside = [member.name for member in unit.members[1:] if not member.outside]
    return inside[-1] if inside else "one firefighter"
