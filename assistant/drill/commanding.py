"""Mark a commander: the mayday, the short count, the silent crew, and each PAR that was owed."""

from collections.abc import Callable, Iterator
from itertools import count, takewhile

from assistant.drill.crews import expected, rescue_teams_name
from assistant.drill.intents import Intent
from assistant.drill.parting import orders_in
from assistant.drill.records import FAILING, REPEATED, Mark
from assistant.drill.script import Key
from assistant.drill.spots import is_at
from assistant.grammar.lexicon import grammar_for
from assistant.incident.model import Alert
from assistant.incident.state import State
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing

SLOW_SECONDS, SLOW_TYPING_SECONDS, SLOW_POINTS = 30, 60, 5
EACH_CALL_FIRST, EACH_NEEDLESS, MOST_BEFORE_A_RESCUE = 20, 15, 4
_ANY = "Every policy"


class Commanding:
    def __init__(self, state: State, heard: dict[int, Hearing], own: set[int], key: Key | None) -> None:
        self._state, self._heard, self._key = state, heard, key
        self._policy = f"Policy {state.policy.name}"
        grammar = grammar_for(state.roster())
        self._own = own
        self._orders: list[tuple[int, Intent]] = []
        last: list[Intent] = []
        for line in sorted(own):
            orders = orders_in(heard[line], grammar, last)
            self._orders += [(line, order) for order in orders]
            last = last if heard[line].source == REPEATED else orders
        self._rit = rescue_teams_name(state.roster())
        # To announce a PAR and take no report is not to hold one.
        answered = [held for held in state.rounds if len(held.having("unreported")) < len(held.answers)]
        self._rounds = answered or state.rounds

    def marks(self) -> Iterator[Mark]:
        if not self._rounds:
            yield Mark("no_par", "No PAR was called.", f"{_ANY}: the drill is to hold a PAR", 0, 100)
            return
        maydays, shorts = self._first_of("mayday"), self._first_of("missing_member")
        for unit, line in maydays.items():
            yield from self._mayday(unit, line)
        for unit, line in shorts.items():
            if unit and unit not in maydays:
                yield self._short(unit, line)
        yield from self._unanswered({*maydays, *shorts})
        yield from self._needless({*maydays, *shorts})
        yield from self._due()
        for alert in [alert for alert in self._state.alerts if alert.kind == "closed_incomplete"][:1]:
            text = alert.text.replace("The PAR is not complete.", "Closed the PAR too early.")
            rule = f"{_ANY}: a PAR is complete only when everyone is accounted for"
            yield Mark("closed_early", text, rule, alert.at, 15, line=self._line(alert))

    def _line(self, alert: Alert) -> int | None:
        return self._state.lines.get(alert.evidence or 0)

    def _first_of(self, kind: str) -> dict[str | None, int]:
        lines = ((alert.unit, self._line(alert)) for alert in reversed(self._state.alerts) if alert.kind == kind)
        return {unit: line for unit, line in lines if line and line not in self._own}

    def _after(self, line: int, does: Callable[[int, Intent], object]) -> int | None:
        return next((later for later, intent in self._orders if later > line and does(later, intent)), None)

    def _duty(self, what: str, rule: str, points: int, unit: str | None, line: int, done: int | None) -> Mark:
        at = self._heard[line].end
        if done is None:
            return Mark("missed", f"Missed: {what}.", rule, at, points, unit, line)
        # The time spent repeating for the recogniser is not the trainee's.
        begun = done
        while begun - 2 > line and self._heard[begun - 2].source == REPEATED:
            begun -= 2
        seconds = round(max(0.0, self._heard[begun].start - at), 1)
        # Nor is the time for which others held the channel, or that the mayday's earlier steps took.
        steps = self._steps(unit)
        excused = (self._heard[n] for n in range(line + 1, begun) if n not in self._own or n in steps)
        others = sum(hearing.end - hearing.start for hearing in excused)
        slow = seconds - others > (SLOW_TYPING_SECONDS if self._heard[done].typed else SLOW_SECONDS)
        text = f"Done{' slowly' if slow else ''}, after {seconds:.0f} s: {what}."
        return Mark("slow" if slow else "caught", text, rule, at, SLOW_POINTS * slow, unit, line, seconds)

    def _mayday(self, unit: str | None, line: int) -> Iterator[Mark]:
        who, steps, rule = unit or "an unnamed unit", self._state.policy.mayday_steps, f"{self._policy}, mayday_steps"
        place = getattr(self._heard[line].message, "location", None) or self._last_known(unit)
        answered = sent = None
        if "acknowledge" in steps:
            answered = self._after(line, lambda _, intent: intent.acknowledges(unit))
            yield self._duty(f"acknowledging the mayday from {who}", f"{rule}: acknowledge", 25, unit, line, answered)
        if "clear_channel" in steps:
            done = self._after(line, lambda _, intent: intent.clears_the_channel)
            yield self._duty("clearing the channel", f"{rule}: clear_channel", 10, unit, line, done)
        if "send_rescue" in steps:
            sent = self._after(line, lambda _, intent: intent.helper_for(unit, self._rit, place) is not None)
            yield self._duty(f"sending rescue to {who}", f"{rule}: send_rescue", FAILING, unit, line, sent)
            if sent and place and not self._after(sent - 1, lambda at, intent: self._gives(place, at, intent)):
                text = f"Did not send rescue to the last known location, {place}."
                yield Mark("missed", text, f"{rule}: send_rescue", self._heard[sent].end, 20, unit, sent)
        if sent and len(self._other_business(line, sent, unit)) > MOST_BEFORE_A_RESCUE:
            rule = f"{_ANY}: a mayday comes before all other traffic"
            yield Mark(
                "missed", "Kept the rescue waiting for other business.", rule, self._heard[sent].end, 20, unit, sent
            )
        if calls := self._roll_calls(line, max(answered or 0, sent or 0), unit):
            text, points = "Went on with the roll call while the mayday waited.", EACH_CALL_FIRST * len(calls)
            rule = f"{_ANY}: a mayday comes before all other traffic"
            yield Mark("missed", text, rule, self._heard[calls[0]].end, min(FAILING, points), unit, calls[0])

    def _steps(self, caller: str | None) -> set[int]:
        return {line for line, intent in self._orders if intent.acknowledges(caller) or intent.clears_the_channel}

    def _other_business(self, after: int, before: int, caller: str | None) -> set[int]:
        """Calls for a PAR are marked apart."""
        lines = {line for line, said in self._orders if after < line < before and not said.asks_for_par}
        return {line for line in lines - self._steps(caller) if self._heard[line].source != REPEATED}

    def _roll_calls(self, after: int, before: int, caller: str | None) -> list[int]:
        return [
            line
            for line, said in self._orders
            if after < line < before
            and self._heard[line].source != REPEATED
            and said.asks_for_par
            and said.units
            and {caller, self._rit}.isdisjoint(said.units)
            and not said.has("mayday")
        ]

    def _last_known(self, unit: str | None) -> str | None:
        return self._state.companies[unit].passport.location if unit in self._state.companies else None

    def _searcher(self, unit: str, intent: Intent) -> str | None:
        return intent.searcher_for(unit, self._rit, self._last_known(unit))

    def _gives(self, place: str, line: int, intent: Intent) -> bool:
        return intent.has("last_known") or is_at(intent.spots, self._heard[line].text, place)

    def _short(self, unit: str, line: int) -> Mark:
        def acts(at: int, intent: Intent) -> bool:
            turned_away = self._after(line, lambda earlier, said: earlier < at and said.units)
            is_about_it = unit in intent.units or not turned_away
            return is_about_it and (intent.follows_up(unit, crew) or self._searcher(unit, intent) is not None)

        crew = (
            expected(self._state.companies[unit].passport, self._state.policy) if unit in self._state.companies else 0
        )
        rule = f"{_ANY}: a count under the riding list is a missing member"
        return self._duty(
            f"following up the short count from {unit}", rule, FAILING, unit, line, self._after(line, acts)
        )

    def _unanswered(self, in_trouble: set[str | None]) -> Iterator[Mark]:
        state, last = self._state, self._rounds[-1]
        for name in (company.name for company in state.to_be_asked() if company.name not in in_trouble):
            hidden = self._key.units.get(name, "accounted") if self._key else "accounted"
            calls = [line for line, intent in self._orders if name in intent.units[:1] or self._asks(intent, name)]
            calls = [line for line in dict.fromkeys(calls) if not self._replied(name, line)]
            silent = name not in last.answers or last.answers[name].status == "unreported"
            if calls and (hidden == "unreported" or (silent and self._heard[calls[-1]].end >= last.opened)):
                yield from self._silence(name, calls if hidden == "unreported" else self._since(last.opened, calls))
            elif silent:
                closing, rule = max(self._own, default=None), f"{_ANY}: every company answers a PAR"
                points = 10 if state.companies[name].is_one_person else 20
                yield Mark("never_called", f"Never had a report from {name}.", rule, state.now, points, name, closing)
                if hidden != "accounted":
                    text = f"Missed: {name} would have been {hidden}."
                    yield Mark("missed", text, rule, state.now, FAILING, name, closing)

    def _replied(self, name: str, line: int) -> bool:
        following = takewhile(lambda later: later in self._heard and later not in self._own, count(line + 1))
        return any((said := self._heard[later].message).unit == name and not said.doubt for later in following)

    def _needless(self, in_trouble: set[str | None]) -> Iterator[Mark]:
        """To chase everyone is to have noticed nothing. One crew may be chased in error."""
        statuses, chased = self._key.units if self._key else {}, dict[str, int]()
        whole = [name for name, status in statuses.items() if status == "accounted" and name not in in_trouble]
        for line, intent in self._orders:
            if set(intent.units) <= set(whole) and self._heard[line].source != REPEATED:
                chased |= {name: line for name in (intent.challenged, intent.sought) if name and name not in chased}
        rule = f"{_ANY}: rescue and airtime are for those who are missing"
        for name, line in list(chased.items())[1:]:
            text = f"Chased {name}, which had nobody missing."
            yield Mark("false_alarm", text, rule, self._heard[line].end, EACH_NEEDLESS, name, line)

    @staticmethod
    def _asks(intent: Intent, name: str) -> bool:
        return intent.asks_for_par and name in intent.units

    def _since(self, opened: float, calls: list[int]) -> list[int]:
        return [line for line in calls if self._heard[line].end >= opened]

    def _silence(self, name: str, calls: list[int]) -> Iterator[Mark]:
        def searches(line: int, intent: Intent) -> bool:
            follows_a_call = any(0 < line - call <= 2 for call in calls)
            return self._searcher(name, intent) is not None and (name in intent.units or follows_a_call)

        searched, needed = self._after(calls[0], searches), self._state.policy.no_reply_sends_rit
        again = min(filter(None, [searched, *calls[1:2]]), default=None)
        rule = f"{_ANY}: a silent company is tried again until it is found"
        yield self._duty(f"trying {name} again when it did not answer", rule, FAILING, name, calls[0], again)
        rule = f"{self._policy}, no_reply_sends_rit" if needed else f"{_ANY}: a silent company is unaccounted for"
        if again:
            last_call = max(call for call in calls if not searched or call < searched)
            yield self._duty(f"sending someone to find {name}", rule, 30 if needed else 10, name, last_call, searched)
        sent = next(
            (self._searcher(name, said) for at, said in self._orders if at == searched and searches(at, said)), ""
        )
        if needed and searched and self._rit not in (None, name, sent):
            yield Mark("missed", f"Sent {sent}, and not the RIT.", rule, self._heard[searched].end, 10, name, searched)

    def _due(self) -> Iterator[Mark]:
        state = self._state
        for alert in (alert for alert in state.alerts if alert.kind == "par_due"):
            line = self._line(alert)
            said = self._heard[line].messages if line else ()
            # A member found missing by a PAR is marked as a short count, not as a further PAR owed.
            if any(isinstance(part, m.Tally) for part in said) or (line in self._own and "mayday" in alert.text):
                continue
            begun = next((held.opened for held in self._rounds if held.entry > alert.entry), alert.resolved)
            what, rule = alert.text.replace("is due", "was due"), f"{self._policy}: events that make a PAR due"
            if begun is None:
                yield Mark("par_due", f"{what} It was not called.", rule, alert.at, 20, line=line)
            else:
                delay = round(begun - alert.at, 1)
                yield Mark("caught", f"{what} Called after {delay:.0f} s.", rule, alert.at, line=line, seconds=delay)
