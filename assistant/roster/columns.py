"""Work out what each column of a roster holds, from its heading and its cells."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from assistant.roster.model import Unit
from assistant.roster.spellings import looks_like_a_call_sign
from assistant.roster.tables import Cells, Table

MEANINGS = {
    "unit": "Call sign",
    "crew": "Crew size",
    "members": "Names of the crew",
    "person": "One person's name",
    "seat": "Whoever is in this seat",
    "rank": "Rank or position",
    "hours": "Hours on duty",
    "start": "Start of duty",
    "end": "End of duty",
    "status": "Working or off",
    "agency": "Department",
    "": "Not used",
}
"""What a user may say that a column holds. Any other column of a unit is known by its own name."""
_HEADINGS = {
    "outside": "outside",
    "location": "location",
    "supervisor": "supervisor",
    "branch": "branch",
    "aliases": "alias(es)?",
    "radio_ids": "radios|radio ?ids?|mdc( ids?)?",
    "hours": "hours|times?|shift (hours|times?)",
    "start": "(shift |staffing)?(start|from|in|on)( ?(time|date ?time|dt))?",
    "end": "(shift ?|staffing)?(end|to|out|off|stop)( ?(time|date ?time|dt))?",
    "status": "status|work (code|type|status)|time type|wstat.*|working",
    "seat": "(officer|captain|lieutenant|driver|engineer|operator|chauffeur|driver operator|firefighter|ff|nozzle|irons"
    "|hydrant|backup|tiller|jump ?seat|seat|medic|paramedic|emt|probie|rider) ?[0-9a-d]?",
    "rank": "rank|position|title|role|job|posjob.*",
    "crew": "(.* )?(crew|staffing|staff|personnel|manpower|manning|headcount|count|size|people|strength|riders)( .*)?",
    "members": "members|names|roster|riding list",
    "unit": "(.* )?(units?|apparatus|rig|vehicle|truck|resource|company|call ?sign)( .*)?|p?unitabrvch|unitid",
    "assignment": "assignment|task",
    "agency": "agency|department|dept",
    "person": "(full|employee|member|last)? ?name|employee|member|person|rscmasternamech",
}
_DEEPEST_HEADER = 50


@dataclass(frozen=True)
class Layout:
    table: Table
    top: int
    """The index of the header row, or -1."""
    headings: list[str]
    meanings: list[str]

    @property
    def body(self) -> list[Cells]:
        return self.table.rows[self.top + 1 :]

    @property
    def is_clear(self) -> bool:
        counts = {"crew", "members", "person", "seat"}.intersection(self.meanings)
        under_headings = "person" in self.meanings and any(looks_like_a_call_sign(only_cell(row)) for row in self.body)
        named = self.meanings.count("unit") == 1 or ("unit" not in self.meanings and under_headings)
        return bool(named and counts) and self.meanings.count("crew") < 2


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def only_cell(row: Cells) -> object:
    filled = [cell for cell in row if not is_blank(cell)]
    return filled[0] if len(filled) == 1 else None


def plain_heading(heading: object) -> str:
    return " ".join(re.findall(r"[^\W_]+", str(heading or "").lower()))


def _by_heading(heading: str) -> str:
    own_name = heading.replace(" ", "_")
    found = (meaning for meaning, pattern in _HEADINGS.items() if re.fullmatch(pattern, heading))
    return own_name if own_name in Unit.model_fields else next(found, "")


def _share(cells: Sequence[object], test: Callable[[object], bool]) -> float:
    return sum(map(test, cells)) / len(cells) if cells else 0.0


def _is_a_count(cell: object) -> bool:
    return bool(re.match(r"\s*'?\d{1,2}(?![\d:/])", str(cell)))


def _meanings(headings: list[str], body: list[Cells]) -> list[str]:
    meanings = [_by_heading(heading) for heading in headings]
    columns = [
        [row[at] for row in body[:200] if at < len(row) and not is_blank(row[at])] for at in range(len(headings))
    ]
    signs = [_share(cells, looks_like_a_call_sign) for cells in columns]
    # "Company" may be the rig or the department, and "Name" or "Assignment" the rig or not.
    rivals = [at for at, meaning in enumerate(meanings) if meaning == "unit"]
    stand_ins = [at for at, meaning in enumerate(meanings) if meaning in ("person", "assignment") and signs[at] > 0.6]
    rivals = (
        rivals or stand_ins or [at for at, heading in enumerate(headings) if heading == "name" and "crew" in meanings]
    )
    best = max(rivals, key=lambda at: (headings[at] == "unit", round(signs[at], 1)), default=None)
    for at in rivals:
        repeated = at != best and headings[at] == headings[best or 0]
        meanings[at] = "unit" if at == best or repeated else "agency" if "company" in headings[at] else ""
    counts = [at for at, meaning in enumerate(meanings) if meaning == "crew"]
    for at in counts:
        if headings[at] != "crew" and "crew" in headings:
            meanings[at] = "" if _share(columns[at], _is_a_count) or "members" in meanings else "members"
        elif re.search(r"\b(min|minimum|max|maximum|required|id)\b", headings[at]):
            meanings[at] = ""
    return meanings


def layouts(tables: list[Table], chosen: Mapping[str, str]) -> list[Layout]:
    """Each row that could be the header, the likeliest first. `chosen` gives meanings by plain heading."""
    found = []
    for table in tables:
        for top, row in enumerate(table.rows[: 1 if table.keyed else _DEEPEST_HEADER]):
            headings = [plain_heading(cell) for cell in row]
            known = any(_by_heading(heading) or chosen.get(heading) for heading in headings)
            if sum(map(bool, headings)) > 1 and not any(map(looks_like_a_call_sign, row[:1])) and (known or top < 5):
                guessed = _meanings(headings, table.rows[top + 1 :]) if known else [""] * len(headings)
                meanings = [chosen.get(heading, guess) for heading, guess in zip(headings, guessed, strict=True)]
                found.append(Layout(table, top, headings, meanings))
                if found[-1].is_clear:
                    return found[-1:]
        pairs = [row for row in table.rows if not all(map(is_blank, row))]
        if pairs and all(len(row) == 2 and looks_like_a_call_sign(row[0]) and _is_a_count(row[1]) for row in pairs):
            return [Layout(table, -1, ["unit", "crew"], ["unit", "crew"])]
    return sorted(found, key=lambda layout: -sum(map(bool, layout.headings)) - sum(map(bool, layout.meanings)))
