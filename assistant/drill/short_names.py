"""The short names by which a trainee may speak of a unit, such as "Millbrook" or "the ladder"."""

import re
from collections import defaultdict

from assistant.grammar.lexicon import Grammar
from assistant.messages.kinds import RIT
from assistant.readers.reader import load_readers
from assistant.roster.model import Roster
from assistant.roster.places import same_task
from assistant.words.numbers import is_number

_NO_UNIT = frozenset("command ic dispatch fire police county street road avenue lane drive".split())
"""After a town's name, these make it the name of something else."""
_BETWEEN_SENTENCES = r"(?i)(?<=[.?!])(?<!\blt\.)(?<!capt\.) "
_AFTER_A_HAIL = r",\s*(?=\D)| (?=(?:par|from|give me|what's|do you|you're|your|status)\b)"


def _short_names(roster: Roster) -> dict[str, set[str]]:
    """The units that each may stand for: by type, by town, by both, by task, or by a member's name."""
    units = defaultdict(set)
    for name, sign in roster.call_signs.items():
        task = roster.units[name].assignment or ""
        for words in (sign.type, sign.town, sign.town + sign.type, () if same_task(task, RIT) else (task.lower(),)):
            units[" ".join(words)].add(name)
        for member in roster.units[name].members:
            units[member.name.lower().split()[-1]].add(name)
    units.pop("", None)
    return units


def _hailed(text: str, short_names: dict[str, set[str]]) -> tuple[set[str], str]:
    """Those whom the opening words may call, and the rest of the text."""
    opening = re.match(rf"(?i)(?:(?:lieutenant|lt|captain|capt|chief)\.? (?=[^\W\d]))?(.+?)(?:{_AFTER_A_HAIL})", text)
    units = short_names.get(opening[1].lower()) if opening else None
    return (units, text[opening.end() :]) if opening and units else (set(), text)


def hails_one_of_several(text: str, roster: Roster) -> bool:
    """As "Engine, PAR" does where there are two engines. A task may be called all at once."""
    units = _hailed(text, _short_names(roster))[0]
    return len(units) > 1 and len({roster.units[name].assignment for name in units}) > 1


def with_full_names(text: str, grammar: Grammar) -> str:
    """A short name that fits only one unit is written out. An ordinary word counts only as a hail."""
    short_names = _short_names(grammar.roster)
    text = " ".join(_with_its_hail_in_full(sentence, short_names) for sentence in re.split(_BETWEEN_SENTENCES, text))
    for name, sign in grammar.roster.call_signs.items():
        if not sign.town:
            continue
        town = " ".join(sign.town)
        if grammar.roster.matching((*sign.town, str(sign.number))) == [name]:
            text = re.sub(rf"(?i)\b{re.escape(town)} {sign.number}\b", name.replace("\\", ""), text)
        is_a_name = len(sign.town) > 1 or not load_readers().knows(town)
        for words in (" ".join(sign.town + sign.type), *[town] * is_a_name):
            if short_names[words] == {name}:
                text = _written_out(text, words, name, grammar)
    return text


def _with_its_hail_in_full(sentence: str, short_names: dict[str, set[str]]) -> str:
    hailed, rest = _hailed(sentence, short_names)
    return f"{min(hailed)}, {rest}" if len(hailed) == 1 else sentence


def with_types_as_names(text: str, grammar: Grammar) -> str:
    """For a list of units, where "the ladder" is no tool and "the rescue" no deed."""
    short_names = _short_names(grammar.roster)
    for name, sign in grammar.roster.call_signs.items():
        if short_names.get(kind := " ".join(sign.type)) == {name}:
            text = _written_out(text, f"the {kind}", name, grammar)
    return text


def _written_out(text: str, words: str, name: str, grammar: Grammar) -> str:
    def full(found: re.Match[str]) -> str:
        after = (found[1] or "").lower()
        goes_on = is_number(after) or after in _NO_UNIT or after in grammar.book.words["rigs"] - {"crew"}
        is_in_a_sign = any(after in sign.type for sign in grammar.roster.call_signs.values())
        return found[0] if after and (goes_on or is_in_a_sign) else name

    return re.sub(rf"(?i)\b{re.escape(words)}\b(?=(?: (\w+))?)", full, text)
