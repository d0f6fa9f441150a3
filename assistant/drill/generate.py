"""Invent a fire from a roster: arrival, work, trouble, and a PAR with problems hidden in it."""

import random

from assistant.drill.crews import Phrasebook, expected, is_inside, rescue_team, with_work
from assistant.drill.script import Difficulty, Line, Problem, ProblemKind, Script
from assistant.errors import InputError
from assistant.incident.policy import Policy
from assistant.messages.kinds import COMMAND
from assistant.roster.model import Roster, Unit

MOST_UNITS = 60
_ORDERS_HEARD = 2
_STREETS = ("Orchard Road", "Mill Street", "Quarry Lane", "Harbor Avenue", "Depot Street", "Ridge Road")
_NEWS = {"attack": "attack_news", "search": "search_news", "vent": "ventilation_news", "water": "supply_news"}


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
    rng, roster = random.Random(seed), with_work(roster)
    script, book = Script(f"Drill {seed}", roster, policy, seed, difficulty), Phrasebook(roster, policy, rng)
    script.dispatch = f"Building fire, {rng.randint(2, 480)} {rng.choice(_STREETS)}. Several calls, smoke showing."
    extras = {
        Difficulty.EASY: (),
        Difficulty.NORMAL: ("sound_alike", "mayday", rng.choice(["double", "collapse", ""])),
        Difficulty.HARD: ("sound_alike", "mayday", "double", "collapse"),
    }[difficulty]
    cast = _cast(script, extras, rng)
    _opening(script, book)
    if "collapse" in cast:
        # Everyone answers the first round, so a commander who trusts it after the collapse is caught out.
        script.lines.append(Line(COMMAND, book.say("all_call")))
        script.lines += [Line(unit.unit, book.say("report", unit)) for unit in roster.units.values()]
        script.lines.append(Line(COMMAND, book.say("complete")))
        _hide(script, "collapse", None, Line(cast["collapse"].unit, book.say("collapse", cast["collapse"]), wait=6))
    if "mayday" in cast:
        _mayday(script, book, cast["mayday"])
    _last_round(script, book, cast, rng)
    return script


def _cast(script: Script, extras: tuple[str, ...], rng: random.Random) -> dict[str, Unit]:
    """Give each problem a unit, as far as the roster allows. Trouble finds those inside first."""
    units, rit = list(script.roster.units.values()), rescue_team(script.roster)
    free = sorted(rng.sample(units, len(units)), key=lambda unit: (unit is rit, not is_inside(unit)))
    cast = {"collapse": free[0]} if "collapse" in extras and len(free) > 2 else {}
    crews = [unit for unit in free if expected(unit, script.policy) > 1]
    if "mayday" in extras and len(free) > 3 and len(crews) > 1:
        cast["mayday"] = crews[0]
        free.remove(crews[0])
    if short := next((unit for unit in free if expected(unit, script.policy) > 1 and len(free) > 1), None):
        cast["short"] = short
        free.remove(short)
    cast["silent"] = free.pop(0)
    if "double" in extras and len(free) > 1:
        cast["double"], cast["doubled"] = free[:2]
    if "sound_alike" in extras and _near_miss(cast["silent"].unit, script.roster):
        cast["sound_alike"] = cast["silent"]
    return cast


def _opening(script: Script, book: Phrasebook) -> None:
    units = list(script.roster.units.values())
    working = sorted(units, key=lambda unit: not is_inside(unit))[:_ORDERS_HEARD]
    script.lines.append(Line(units[0].unit, book.say("size_up", units[0])))
    for unit in working:
        script.lines += [Line(COMMAND, book.say("assign", unit)), Line(unit.unit, book.say("take_task", unit))]
    for unit in working:
        news = next((kind for word, kind in _NEWS.items() if word in (unit.assignment or "").lower()), None)
        script.lines += [Line(unit.unit, book.say(news, unit), wait=3)] if news else []


def _mayday(script: Script, book: Phrasebook, caller: Unit) -> None:
    """Where "mayday" would order everyone out, a crew says "firefighter down"."""
    evacuates = script.policy.mayday_evacuates
    _hide(script, "mayday", caller, Line(caller.unit, book.say("firefighter_down" if evacuates else "mayday", caller)))
    answers = [book.say("copy_mayday", caller), book.say("clear_channel")]
    if evacuates:
        answers = [text.replace("a mayday", "an emergency").replace("mayday", "emergency") for text in answers]
    script.lines += [Line(COMMAND, text) for text in answers]
    if rit := rescue_team(script.roster):
        script.lines.append(Line(COMMAND, book.say("send_rescue", rit, place=caller.location)))
        script.lines.append(Line(rit.unit, book.say("deploying", rit, place=caller.location)))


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
    for unit in rng.sample(units, len(units)):
        if unit is cast["silent"]:
            _hide(script, "silent", unit, Line(COMMAND, book.say("call", unit)))
            script.units[unit.unit] = "unreported"
            if "sound_alike" in cast and (stranger := _near_miss(unit.unit, script.roster)):
                wrong = Line(stranger, book.say("report", unit.model_copy(update={"unit": stranger})), wait=2.5)
                _hide(script, "sound_alike", unit, wrong)
            continue
        kind = "calm_short" if unit is cast.get("short") else "missing" if unit is cast.get("mayday") else "report"
        count = expected(unit, script.policy) - (kind != "report")
        script.units[unit.unit] = "accounted" if kind == "report" else "short"
        lines.append(Line(COMMAND, book.say("call", unit), wait=4 if lines[-1].problem == "silent" else None))
        reply = Line(unit.unit, book.say(kind, unit, count=count))
        if kind == "calm_short":
            _hide(script, "short", unit, reply)
        elif "mayday" in cast and unit is rescue_team(script.roster):
            lines.append(Line(unit.unit, book.say(kind, unit, count=count, place=cast["mayday"].location)))
        else:
            lines.append(reply)
        if kind != "missing":
            script.replies[unit.unit] = reply.text
