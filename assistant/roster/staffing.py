"""Gather the rows of a staffing table into units: a row for each unit, for each person, or a column for each seat."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from assistant.roster import duty
from assistant.roster.columns import Layout, is_blank, only_cell, plain_heading
from assistant.roster.model import ROLES, Unit
from assistant.roster.spellings import is_a_heading, looks_like_a_call_sign, town_of, written_out
from assistant.textfile import tidy
from assistant.words.numbers import VALUES

Fields = dict[str, Any]
_NOT_KNOWN = ("#N/A", "TBD", "TBA", "?")
"""Such a crew may well be on scene, so its unit is kept."""
_NO_NAMES = frozenset({*VALUES, "unknown", "varies", "about", "see"})
_ERROR = re.compile(r"(?i)#[a-z/0]+[!?]|=.*|err:\d+|nan|null|inf|true|false")


class RowError(ValueError):
    def __init__(self, place: str, cause: str) -> None:
        super().__init__(f"{place}: {cause}")


@dataclass
class Row:
    place: str
    fields: Fields
    seats: list[tuple[str, str]] = field(default_factory=list)
    """Each seat's heading, and its cell."""


class Staffing:
    """`units` holds each unit's place in the file and its fields. `notes` says what was left out or assumed."""

    def __init__(self, layout: Layout, now: datetime) -> None:
        self.notes: list[str] = []
        self._layout, self._now = layout, now
        rows = self._rows()
        by_person = "person" in layout.meanings and "crew" not in layout.meanings
        gathered = self._people(rows) if by_person else [row for row in self._on_duty(rows) if self._count_crew(row)]
        _tell_towns_apart(gathered)
        self.units = [(row.place, {k: v for k, v in row.fields.items() if k in Unit.model_fields}) for row in gathered]

    def _rows(self) -> list[Row]:
        layout, rows = self._layout, []
        for index, cells in enumerate(layout.body, layout.top + 1):
            place, lone = layout.table.place(index), only_cell(cells)
            repeats_header = [plain_heading(cell) for cell in cells] == layout.headings
            if all(map(is_blank, cells)) or str(cells[0]).startswith("#") or repeats_header:
                continue
            if not all(map(is_blank, cells[len(layout.headings) :])):
                raise RowError(place, "more cells than columns. Separate lists with |, or quote the cell.")
            row = Row(place, {})
            for heading, meaning, cell in zip(layout.headings, layout.meanings, cells, strict=False):
                cell = tidy(cell).strip() if isinstance(cell, str) else cell
                if meaning == "seat" and not is_blank(cell):
                    row.seats.append((heading, str(cell)))
                elif meaning and not is_blank(cell):
                    row.fields.setdefault(meaning, cell)
            if looks_like_a_call_sign(lone):
                row.fields = {"unit": lone}
            total = str(row.fields.get("unit", "")).strip(" :").lower() in ("total", "totals")
            if not total and not (lone and is_a_heading(lone)) and (row.fields or row.seats):
                row.fields |= {"unit": written_out(str(row.fields["unit"]))} if "unit" in row.fields else {}
                rows.append(row)
        return rows

    def _on_duty(self, rows: list[Row]) -> list[Row]:
        spans = [(duty.moment_of(row.fields.get("start")), duty.moment_of(row.fields.get("end"))) for row in rows]
        dated = [(start, end) for start, end in spans if isinstance(start, datetime) and isinstance(end, datetime)]
        if dated and not any(duty.within(start, end, self._now) for start, end in dated):
            self._now = Counter(start for start, _ in dated).most_common(1)[0][0]
            self.notes.append(f"No shift in it covers the present, so it was read as of {self._now:%Y-%m-%d %H:%M}.")
        kept = []
        for row, (start, end) in zip(rows, spans, strict=True):
            hours = f"{row.fields.get('hours', '')} {row.fields.get('person', '')}"
            now = (
                duty.within_hours(hours, self._now)
                if start is None or end is None
                else duty.within(start, end, self._now)
            )
            who = row.fields.get("person") or row.fields.get("unit")
            if now is False:
                self.notes.append(f"{row.place}: {who} is not on duty at {self._now:%H:%M}, and was left out.")
            elif "status" in row.fields and duty.is_off(row.fields["status"]):
                self.notes.append(f"{row.place}: {who} is marked '{row.fields['status']}', and was left out.")
            else:
                kept.append(row)
        return kept

    def _people(self, rows: list[Row]) -> list[Row]:
        named = Counter(row.fields["unit"] for row in rows if "unit" in row.fields)
        # Where each unit is written once, as in merged cells or a heading, the people below it are its crew.
        unit = None
        for row in rows if all(times == 1 for times in named.values()) else ():
            unit = row.fields["unit"] = row.fields.get("unit", unit)
        units: dict[tuple[str, Any], Row] = {}
        for row in self._on_duty([row for row in rows if not duty.is_nobody(row.fields.get("person", ""))]):
            name = duty.without_hours(str(row.fields["person"]))
            if not row.fields.get("unit") or duty.is_nobody(row.fields["unit"]) or duty.is_off(row.fields["unit"]):
                self.notes.append(f"{row.place}: {name} is on no unit, and was left out.")
                continue
            crew = units.setdefault(
                (row.fields["unit"], row.fields.get("agency")), Row(row.place, row.fields | {"members": []})
            )
            tag = _tag(name, str(row.fields.get("rank", "")))
            if any(other.partition(" (")[0] == tag.partition(" (")[0] for other in crew.fields["members"]):
                self.notes.append(f"{row.place}: {name} is listed twice on {row.fields['unit']}, and was counted once.")
            else:
                crew.fields["members"].append(tag)
            crew.fields["crew"] = len(crew.fields["members"])
        staffed = {name for name, _ in units}
        self.notes += [f"{name} has nobody on duty, and was left out." for name in named if name not in staffed]
        return list(units.values())

    def _count_crew(self, row: Row) -> bool:
        """Returns whether the unit is staffed."""
        fields, name = row.fields, row.fields.get("unit", "a unit")
        crew, members = fields.get("crew"), fields.get("members")
        in_seats = [_tag(person, seat) for seat, cell in row.seats if (person := self._in_the_seat(cell))]
        if is_not_known := isinstance(crew, str) and crew.upper() in _NOT_KNOWN:
            crew = None  # the names that are filled in so far are no count
        if isinstance(members, str) and _ERROR.fullmatch(members):
            raise RowError(
                row.place, f"the members of {name} are '{members}', a spreadsheet's error. Correct that row."
            )
        if isinstance(crew, str) and not duty.is_nobody(crew) and (number := _number_in(crew)) is not None:
            fields["crew"] = crew = number
        elif isinstance(crew, list) or (isinstance(crew, str) and _is_a_list_of_names(crew)):
            members, crew = crew, None
        if crew is None and (members or in_seats) and not is_not_known:
            fields["members"] = self._names(members) + in_seats
            fields["crew"] = crew = len(fields["members"])
            if crew == 1 and isinstance(members, str):
                self.notes.append(f"{row.place}: '{members}' was read as the name of {name}'s only member.")
        elif in_seats and not members:
            fields["members"] = in_seats
        unstaffed = crew is None and "crew" not in self._layout.meanings
        if "unit" in fields and (unstaffed or crew == 0 or (isinstance(crew, str) and duty.is_nobody(crew))):
            self.notes.append(f"{row.place}: {name} has no crew, and was left out.")
            return False
        if crew is None and "unit" in fields:
            self.notes.append(
                f"{row.place}: for {name} the crew is empty. It is expected, but its count cannot be checked."
            )
            fields["crew"] = None
        return True

    def _in_the_seat(self, cell: str) -> str | None:
        """One person, however many share the seat over the day."""
        sharers = [part for part in re.split(r"\s*[/\n;]\s*", cell) if not duty.is_nobody(part)]
        on_duty = [duty.without_hours(part) for part in sharers if duty.within_hours(part, self._now) is not False]
        return " or ".join(on_duty) if on_duty and not duty.is_nobody(cell) else None

    def _names(self, cell: Any) -> list[Any]:
        if not isinstance(cell, str):
            return list(cell) if isinstance(cell, list) else []
        # A comma may be inside "Last, First", or inside a tag's brackets.
        marks = r"[|;\n]" if re.search(r"[|;\n](?![^()]*\))", cell) else r",(?! ?[A-Z]\.? ?(?:,|$|&|and))|&|\band\b"
        parts = re.split(rf"(?:{marks})(?![^()]*\))", cell)
        return [name for part in parts if (name := self._in_the_seat(part.strip().replace(";", ",")))]


