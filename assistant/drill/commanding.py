"""Mark a commander: the mayday, the short count, the silent crew, and each PAR that was owed."""

from collections.abc import Iterator
from itertools import count, takewhile

from assistant.drill.conduct import ANY_POLICY, Conduct
from assistant.drill.crews import expected
from assistant.drill.intents import Intent
from assistant.drill.mayday_marks import mayday_marks
from assistant.drill.records import FAILING, REPEATED, Mark
from assistant.drill.script import Key
from assistant.incident.model import Alert
from assistant.incident.state import State
from assistant.incident.wording import listing
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing

EACH_NEEDLESS = 15


class Commanding:
    def __init__(self, state: State, heard: dict[int, Hearing], own: set[int], key: Key | None) -> None:
        self._state, self._heard, self._own, self._key = state, heard, own, key
        self._conduct = Conduct(state, heard, own, key)
        # To announce a PAR and take no report is not to hold one.
        answered = [held for held in state.rounds if len(held.having("unreported")) < len(held.answers)]
        self._rounds = answered or state.rounds

    def marks(self) -> Iterator[Mark]:
        if not self._rounds:
            yield Mark("no_par", "No PAR was called.", f"{ANY_POLICY}: the drill is to hold a PAR", 0, 100)
            return
        maydays, shorts = self._first_of("mayday"), self._first_of("missing_member")
        for unit, line in maydays.items():
            yield from mayday_marks(self._conduct, unit, line)
        for unit, line in shorts.items():
            if unit and unit not in maydays:
                yield self._short(unit, line)
        yield from self._unanswered({*maydays, *shorts})
        yield from self._needless({*maydays, *shorts})
        yield from self._due()
        for alert in [alert for alert in self._state.alerts if alert.kind == "closed_incomplete"][:1]:
            text = alert.text.replace("The PAR is not complete.", "Closed the PAR too early.")
            if any(f"{unit} is short" in text for unit in maydays):
                text += " A crew stays short after its mayday, even once rescued, until it reports again."
            rule = f"{ANY_POLICY}: a PAR is complete only when everyone is accounted for"
            yield Mark("closed_early", text, rule, alert.at, 15, line=self._line(alert))

    def _line(self, alert: Alert) -> int | None:
        return self._state.lines.get(alert.evidence or 0)

    def _first_of(self, kind: str) -> dict[str | None, int]:
        lines = ((alert.unit, self._line(alert)) for alert in reversed(self._state.alerts) if alert.kind == kind)
        return {unit: line for unit, line in lines if line and line not in self._own}

    def _searcher(self, unit: str, intent: Intent) -> str | None:
        return intent.searcher_for(unit, self._conduct.rit, self._conduct.last_known(unit))

    def _short(self, unit: str, line: int) -> Mark:
        def acts(at: int, intent: Intent) -> bool:
            turned_away = self._conduct.after(line, lambda earlier, said: earlier < at and said.units)
            is_about_it = unit in intent.units or not turned_away or self._replied(unit, at)
            return is_about_it and (intent.follows_up(unit, crew) or self._searcher(unit, intent) is not None)

        crew = (
            expected(self._state.companies[unit].passport, self._state.policy) if unit in self._state.companies else 0
        )
        rule = f"{ANY_POLICY}: a count under the riding list is a missing member"
        return self._conduct.duty(
            f"following up the short count from {unit}", rule, FAILING, unit, line, self._conduct.after(line, acts)
        )

    def _unanswered(self, in_trouble: set[str | None]) -> Iterator[Mark]:
        state, last = self._state, self._rounds[-1]
        for name in (company.name for company in state.to_be_asked() if company.name not in in_trouble):
            hidden = self._key.units.get(name, "accounted") if self._key else "accounted"
            calls = [
                line for line, intent in self._conduct.orders if name in intent.units[:1] or self._asks(intent, name)
            ]
            calls = [line for line in dict.fromkeys(calls) if not self._replied(name, line)]
            silent = name not in last.answers or last.answers[name].status == "unreported"
            if calls and (hidden == "unreported" or (silent and self._heard[calls[-1]].end >= last.opened)):
                yield from self._silence(name, calls if hidden == "unreported" else self._since(last.opened, calls))
            elif silent:
                closing, rule = max(self._own, default=None), f"{ANY_POLICY}: every company answers a PAR"
                points = 10 if state.companies[name].is_one_person else 20
                text = f"Had no report from {name} in the last PAR."
                yield Mark("never_called", text, rule, state.now, points, name, closing)
                if hidden != "accounted":
                    text = f"Missed: {name} would have been {hidden}."
                    yield Mark("missed", text, rule, state.now, FAILING, name, closing)

    def _replied(self, name: str, line: int) -> bool:
        following = takewhile(lambda later: later in self._heard and later not in self._own, count(line + 1))
        return any((said := self._heard[later].message).unit == name and not said.doubt for later in following)

    def _needless(self, in_trouble: set[str | None]) -> Iterator[Mark]:
        """To chase everyone is to have noticed nothing. One crew may be chased in error."""
        statuses = self._key.units if self._key else {}
        whole = {name for name, status in statuses.items() if status == "accounted"} - in_trouble
        first_chased: dict[str, int] = {}
        for line, intent in self._conduct.orders:
            if whole.issuperset(intent.units) and self._heard[line].source != REPEATED:
                for name in self._chased_by(line, intent):
                    first_chased.setdefault(name, line)
        rule = f"{ANY_POLICY}: rescue and airtime are for those who are missing"
        for name, line in list(first_chased.items())[1:]:
            text = f"Chased {name}, which had nobody missing."
            yield Mark("false_alarm", text, rule, self._heard[line].end, EACH_NEEDLESS, name, line)

    def _chased_by(self, line: int, intent: Intent) -> Iterator[str]:
        """Asked of a crew that has yet to report, "who have you got?" is only the call for its PAR."""
        name = intent.challenged
        if name and (intent.has("loss") or self._has_reported(name, line)):
            yield name
        if intent.sought:
            yield intent.sought

    def _has_reported(self, name: str, line: int) -> bool:
        all_calls = [at for at, intent in self._conduct.orders if at <= line and intent.asks_everyone]
        since = (self._heard[at] for at in range(max(all_calls, default=0) + 1, line) if at not in self._own)
        return any(isinstance(said.message, m.Tally) and said.message.unit == name for said in since)

    @staticmethod
    def _asks(intent: Intent, name: str) -> bool:
        return intent.asks_for_par and name in intent.units

    def _since(self, opened: float, calls: list[int]) -> list[int]:
        return [line for line in calls if self._heard[line].end >= opened]

    def _silence(self, name: str, calls: list[int]) -> Iterator[Mark]:
        def searches(line: int, intent: Intent) -> bool:
            follows_a_call = any(0 < line - call <= 2 for call in calls)
            return self._searcher(name, intent) is not None and (name in intent.units or follows_a_call)

        searched, needed = self._conduct.after(calls[0], searches), self._state.policy.no_reply_sends_rit
        again = min(filter(None, [searched, *calls[1:2]]), default=None)
        rule = f"{ANY_POLICY}: a silent company is tried again until it is found"
        yield self._conduct.duty(f"trying {name} again when it did not answer", rule, FAILING, name, calls[0], again)
        rule = (
            f"{self._conduct.policy} (no_reply_sends_rit): the RIT goes to a silent company"
            if needed
            else f"{ANY_POLICY}: a silent company is unaccounted for"
        )
        if again:
            last_call = max(call for call in calls if not searched or call < searched)
            yield self._conduct.duty(
                f"sending someone to find {name}", rule, 30 if needed else 10, name, last_call, searched
            )
        sent = next(
            (self._searcher(name, said) for at, said in self._conduct.orders if at == searched and searches(at, said)),
            "",
        )
        if needed and searched and self._conduct.rit not in (None, name, sent):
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
            what, rule = alert.text.replace("is due", "was due"), f"{self._conduct.policy}: events that make a PAR due"
            if begun is None:
                yield Mark("par_due", f"{what} {self._what_it_lacked(alert)}", rule, alert.at, 20, line=line)
            else:
                delay = round(begun - alert.at, 1)
                yield Mark("caught", f"{what} Called after {delay:.0f} s.", rule, alert.at, line=line, seconds=delay)

    def _what_it_lacked(self, due: Alert) -> str:
        asked = self._state.to_be_asked()
        unheard = [company.name for company in asked if company.last.at <= due.at]
        return f"It had no new report from {listing(unheard)}." if 0 < len(unheard) < len(asked) else "It was not held."
