"""Command's word that a crew has no PAR. It may be all that was heard of the crew's own."""

from assistant.messages import kinds as m
from assistant.understanding.clauses import Clause
from assistant.understanding.line import Line
from assistant.understanding.parties import Parties
from assistant.understanding.remarks import takes_back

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
