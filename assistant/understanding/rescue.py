"""Air, and the steps of a rescue. They ride along with whatever else the transmission says."""

from assistant.messages import kinds as m
from assistant.roster.callsign import key_of
from assistant.understanding.line import Line
from assistant.understanding.parties import Parties
from assistant.words.text import Utterance

_HIM = {"him": ["him"], "her": ["him"], "he": ["him"], "she": ["him"], "he's": ["him", "is"], "she's": ["him", "is"]}
_DESCRIBES = ("the", "our", "your", "downed", "down", "missing", "trapped", "injured")
_STEPS = {
    "rescue_removed": m.Progress.REMOVED,
    "rescue_freed": m.Progress.FREED,
    "rescue_located": m.Progress.LOCATED,
    "rescue_sent": m.Progress.SENT,
}
_NOT_YET = frozenset("not no haven't can't cannot don't when once if until almost trying get close".split())
_IN_TROUBLE = frozenset("running losing getting burning missing bailing".split())
_UNREAL = frozenset("your you you're if when out".split())
_OUR_OWN = frozenset("i'm we're my our".split())


def _with_him(line: Line) -> tuple[str, ...]:
    """The words, with "him" for every way of speaking of a firefighter."""
    words: list[str] = []
    for at, word in enumerate(line.words):
        named = (word,) in line.grammar.members or (line.may_be_a_name(at) and at in line.utterance.capitals)
        if named or word in ("firefighter", "member") or (words[-1:] == ["him"] and line.may_be_a_name(at)):
            while words and words[-1] in (*_DESCRIBES, "him"):
                words.pop()
            word = "him"
        words += _HIM.get(word, [word])
    return tuple(words)


def speaks_of_a_casualty(line: Line) -> bool:
    """ "We're dragging him out" does. "We're stuck in here with him" is the speaker's own trouble."""
    following = (line.word(at + 1) for at, word in enumerate(line.words) if word in _OUR_OWN)
    ours = any(not word.endswith("ing") or word in _IN_TROUBLE for word in following)
    return ("him" in _with_him(line) or {"hear", "pass"} <= set(line.words)) and not ours


def rescue_step(parties: Parties, line: Line) -> m.Rescue | None:
    if line.speaks_of_the_public(line.words) or line.utterance.questions:
        return None
    words = _with_him(line)
    if "him" not in words and not line.cues("rescue_sent"):
        return None
    plain = Line(Utterance(words), line.grammar)
    for cue, progress in _STEPS.items():
        if any(_NOT_YET.isdisjoint(plain.words[max(0, span.start - 3) : span.start]) for span in plain.cues(cue)):
            return m.Rescue(**parties.fields(), progress=progress)
    return None


def air(parties: Parties, line: Line) -> m.Air | None:
    spans = [span for span in line.cues("air") if _UNREAL.isdisjoint(line.words[max(0, span.start - 3) : span.start])]
    carries_water = {"brush", "tender", "tanker", "grass", "pump"}.intersection(line.words) and "tank" in line.words
    if not spans or carries_water or parties.voice == m.Voice.COMMAND:
        return None
    said = line.words[spans[0].start : max(span.stop for span in spans if span.start == spans[0].start)]
    level = said[1 + (said[1] == "is") :] if said[0] == "air" else said
    return m.Air(**parties.fields(), level=" ".join(word for word in key_of(level) if word != "at"))
