"""Invent a drill from a roster: traffic from the grammar, with problems hidden in it."""

import random

from assistant.drill.script import COMMAND, Difficulty, Line, Problem, ProblemKind, Script
from assistant.errors import InputError
from assistant.grammar import template
from assistant.grammar.lexicon import Grammar
from assistant.incident.policy import Policy
from assistant.roster.model import Roster, Unit

MOST_UNITS = 60
_PLACES = ("Division 1", "Division 2", "Division 3", "side Alpha", "side Charlie", "roof", "basement")
_TASKS = ("fire attack", "primary search", "ventilation", "water supply", "overhaul", "salvage")
_COMPLICATIONS: tuple[ProblemKind, ...] = ("double", "mayday", "collapse")


class Phrasebook:
    """Whole transmissions from grammars/traffic.toml."""

    def __init__(self, roster: Roster, policy: Policy, rng: random.Random) -> None:
        self._grammar, self._policy, self._rng = Grammar(roster), policy, rng
        self._work = {
            name: (unit.location or rng.choice(_PLACES), unit.assignment or rng.choice(_TASKS))
            for name, unit in roster.units.items()
        }

    def expected(self, unit: Unit) -> int:
        crew = unit.crew or 1
        return (crew if self._policy.count_outside else crew - unit.outside) or crew

    def work(self, unit: Unit) -> tuple[str, str]:
        return self._work[unit.unit]

    def say(self, kind: str, unit: Unit | None = None, count: int | None = None, name: str | None = None) -> str:
        slots = {}
        if unit:
            place, task = self.work(unit)
            slots = {
                "unit": name or unit.unit,
                "place": place,
                "task": task.lower(),
                "count": str(count or self.expected(unit)),
            }
        words = template.sample(
            self._rng.choice(self._grammar.book.traffic[kind]), self._grammar.rules, self._rng, slots
        )
        text = " ".join("PAR" if word == "par" else word for word in words).replace(" ,", ",")
        return text[0].upper() + text[1:]


def _near_miss(name: str, roster: Roster) -> str | None:
    """A call sign that is easily taken for this one, and is not on the roster."""
    number = roster.call_signs[name].number
    if number is None or roster.call_signs[name].part or "-" in name:
        return None
    teen_twin = (
        (number - 10) * 10 if 13 <= number <= 19 else number // 10 + 10 if number in range(30, 100, 10) else None
    )
    names = [f"{name.rsplit(' ', 1)[0]} {near}".strip() for near in (teen_twin, number + 1, number + 10) if near]
    return next((near for near in names if near not in roster.units), None)


def generate(roster: Roster, policy: Policy, seed: int, difficulty: Difficulty) -> Script:
    if not 1 <= len(roster.units) <= MOST_UNITS:
        raise InputError(f"A drill needs a roster of 1 to {MOST_UNITS} units; this has {len(roster.units)}.")
    rng = random.Random(seed)
    script = Script(f"Drill {seed}", roster, policy, seed, difficulty)
    book, units = Phrasebook(roster, policy, rng), list(roster.units.values())
    extras = {Difficulty.EASY: (), Difficulty.NORMAL: ("sound_alike", rng.choice(_COMPLICATIONS))}.get(
        difficulty, ("sound_alike", *_COMPLICATIONS)
    )
    cast = _cast(script, book, extras, rng)
    script.lines += [Line(unit.unit, book.say("chatter", unit)) for unit in rng.sample(units, min(2, len(units)))]
    if "collapse" in cast:
        # Everyone answers the first round, so a commander who trusts it after the collapse is caught out.
        script.lines.append(Line(COMMAND, book.say("all_call")))
        for unit in units:
            script.lines += [Line(COMMAND, book.say("call", unit)), Line(unit.unit, book.say("report", unit))]
        script.lines.append(Line(COMMAND, book.say("complete")))
        _hide(script, "collapse", None, Line(cast["collapse"].unit, book.say("collapse", cast["collapse"]), wait=6))
    _last_round(script, book, cast, rng)
    return script


def _cast(script: Script, book: Phrasebook, extras: tuple[str, ...], rng: random.Random) -> dict[str, Unit]:
    """Give each problem a unit, as far as the roster allows."""
    free = rng.sample(list(script.roster.units.values()), len(script.roster.units))
    cast = {"silent": free.pop()}
    if short := next((unit for unit in free if book.expected(unit) > 1), None):
        cast["short"] = short
        free.remove(short)
    if "mayday" in extras and len(free) > 1:
        cast["mayday"] = free.pop()
    if "double" in extras and len(free) > 1:
        cast["double"], cast["doubled"] = free[:2]
    if "collapse" in extras and free:
        cast["collapse"] = free[-1]
    if "sound_alike" in extras and _near_miss(cast["silent"].unit, script.roster):
        cast["sound_alike"] = cast["silent"]
    return cast


def _hide(script: Script, kind: ProblemKind, unit: Unit | None, line: Line) -> None:
    script.lines.append(Line(line.speaker, line.text, line.wait, line.over, problem=kind))
    script.problems.append(
        Problem(kind=kind, unit=unit.unit if unit else None, say=None if line.speaker == COMMAND else line.text)
    )


def _last_round(script: Script, book: Phrasebook, cast: dict[str, Unit], rng: random.Random) -> None:
    lines, units = script.lines, list(script.roster.units.values())
    lines.append(Line(COMMAND, book.say("all_call")))
    if "double" in cast:
        lines.append(Line(cast["double"].unit, book.say("report", cast["double"])))
        _hide(
            script, "double", cast["double"], Line(cast["doubled"].unit, book.say("report", cast["doubled"]), over=True)
        )
    polled = [unit for unit in rng.sample(units, len(units)) if unit is not cast.get("mayday")]
    for index, unit in enumerate(polled):
        if index == len(polled) // 2 and (caller := cast.get("mayday")):
            call = "firefighter_down" if script.policy.mayday_evacuates else "mayday"
            _hide(script, "mayday", caller, Line(caller.unit, book.say(call, caller)))
            script.units[caller.unit] = "short"
        if unit is cast["silent"]:
            _hide(script, "silent", unit, Line(COMMAND, book.say("call", unit)))
            script.units[unit.unit] = "unreported"
            if "sound_alike" in cast and (stranger := _near_miss(unit.unit, script.roster)):
                _hide(script, "sound_alike", unit, Line(stranger, book.say("report", unit, name=stranger), wait=2.5))
            continue
        short = unit is cast.get("short")
        reply = Line(unit.unit, book.say("report", unit, book.expected(unit) - short))
        lines.append(Line(COMMAND, book.say("call", unit), wait=4 if lines[-1].problem == "silent" else None))
        if short:
            _hide(script, "short", unit, reply)
        else:
            lines.append(reply)
        script.units[unit.unit], script.replies[unit.unit] = "short" if short else "accounted", reply.text
    lines.append(Line(COMMAND, book.say("complete"), wait=3))
