"""What a commander ordered in a drill, and how soon."""

from collections.abc import Callable

from assistant.drill.crews import rescue_teams_name
from assistant.drill.intents import Intent
from assistant.drill.parting import orders_in
from assistant.drill.records import REPEATED, Mark
from assistant.drill.script import Key
from assistant.grammar.lexicon import grammar_for
from assistant.incident.state import State
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing
from assistant.roster.model import Roster

SLOW_SECONDS, SLOW_TYPING_SECONDS, SLOW_POINTS = 30, 60, 5
ANY_POLICY = "Every policy"


class Conduct:
    """`heard` holds each line of the run by its number, and `own` the numbers of the commander's."""

    def __init__(self, state: State, heard: dict[int, Hearing], own: set[int], key: Key | None) -> None:
        self.state, self.heard, self.own = state, heard, own
        self.policy = f"Policy {state.policy.name}"
        # A stranger who answered is on the board, but the companies took no order for it.
        grammar = grammar_for(Roster(u for name, u in state.roster().units.items() if not key or name in key.units))
        self.orders: list[tuple[int, Intent]] = []
        last: list[Intent] = []
        for line in sorted(own):
            orders = orders_in(heard[line], grammar, last)
            self.orders += [(line, order) for order in orders]
            last = last if heard[line].source == REPEATED else orders
        self.rit = rescue_teams_name(state.roster())

    def after(self, line: int, does: Callable[[int, Intent], object]) -> int | None:
        return next((later for later, intent in self.orders if later > line and does(later, intent)), None)

    def duty(self, what: str, rule: str, points: int, unit: str | None, line: int, done: int | None) -> Mark:
        at = self.heard[line].end
        if done is None:
            return Mark("missed", f"Missed: {what}.", rule, at, points, unit, line)
        # The time spent repeating for the recogniser is not the trainee's.
        begun = done
        while begun - 2 > line and self.heard[begun - 2].source == REPEATED:
            begun -= 2
        seconds = round(max(0.0, self.heard[begun].start - at), 1)
        # Nor is the time for which others held the channel, or that the mayday's earlier steps took.
        steps = self.steps(unit)
        excused = (self.heard[n] for n in range(line + 1, begun) if n not in self.own or n in steps)
        others = sum(hearing.end - hearing.start for hearing in excused)
        allowed = SLOW_TYPING_SECONDS if self.heard[done].typed else SLOW_SECONDS
        slow = seconds - others > allowed and not self._was_overtaken(line, begun)
        text = f"Done{' slowly' if slow else ''}, after {seconds:.0f} s: {what}."
        return Mark("slow" if slow else "caught", text, rule, at, SLOW_POINTS * slow, unit, line, seconds)

    def _was_overtaken(self, after: int, before: int) -> bool:
        """By a mayday or a collapse, which rightly comes first."""
        radio = (self.heard[line] for line in range(after + 1, before) if line not in self.own)
        return any(isinstance(said, m.Mayday | m.Hazard) for hearing in radio for said in hearing.messages)

    def steps(self, caller: str | None) -> set[int]:
        return {line for line, intent in self.orders if intent.acknowledges(caller) or intent.clears_the_channel}

    def last_known(self, unit: str | None) -> str | None:
        return self.state.companies[unit].passport.location if unit in self.state.companies else None
