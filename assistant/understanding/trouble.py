"""Is anyone in trouble? Asked of the free text of every transmission that holds no code word."""

from assistant.messages.kinds import Concern
from assistant.readers.reader import load_readers
from assistant.understanding.claims import doubt_in_claim
from assistant.understanding.clauses import LEADS_TO_A_LIST
from assistant.understanding.line import CLAIMS, COUNTS, COURTESIES, FIELDS, Line
from assistant.understanding.names import fields_of, name_of, units_in, units_of_members
from assistant.understanding.parties import Parties
from assistant.understanding.plights import plight_of_a_unit
from assistant.understanding.remarks import about_own_people
from assistant.understanding.rescue import speaks_of_a_casualty
from assistant.words.text import Utterance, quote_around

IN_BUSINESS, USUALLY, OF_OUR_OWN, WITH_SIGNS = 0.8, 0.5, 0.25, 0.1
"""The chance from which a concern is raised. The last is for a member and a word of harm, or a rescue team sent."""
_PLAIN = (
    CLAIMS
    | COUNTS
    | COURTESIES
    | FIELDS
    | {"unit", "covering", "officer", "copy", "par", "request", "query", "everyone"}
    | {"bare_number", "speaker", "area", "none_missing", "par_complete", "outside"}
)
"""A transmission of only these phrases holds no free text."""


def _least_chance(parties: Parties, line: Line, businesslike: bool) -> float:
    ours = about_own_people(parties.body, line, parties.unit)
    if line.cues("sends_rescue") or (ours and not line.lists["harm"].isdisjoint(line.words)):
        return WITH_SIGNS
    return OF_OUR_OWN if ours else IN_BUSINESS if businesslike else USUALLY


def _towns(line: Line) -> set[int]:
    """Of the roster's units. In a report, the reader would take one for a firefighter's name."""
    signs = {(*sign.town, *sign.type) for sign in line.grammar.roster.call_signs.values() if sign.town}
    starts = ((at, sign) for sign in signs for at in range(len(line.words)) if line.words[at : at + len(sign)] == sign)
    return {at + offset for at, sign in starts for offset in range(len(sign) - 1)}


def _has_free_text(parties: Parties, line: Line) -> bool:
    if not parties.body:  # the words of "nobody can reach Ladder 7" may all have been taken for its town
        return any(phrase.tag == "unknown" and load_readers().knows(phrase.text) for phrase in line.phrases)
    tags = _PLAIN | {"withdraw"} if line.words[:1] == ("all",) else _PLAIN
    return not all(phrase.tag in tags or phrase.text in LEADS_TO_A_LIST for phrase in parties.body)


def concern(said: Utterance, parties: Parties, line: Line, businesslike: bool) -> Concern | None:
    """`said` is the words as the training lines have them, before any were spelt out.

    `businesslike` is that the grammar found a call for a PAR or a change of roles in it.
    """
    explained = [phrase for phrase in line.found if phrase.tag == "stood_down" and len(phrase.words) > 2]
    explained += [
        phrase for phrase in line.phrases if phrase.tag in CLAIMS | {"plus_self"} and not doubt_in_claim(phrase, line)
    ]
    skipped = {at for phrase in explained for at in range(phrase.start, phrase.end)}
    skipped |= _towns(line) if any(phrase.tag in CLAIMS for phrase in explained) else set()
    words = tuple(word for at, word in enumerate(line.words) if at not in skipped) if skipped else said.words
    opinion = load_readers().on_trouble(words)
    least = _least_chance(parties, line, businesslike)
    weighed = (
        tuple(words[at] for at in opinion.weighed) if opinion.chance >= least and _has_free_text(parties, line) else ()
    )
    if not (weighed := weighed or plight_of_a_unit(line)):
        return None
    heaviest = weighed[0]
    centre = said.words.index(heaviest) if heaviest in said.words else 0
    lenders = [name_of(p.slots, line.grammar).unit for p in line.phrases if p.tag == "guests" and "other" in p.slots]
    units = list(dict.fromkeys(filter(None, [parties.unit, *units_of_members(line), *units_in(line), *lenders])))
    return Concern(
        unit=next(iter(units), None),
        voice=parties.voice,
        **fields_of(parties.body, line, parties.area),
        words=quote_around(said.words, centre, parties.body[0].start if parties.body else 0),
        others=tuple(units[1:]),
        of_another=speaks_of_a_casualty(line),
        weighed=weighed,
    )
