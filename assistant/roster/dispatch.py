"""The units that a pasted dispatch page names."""

import re
from typing import NamedTuple

from assistant.roster.callsign import CallSign, key_of, words_of
from assistant.roster.model import Roster
from assistant.roster.spellings import written_out
from assistant.words.files import word_lists

_SIGN = re.compile(r"((?:[^\W\d_]+[ .-]*){1,3}?)(\d{1,5})\b")
_SHORT_SIGN = re.compile(r"\b[A-Za-z]{1,4}-?\d{1,5}\b")


class Dispatched(NamedTuple):
    units: list[str]
    """The department's, and any others of a well-known type."""
    unknown: list[str]
    """What looked like a call sign, and was not made out."""


def read_page(text: str, department: Roster) -> Dispatched:
    labelled = re.search(r"(?im)\bunits?\s*:(.*)$", text)
    text = re.sub(r"\s\w+:.*", "", labelled[1]) if labelled else text
    only_signs = not re.search(r"\w", _SHORT_SIGN.sub("", text))
    in_a_list = bool(labelled) or only_signs
    units, unknown = [], []
    for found in _SIGN.finditer(text):
        short = _SHORT_SIGN.search(found[0])
        beside_another = short and re.match(rf"[ ,;/]+{_SHORT_SIGN.pattern}", text[found.end() :])
        follows_another = short and re.search(rf"{_SHORT_SIGN.pattern}[ ,;/]+$", text[: found.start()])
        if name := _unit(found, department, bool(in_a_list or beside_another or follows_another)):
            units.append(name)
        elif short or labelled:
            unknown.append(short[0] if short else found[0])
    return Dispatched(list(dict.fromkeys(units)), list(dict.fromkeys(unknown)))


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
