"""Mark how a commander worked a mayday."""

from collections.abc import Iterator

from assistant.drill.conduct import ANY_POLICY, Conduct
from assistant.drill.intents import Intent
from assistant.drill.records import FAILING, REPEATED, Mark
from assistant.drill.spots import is_at

EACH_CALL_FIRST, MOST_BEFORE_A_RESCUE = 20, 4
_COMES_FIRST = f"{ANY_POLICY}: a mayday comes before all other traffic"


def mayday_marks(conduct: Conduct, unit: str | None, line: int) -> Iterator[Mark]:
    who, steps, rule = unit or "an unnamed unit", conduct.state.policy.mayday_steps, f"{conduct.policy} (mayday_steps)"
    place = getattr(conduct.heard[line].message, "location", None) or conduct.last_known(unit)
    answered = sent = None
    if "acknowledge" in steps:
        answered = conduct.after(line, lambda _, intent: intent.acknowledges(unit))
        yield conduct.duty(f"acknowledging the mayday from {who}", f"{rule}: acknowledge it", 25, unit, line, answered)
    if "clear_channel" in steps:
        done = conduct.after(line, lambda _, intent: intent.clears_the_channel)
        yield conduct.duty("clearing the channel", f"{rule}: clear the channel", 10, unit, line, done)
    if "send_rescue" in steps:
        sent = conduct.after(line, lambda at, intent: _stands(conduct, at, intent.helper_for(unit, conduct.rit, place)))
        yield conduct.duty(f"sending rescue to {who}", f"{rule}: send rescue", FAILING, unit, line, sent)
        if sent and place and not conduct.after(sent - 1, lambda at, intent: _gives(conduct, place, at, intent)):
            text = f"Did not send rescue to the last known location, {place}."
            points = FAILING if any(intent.spots for at, intent in conduct.orders if at == sent) else 20
            yield Mark("missed", text, f"{rule}: send rescue there", conduct.heard[sent].end, points, unit, sent)
    if sent and len(_other_business(conduct, line, sent, unit)) > MOST_BEFORE_A_RESCUE:
        text = "Kept the rescue waiting for other business."
        yield Mark("missed", text, _COMES_FIRST, conduct.heard[sent].end, 20, unit, sent)
    if calls := _roll_calls(conduct, line, max(answered or 0, sent or 0), unit):
        text, points = "Went on with the roll call while the mayday waited.", EACH_CALL_FIRST * len(calls)
        yield Mark("missed", text, _COMES_FIRST, conduct.heard[calls[0]].end, min(FAILING, points), unit, calls[0])


def _stands(conduct: Conduct, line: int, team: str | None) -> bool:
    """A team is sent, and the next transmission does not call it back."""
    if team is None:
        return False
    following = conduct.after(line, lambda at, _: conduct.heard[at].source != REPEATED)
    return not any(at == following and said.calls_off(team) for at, said in conduct.orders)


def _other_business(conduct: Conduct, after: int, before: int, caller: str | None) -> set[int]:
    """Calls for a PAR are marked apart."""
    lines = {line for line, said in conduct.orders if after < line < before and not said.asks_for_par}
    return {line for line in lines - conduct.steps(caller) if conduct.heard[line].source != REPEATED}


def _roll_calls(conduct: Conduct, after: int, before: int, caller: str | None) -> list[int]:
    return [
        line
        for line, said in conduct.orders
        if after < line < before
        and conduct.heard[line].source != REPEATED
        and said.asks_for_par
        and said.units
        and {caller, conduct.rit}.isdisjoint(said.units)
        and not said.has("mayday")
    ]


def _gives(conduct: Conduct, place: str, line: int, intent: Intent) -> bool:
    return intent.has("last_known") or is_at(intent.spots, conduct.heard[line].text, place)
