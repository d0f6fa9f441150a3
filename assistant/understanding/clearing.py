"""Whether words end a mayday. They do only among neighbours that are known to be safe."""

from assistant.grammar.phrases import Phrase
from assistant.messages import kinds as m
from assistant.understanding.line import CLAIMS, Line
from assistant.understanding.names import qualified_name
from assistant.understanding.parties import Parties

_ADDRESS = {"from_command", "to_command", "command", "everyone", "dispatch", "unit", "speaker", "addressee"}
_MAY_COME_BEFORE = _ADDRESS | CLAIMS | {"answering", "copy", "vocative", "affirm"}
_VERBS, _REACH_OF_A_HEDGE = {"is", "are", "has", "mayday's"}, 14


def _opening(phrase: Phrase, line: Line) -> int:
    """Where it begins, taking in "the", and a unit or member whose mayday it is."""
    start = phrase.start
    if phrase.words[0].startswith("mayday") and not phrase.after_pause:
        owner = _unit_before(phrase, line)
        start = owner.start if owner else start - ((line.word(start - 1).removesuffix("'s"),) in line.grammar.members)
        start -= line.word(start - 1) in ("the", "your", "our", "my", "that", "this")
    return start


def _unit_before(phrase: Phrase, line: Line) -> Phrase | None:
    if phrase.after_pause or not phrase.words[0].startswith("mayday"):
        return None
    units = (other for other in line.found if other.tag == "unit" and other.end == phrase.start)
    return min(units, key=lambda unit: unit.start, default=None)


def _is_a_statement(phrase: Phrase) -> bool:
    """With a verb of its own, it is not met by chance as "clear, the mayday" is."""
    return not _VERBS.isdisjoint(phrase.words)


def ends_well(phrase: Phrase, line: Line) -> bool:
    """ "The mayday is over by the stairs" does not, and nor do "mayday, cleared the bedroom" and a cry for help."""
    if line.has_a_pause_in(phrase) or line.cues("plight"):
        return False
    if _is_a_statement(phrase) and not phrase.words[-1].startswith(("over", "clear")):
        return True
    following = {cue.start for cue in line.cues("after_a_clearing")}
    following |= {other.start for other in line.found if other.tag in ("everyone", "par_complete", "from_command")}
    return phrase.end in following | line.utterance.pauses | {len(line.words)}


def _is_plainly_stated(phrase: Phrase, line: Line) -> bool:
    start = _opening(phrase, line)
    leading = {cue.stop for cue in line.cues("before_a_clearing")}
    leading |= {other.end for other in line.found if other.tag in _MAY_COME_BEFORE}
    sentence = max([0, start - _REACH_OF_A_HEDGE, *(stop for stop in line.utterance.stops if stop <= start)])
    hedged = any(sentence <= cue.start < phrase.start for cue in line.cues("hedges_a_clearing"))
    unsaid = any(cue.start >= phrase.end for cue in line.cues("unsays_a_clearing"))
    asked = line.is_asked(phrase) or (
        not _is_a_statement(phrase) and line.word(start - 1) in ("is", "was", "has") and phrase.words[0] == "mayday"
    )
    stands_clear = _is_a_statement(phrase) or start in leading | line.utterance.pauses | {0}
    return stands_clear and not (hedged or unsaid or asked)


def clearings(line: Line) -> list[Phrase]:
    found = (phrase for phrase in line.found if phrase.tag == "mayday_cleared")
    return [phrase for phrase in found if ends_well(phrase, line) and _is_plainly_stated(phrase, line)]


def mayday_cleared(parties: Parties, line: Line) -> m.MaydayCleared | None:
    if not (said := clearings(line)):
        return None
    before = filter(None, (_unit_before(phrase, line) for phrase in said))
    owners = [phrase for phrase in said if "unit" in phrase.slots]
    owners += [unit for unit in before if line.word(unit.start - 1) not in ("from", "is")]
    if owners:
        caller = qualified_name(owners[0], line)
        return m.MaydayCleared(unit=caller.unit, voice=parties.voice, doubt=caller.doubt, whose=True)
    owned = any({"your", "my", "our"}.intersection(line.words[_opening(phrase, line) : phrase.end]) for phrase in said)
    return m.MaydayCleared(**parties.fields(), whose=bool(parties.unit) and owned)