def _number_in(cell: str) -> int | None:
    """ "4 (one probie)", "3+1" and "four" are all 4."""
    text = re.sub(r"\(.*?\)|\*|\b(ffs?|firefighters|people|personnel|members)\b", "", cell.lower()).strip()
    if re.fullmatch(r"\d{1,2}( ?\+ ?\d{1,2})*", text):
        return sum(map(int, text.split("+")))
    return VALUES.get(text)


def _is_a_list_of_names(cell: str) -> bool:
    words = re.findall(r"[^\W\d]+", duty.without_hours(cell).lower())
    guesses = "?" in cell or cell[0].isdigit() or _ERROR.fullmatch(cell) or not _NO_NAMES.isdisjoint(words[:1])
    return bool(words) and not guesses and not duty.is_nobody(cell)


def _tag(name: str, rank: str) -> str:
    title = re.sub(r"[\d.]", "", rank).strip().lower()
    known = any(title in titles.split("|") for titles in ROLES.values()) or title in ("emt", "paramedic", "medic")
    return f"{name} ({title})" if known else name


def _tell_towns_apart(rows: list[Row]) -> None:
    """Two departments' Engine 1 each take their town's name."""
    agencies: dict[Any, set[Any]] = {}
    for row in rows:
        agencies.setdefault(row.fields.get("unit"), set()).add(str(row.fields.get("agency")))
    for row in rows:
        if len(agencies[row.fields.get("unit")]) > 1 and row.fields.get("agency"):
            row.fields["unit"] = f"{town_of(str(row.fields['agency']))} {row.fields.get('unit', '')}"
