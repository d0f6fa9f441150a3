"""Give each unit work that fits it, and the words to speak of it."""

import random

from assistant.grammar import template
from assistant.grammar.lexicon import grammar_for
from assistant.incident.policy import Policy
from assistant.messages.kinds import RIT
from assistant.roster.callsign import CHIEF_TYPES, CallSign
from assistant.roster.model import Roster, Unit
from assistant.roster.places import is_in_the_hazard_zone, same_task

_FEWEST_FOR_A_RIT = 4
_WORK = {
    "engine pumper wagon quint squad": (
        ("Division 1", "Fire attack"),
        ("Division 1", "Backup line"),
        ("Division 2", "Fire attack"),
        ("Side Alpha", "Water supply"),
        ("Side Bravo", "Exposure protection"),
    ),
    "ladder truck tower rescue aerial platform snorkel": (
        ("Division 2", "Primary search"),
        ("Roof", "Ventilation"),
        ("Division 1", "Primary search"),
        ("Side Charlie", "Utilities"),
    ),
    "medic ambulance aid ems": (("Side Alpha", "Patient care"),),
    "tender tanker": (("Side Alpha", "Water supply"),),
    "brush grass patrol": (("Side Charlie", "Exposure protection"),),
    " ".join(CHIEF_TYPES | {"safety"}): (("Side Charlie", "Safety"), ("Side Alpha", "Recon")),
}
_FOR_THE_RIT = ("rescue", "squad", "ladder", "truck", "tower", "engine")


def with_work(roster: Roster) -> Roster:
    """A place or a task that the roster gives is kept."""
    units, given = list(roster.units.values()), dict.fromkeys(_WORK, 0)
    spare = None if rescue_team(roster) or len(units) < _FEWEST_FOR_A_RIT else _spare_company(units)
    worked = []
    for unit in units:
        kinds = next((kinds for kinds in _WORK if set(kinds.split()) & set(CallSign.of(unit.unit).type)), None)
        place, task = "Side Alpha", RIT if unit is spare else "On deck"
        if kinds and unit is not spare:
            (place, task), given[kinds] = _WORK[kinds][given[kinds] % len(_WORK[kinds])], given[kinds] + 1
        worked.append(
            unit.model_copy(update={"location": unit.location or place, "assignment": unit.assignment or task})
        )
    return Roster(worked)


def _spare_company(units: list[Unit]) -> Unit | None:
    """Never the first engine or the only ladder, which the fire needs."""
    for kind in _FOR_THE_RIT:
        alike = [unit for unit in units if kind in CallSign.of(unit.unit).type]
        free = [
            unit for unit in alike[kind not in ("rescue", "squad") :] if not unit.assignment and (unit.crew or 0) > 1
        ]
        if free:
            return free[-1]
    return None


def rescue_team(roster: Roster) -> Unit | None:
    return next((unit for unit in roster.units.values() if same_task(unit.assignment, RIT)), None)


def rescue_teams_name(roster: Roster) -> str | None:
    return team.unit if (team := rescue_team(roster)) else None


def is_inside(unit: Unit) -> bool:
    return bool(is_in_the_hazard_zone(unit.location))


def expected(unit: Unit, policy: Policy) -> int:
    crew = unit.crew or 1
    return (crew if policy.count_outside else crew - unit.outside) or crew


class Phrasebook:
    """Whole transmissions from grammars/traffic.toml."""

    def __init__(self, roster: Roster, policy: Policy, rng: random.Random) -> None:
        self._grammar, self._policy, self._rng = grammar_for(roster), policy, rng

    def say(self, kind: str, unit: Unit | None = None, **slots: object) -> str:
        if unit:
            task = unit.assignment or ""
            own = {"unit": unit.unit, "place": unit.location, "task": task if task.isupper() else task.lower()}
            slots = own | {"count": expected(unit, self._policy)} | slots
        choices = self._grammar.book.traffic[kind]
        if kind == "report" and slots["count"] == 1:  # nobody says "all 1"
            choices = self._grammar.book.traffic["calm_short"]
        elif kind == "report" and not self._policy.report_needs:
            choices = [*choices, *self._grammar.book.traffic["casual_report"]]
        words = template.sample(
            self._rng.choice(choices), self._grammar.rules, self._rng, {name: str(said) for name, said in slots.items()}
        )
        text = " ".join({"par": "PAR", "i": "I"}.get(word, word) for word in words).replace(" ,", ",")
        text = text.replace("on on deck", "on deck")
        return text[0].upper() + text[1:]
