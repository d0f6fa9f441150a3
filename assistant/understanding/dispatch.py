"""The units that a pasted dispatch page names."""

import re
from typing import NamedTuple

from assistant.readers.reader import load_readers
from assistant.roster.callsign import CallSign, key_of, words_of
from assistant.roster.model import Roster
from assistant.roster.spellings import TYPES, written_out
from assistant.words.files import word_lists

_WORD = r"[^\W\d_]++"
_SIGN = re.compile(rf"(?<![^\W\d_])((?:{_WORD}[ .-]*+){{1,3}}?)(\d{{1,5}})\b")
_SHORT_SIGN = r"\b[A-Za-z]{1,4}-?\d{1,5}[A-Za-z]?\b"
_NUMBERED = r"map|apt\.?|apartment|box|suite|room|bldg\.?|zone|lot"
_PLACE = re.compile(rf"(?i)\b(grid:?( {_SHORT_SIGN}){{1,2}}|({_NUMBERED})[:# ]+[A-Z]?[ -]?\d+\w*)")
_PLURAL = re.compile(r"(?i)\b([a-z]{4,})s (\d{1,5}(?:(?:, ?\d{1,5})*(?:,? (?:and|&) \d{1,5})+|(?:, ?\d{1,5})+))\b")
_LABEL = r"\b(?:units?|assigned|dispatched)\s*:\s*+(?!\d+:\d|\d+\s*$)"
_LABELLED = re.compile(rf"(?is){_LABEL}(.*?)(?=\s[A-Z]+\s*:|\n\s*\n|$)")
"""A list runs to the next label or blank line."""
_LEFT_IN_A_LIST = r"(?:\b[A-Za-z]+ )?\b[^\W\d]*+\d\w*"
_LEFT_IN_TEXT = rf"{_SHORT_SIGN}|(?:(?<=\0, )|(?<=\0 and ))[A-Z]\w* \d+"
"""Each unit that was made out has been overwritten with NULs."""
_ALSO_WORDS = ("to", "so", "me", "am")
_BEFORE_A_UNIT = frozenset(
    """st ave rd dr ln ct blvd hwy street avenue road drive lane court boulevard highway dispatched dispatching
    requesting additional also enrt enr avl ons disp bls als paramedic fd""".split()
)


class Dispatched(NamedTuple):
    units: list[str]
    """The department's, and any others of a well-known type."""
    unknown: list[str]
    """What looked like a call sign, and was not made out."""


def read_page(page: str, department: Roster) -> Dispatched:
    # "Box E61" may be a box, or a box alarm for Engine 61.
    in_places = (sign for place in _PLACE.finditer(page) for sign in re.findall(_SHORT_SIGN, place[0]))
    unknown = [sign for sign in in_places if _ours(sign, department)]
    text = _PLURAL.sub(_each_in_full, _PLACE.sub(";", page))
    units: list[str] = []
    parts = _parts(text)
    for part, is_a_list in parts:
        left = part
        for found in _SIGN.finditer(part):
            town, name = _unit(found, department, is_a_list or _is_in_a_run(found))
            if not name:
                continue
            # In running text, a strange word may be a town or a street, and beside a list a unit may be only spoken of.
            is_sure = is_a_list or not (town or parts[1:])
            (units if is_sure else unknown).append(f"{town} {name}".strip())
            left = left[: found.start()] + "\0" * len(found[0]) + left[found.end() :]
        unknown += re.findall(_LEFT_IN_A_LIST if is_a_list else _LEFT_IN_TEXT, left)
    return Dispatched(list(dict.fromkeys(units)), list(dict.fromkeys(unknown)))


def _each_in_full(found: re.Match[str]) -> str:
    """ "Engines 61 and 23" are two units."""
    return ", ".join(f"{found[1]} {number}" for number in re.findall(r"\d+", found[2]))


def _parts(text: str) -> list[tuple[str, bool]]:
    """Stretches of the page, and whether each is a list of units."""
    pieces = re.split(r"[,;/\n]", re.sub(_SHORT_SIGN, ",", text))
    if all(re.fullmatch(r"([A-Za-z]+\.? \d{1,5})?", piece.strip()) for piece in pieces):
        return [(text, True)]
    return [(part, bool(at % 2)) for at, part in enumerate(_LABELLED.split(text))]


def _is_in_a_run(found: re.Match[str]) -> bool:
    """One of several short forms in a row, as in "E61 T8 BC2"."""
    before, after = found.string[: found.start()], found.string[found.end() :]
    beside = re.search(rf"{_SHORT_SIGN}[\s,;/]+$", before) or re.match(rf"[\s,;/]+{_SHORT_SIGN}", after)
    return bool(beside and re.search(_SHORT_SIGN, found[0]))


def _ours(written: str, department: Roster) -> str | None:
    units = department.matching(key_of(words_of(written_out(written))))
    return units[0] if len(units) == 1 else None


def _unit(found: re.Match[str], department: Roster, in_a_list: bool) -> tuple[str, str | None]:
    """A town that the department does not know, and the call sign without it."""
    *before, kind = re.findall(_WORD, found[1])
    number, joined, name = found[2], found[1].endswith(kind), written_out(f"{kind} {found[2]}")
    sign = CallSign.of(name)
    if not sign.type or (kind.lower() in _ALSO_WORDS and not joined and not kind.isupper()):
        return "", None
    if before and before[-1].lower() == "heavy":
        name = f"{before.pop().capitalize()} {name}"
    plain = in_a_list or len(kind) > 3
    # In running text, "Apt C 12" is no unit.
    if plain or (joined and kind.isupper()):
        with_towns = (_ours(" ".join([*before[start:], name]), department) for start in range(len(before)))
        if ours := next(filter(None, with_towns), None):
            return "", ours
        # "450 Broadway E61" has a street.
        is_an_address = joined and re.search(r"\d $", found.string[: found.start()])
        has_a_word_before = before and f"{before[-1]} " in found[1] and not is_an_address
        town = before[-1].title() if has_a_word_before and _may_be_a_town(before[-1]) else ""
        # "T8" is a truck, unless the department's only such unit is Tender 8.
        by_initial = [unit for unit in department.matching((str(int(number)),)) if unit[0] == kind.upper()]
        if (
            ours := _ours(name, department)
            or _ours(f"{kind} {number}", department)
            or (by_initial[0] if len(by_initial) == 1 else None)
        ):
            return town, name if town else ours
        if plain and sign.type[0] in (word_lists().words["rigs"] | TYPES) - {"unit", "car", "hall"}:
            return town, name
    return "", None


def _may_be_a_town(word: str) -> bool:
    ordinary = word.lower() in word_lists().words["not_towns"] | _BEFORE_A_UNIT or load_readers().knows(word.lower())
    return word[0].isupper() and not ordinary
