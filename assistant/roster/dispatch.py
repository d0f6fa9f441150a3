"""The units that a pasted dispatch page names."""

import re
from typing import NamedTuple

from assistant.roster.callsign import CallSign, key_of, words_of
from assistant.roster.model import Roster
from assistant.roster.spellings import written_out
from assistant.words.files import word_lists

_SIGN = re.compile(r"((?:[^\W\d_]+[ .-]*){1,3}?)(\d{1,5})\b")
_SHORT_SIGN = r"\b[A-Za-z]{1,4}-?\d{1,5}[A-Za-z]?\b"
_PLACE = re.compile(
    rf"(?i)\b(grid(:? {_SHORT_SIGN}){{1,2}}|(map|apt|apartment|box|suite|room|bldg|zone|lot)[.:# ]+[A-Z]?[ -]?\d+\w*)"
)
_PLURAL = re.compile(r"(?i)\b([a-z]{4,})s (\d{1,5}(?:(?:, ?| and |, and | & )\d{1,5})+)\b")
_LABELLED = re.compile(r"(?is)\b(?:units?|assigned|dispatched)\s*:(.*?)(?=\s[A-Za-z]+\s*:|\n\s*\n|$)")
"""A list runs to the next label or blank line."""


class Dispatched(NamedTuple):
    units: list[str]
    """The department's, and any others of a well-known type."""
    unknown: list[str]
    """What looked like a call sign, and was not made out."""


def read_page(text: str, department: Roster) -> Dispatched:
    text = _PLURAL.sub(_each_in_full, _PLACE.sub(";", text))
    lists = [found[1] for found in _LABELLED.finditer(text)] or ([text] if _is_a_list(text) else [])
    units, unknown = [], []
    for part in lists or [text]:
        left = part
        for found in _SIGN.finditer(part):
            before, after = part[: found.start()], part[found.end() :]
            in_a_run = re.search(rf"{_SHORT_SIGN}[\s,;/]+$", before) or re.match(rf"[\s,;/]+{_SHORT_SIGN}", after)
            if name := _unit(found, department, bool(lists or (in_a_run and re.search(_SHORT_SIGN, found[0])))):
                units.append(name)
                left = left[: found.start()] + " " * len(found[0]) + left[found.end() :]
        unknown += re.findall(r"(?:[A-Za-z]+ )?\b\w*\d\w*" if lists else _SHORT_SIGN, left)
    return Dispatched(list(dict.fromkeys(units)), list(dict.fromkeys(unknown)))


def _each_in_full(found: re.Match[str]) -> str:
    """ "Engines 61 and 23" are two units."""
    return ", ".join(f"{found[1]} {number}" for number in re.findall(r"\d+", found[2]))


def _is_a_list(text: str) -> bool:
    pieces = re.split(r"[,;/\n]", re.sub(_SHORT_SIGN, ",", text))
    return all(re.fullmatch(r"\s*([A-Za-z]+\.? \d{1,5})?\s*", piece) for piece in pieces)


def _unit(found: re.Match[str], department: Roster, in_a_list: bool) -> str | None:
    words = re.findall(r"[^\W\d_]+", found[1])
    names = [written_out(f"{' '.join(words[start:])} {found[2]}") for start in range(len(words))]
    ours = [units[0] for name in names if len(units := department.matching(key_of(words_of(name)))) == 1]
    # "T8" is a truck, unless the department's only such unit is Tender 8.
    by_initial = [name for name in department.matching((str(int(found[2])),)) if name[0] == words[-1].upper()]
    ours += by_initial if len(by_initial) == 1 else []
    spelt = len(words[-1]) > 3
    # In running text, "to 5" and "Apt C 12" are no units.
    if ours and (in_a_list or spelt or found[1][-1].isupper()):
        return ours[0]
    known = CallSign.of(names[-1]).type[0] in word_lists().words["rigs"] - {"unit", "car", "hall"}
    return names[-1] if known and (in_a_list or spelt) else None
