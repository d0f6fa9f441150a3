"""Word from others, most often command, that a crew's PAR does not stand. The crew's own may have gone unheard."""

from assistant.messages import kinds as m
from assistant.understanding.clauses import Clause
from assistant.understanding.line import Line
from assistant.understanding.names import members_named, units_in
from assistant.understanding.parties import Parties
from assistant.understanding.remarks import takes_back
from assistant.words.text import quote_around

_CALLS_OFF = frozenset("scratch strike disregard cancel belay ignore forget retract take taking".split())


def doubts_from_command(parties: Parties, own: Clause, line: Line) -> list[m.Message]:
    if not parties.unit:
        return []
    said = [line.text(span) for span in line.cues("retraction")]
    said += [phrase.text for phrase in own.phrases if phrase.tag == "no_par" and not line.cues("no_need")]
    if parties.has("copy", "read_back"):
        said += [phrase.text for phrase in own.phrases if phrase.tag == "promise" and "counting" in phrase.words]
        said += filter(None, [takes_back(own.phrases, line, parties.unit)])
    words = next(filter(_is_of_the_count, said), None)
    return [m.Retraction(unit=parties.unit, voice=m.Voice.COMMAND, words=words)] if words else []


def _is_of_the_count(words: str) -> bool:
    """Command's "disregard that" is about its own order."""
    return words.split()[0] not in _CALLS_OFF or words.endswith(("par", "count", "report"))


def doubts_in_talk(line: Line) -> list[m.Message]:
    """In anyone's talk that is no report: a unit is named, and something is amiss with its count or its people."""
    units = units_in(line)
    if not units or line.cues("no_need"):
        return []
    astray = [] if line.speaks_of_the_public(line.words) else line.cues("astray")
    amiss = line.cues("amiss") if line.cues("their_count") or members_named(line) else []
    if not (spans := line.cues("count_amiss") or astray or amiss):
        return []
    return [m.Retraction(unit=unit, words=quote_around(line.words, spans[0].start)) for unit in units]
