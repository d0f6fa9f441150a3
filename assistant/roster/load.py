"""Read a roster, and say what was understood."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from assistant.errors import InputError
from assistant.roster.callsign import Key, key_of, words_of
from assistant.roster.columns import Layout, layouts
from assistant.roster.model import FROM_A_FILE, MAX_UNITS, Roster, Unit
from assistant.roster.radio_ids import value_of
from assistant.roster.spellings import why_nobody_would_say
from assistant.roster.staffing import RowError, Staffing
from assistant.roster.tables import read_tables

log = logging.getLogger(__name__)


class LayoutError(InputError):
    """The table could not be read with this layout, which a person may be able to put right."""

    def __init__(self, message: str, layout: Layout) -> None:
        super().__init__(message)
        self.layout = layout


@dataclass(frozen=True)
class Understood:
    roster: Roster
    layout: Layout
    notes: list[str]
    """What was left out or assumed, and any call sign that could not be heard."""


def load_roster(path: str | Path) -> Roster:
    """Raise InputError, naming the row, for anything that would make a count unreliable."""
    understood = read_roster(Path(path))
    for note in understood.notes:
        log.warning("%s: %s", path, note)
    for first, second in understood.roster.sound_alikes():
        log.warning("%s and %s sound alike on a radio. Have them give their numbers digit by digit.", first, second)
    return understood.roster


def read_roster(path: Path, chosen: Mapping[str, str] | None = None, now: datetime | None = None) -> Understood:
    """`chosen` gives the meanings of columns by their headings. Part shifts are counted as of `now`."""
    layout = next(iter(layouts(read_tables(path), chosen or {})), None)
    if not layout:
        raise InputError(f"{path}: no header row with the columns `unit` and `crew`. Add one above the units.")
    if not layout.is_clear:
        raise LayoutError(f"{path}: {_what_is_unclear(layout)}, or choose them in `radiopar app`.", layout)
    try:
        return _understand(path, layout, now or datetime.now())
    except InputError as error:
        raise LayoutError(str(error), layout) from error


def _what_is_unclear(layout: Layout) -> str:
    for name in ("unit", "crew"):
        if len(rivals := [head for head, is_ in zip(layout.headings, layout.meanings, strict=True) if is_ == name]) > 1:
            return f"'{rivals[0]}' and '{rivals[1]}' could each be the {name}. Head one of them `{name}`"
    return "no header row with the columns `unit` and `crew`. Give two columns those headings"


def _understand(path: Path, layout: Layout, now: datetime) -> Understood:
    if twice := [name for name in Unit.model_fields if layout.headings.count(name.replace("_", " ")) > 1]:
        raise InputError(f"{path}, row {layout.top + 1}: the column '{twice[0]}' appears twice. Keep one.")
    try:
        staffing = Staffing(layout, now)
    except RowError as error:
        raise InputError(f"{path}, {error}") from error
    if not any(row.get("crew") is not None for _, row in staffing.units):
        advice = " ".join(staffing.notes[:1]) or "Add a row for each, such as `Engine 61,4`."
        raise InputError(f"{path}: the roster lists no units with a crew. {advice}")
    if len(staffing.units) > MAX_UNITS:
        raise InputError(f"{path}: more than the limit of {MAX_UNITS} units. Keep those at this incident.")
    placed = [(place, _unit(path, place, row)) for place, row in staffing.units]
    refuse_clashes(path, placed)
    unused = [
        heading for heading, meaning in zip(layout.headings, layout.meanings, strict=True) if heading and not meaning
    ]
    notes = [
        *unsayable([unit for _, unit in placed]),
        *staffing.notes,
        *(f"the column '{name}' is not used." for name in unused),
    ]
    return Understood(Roster(unit for _, unit in placed), layout, notes)


def unsayable(units: list[Unit]) -> list[str]:
    doubts = ((unit.unit, why_nobody_would_say(unit.unit)) for unit in units if not unit.aliases)
    return [f"Nobody would say '{name}' on the radio: {why}. Write it as crews say it." for name, why in doubts if why]


def _unit(path: Path, place: str, row: dict[str, Any]) -> Unit:
    try:
        return Unit.model_validate(row, context=FROM_A_FILE)
    except ValidationError as error:
        fault = error.errors()[0]
        column = str(fault["loc"][0]) if fault["loc"] else ""
        cause = fault["msg"].removeprefix("Value error, ")
        if column:
            cause = (
                f"{column} is empty"
                if fault["type"] == "missing"
                else f"{column} is '{row.get(column)}': {cause.lower()}"
            )
        raise InputError(
            f"{path}, {place} ({row.get('unit', 'no unit')}): {cause}. Correct that {place.split()[0]}."
        ) from error


def refuse_clashes(path: Path | str, placed: list[tuple[str, Unit]]) -> None:
    owners: dict[Key, tuple[str, Unit]] = {}
    for place, unit in placed:
        claims = [(key_of(words_of(name)), f"the call sign '{name}'") for name in (unit.unit, *unit.aliases)]
        claims += [(("#", str(value_of(radio) or radio)), f"the radio ID {radio}") for radio in unit.radio_ids]
        for key, what in claims:
            other_place, other = owners.setdefault(key, (place, unit))
            if not key:
                raise InputError(f"{path}, {place}: {what} has no words. Remove it.")
            if other_place != place:
                raise InputError(
                    f"{path}, {place}: {what} is a duplicate: {other.unit} has it on {other_place}. Keep one."
                )
    for place, unit in placed:
        for key in (key_of(words_of(alias)) for alias in unit.aliases):
            rivals = [
                other for _, other in placed if other is not unit and key_of(words_of(other.unit))[-len(key) :] == key
            ]
            if rivals and key_of(words_of(unit.unit))[-len(key) :] != key:
                raise InputError(
                    f"{path}, {place}: the alias '{' '.join(key)}' also means {rivals[0].unit}. Choose another."
                )
