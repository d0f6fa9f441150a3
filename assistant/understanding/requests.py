"""Calls for a PAR, and its close."""

from assistant.grammar.phrases import Phrase
from assistant.messages import kinds as m
from assistant.messages.kinds import Voice
from assistant.understanding.line import CLAIMS, COUNTS, COURTESIES, FIELDS, Line
from assistant.understanding.names import qualified_name
from assistant.understanding.parties import Parties

_CALLS_EVERYONE = {
    "stand",
    "full",
    "complete",
    "prepare",
    "ready",
    "roll",
    "conducting",
    "starting",
    "initiating",
    "this",
    "time",
    "let's",
}
_HEDGES = {"will", "we'll", "you", "soon", "after", "was", "were"}
_INTENDS = {"going", "gonna", "will", "ready", "could"}


def is_unreal(phrase: Phrase, line: Line) -> bool:
    """Asked about, or only wished for, feared or denied, by the words just before it."""
    unknown = {other.text for other in line.phrases if other.tag == "unknown"}
    leading = set(line.leading(phrase, 4)) & unknown
    return line.is_asked(phrase) or bool(leading & (line.lists["unreal_before"] | _HEDGES))


def completion(parties: Parties, line: Line) -> m.Message | None:
    from_the_top = parties.voice == Voice.COMMAND or not (parties.unit or parties.area or parties.role)
    if not from_the_top or parties.has("covering", "excepted", "missing", "no_par"):
        return None
    said = next((phrase for phrase in parties.body if phrase.tag == "par_complete"), None)
    to_dispatch = any(phrase.tag == "dispatch" and phrase.start < 3 for phrase in line.phrases)
    if not said and not parties.unit and (parties.has("everyone") or to_dispatch):
        claim = next((phrase for phrase in parties.body if phrase.tag == "claim" and phrase.words[0] != "with"), None)
        wanted = {"need", "want", "give", "get", "confirm", "verify", "your"} & set(line.words)
        said = None if wanted or parties.has("civilian", "unit", "request", "query") else claim
    return m.ParComplete(**parties.fields()) if said and not is_unreal(said, line) else None


def request(parties: Parties, line: Line) -> m.Message | None:
    asking = next((phrase for phrase in parties.body if phrase.tag in ("request", "query")), None)
    everyone = _addresses_everyone(parties, line)
    claims = [phrase for phrase in parties.body if phrase.tag in CLAIMS]
    if claims and parties.unit and parties.voice == Voice.COMMAND and not parties.has("copy", "read_back"):
        count = next(filter(None, (claim.number("count") for claim in claims)), None)
        return m.ParRequest(unit=parties.unit, voice=Voice.COMMAND, yes_or_no=True, count=count, doubt=parties.doubt)
    only_the_word = line.words[:2] == ("command", "to") and line.words[-1] == "accountability" and not parties.body
    if parties.unit and only_the_word:
        return m.ParRequest(unit=parties.unit, voice=Voice.COMMAND, doubt=parties.doubt)
    if not (everyone and line.cues("roll_call")) and (question := _follow_up(parties, line, claims)):
        return question
    # "All units, we're going to have a PAR" holds the words of a claim.
    to_all, wants = everyone and not parties.unit, bool({"need", "want", "confirm"} & set(line.words))
    answers = parties.has("breakdown") or not all(to_all and ("par" in claim.words or wants) for claim in claims)
    if answers or (parties.has("missing", "no_par", "promise", "par_complete") and not everyone):
        return None
    if not _asks_now(parties, line, asking, everyone):
        return None
    addresses_you = bool({"your", "you", "me", "need", "needs", "wants", "requests"} & set(line.words))
    command_first = line.phrases[0].tag == "command" and not parties.has("vocative")
    if parties.voice == Voice.UNIT and not everyone and not (asking and addresses_you and command_first):
        return None if asking else _says_only_par(parties, line)
    if not asking and parties.unit and parties.voice != Voice.COMMAND and not everyone:
        if parties.has(*COUNTS, "bare_number") or (parties.has(*FIELDS) and not addresses_you):
            return _says_only_par(parties, line)
        if sum(phrase.tag == "unknown" for phrase in parties.body) > 2 and not addresses_you:
            return None
    return _called(parties, line, asking, everyone)


def still_owed(called: m.Message, line: Line) -> list[m.Message]:
    """ "I still need a PAR from Engine 4": whatever was taken for its answer was none."""
    spans = line.cues("retraction") + line.cues("still_owed")
    names = (called.unit, *called.others) if isinstance(called, m.ParRequest) else ()
    return [m.Retraction(unit=name, words=line.text(span)) for span in spans[:1] for name in names if name]


def _follow_up(parties: Parties, line: Line, claims: list[Phrase]) -> m.ParRequest | None:
    """A question about the crew that has no word for a PAR, or is in the words of a claim. It opens nothing."""
    ours = {"we", "we're", "we've", "us", "my", "our"} & set(line.words)
    if any(phrase.tag == "everyone" and phrase.words[-1] not in ("everyone", "everybody") for phrase in parties.body):
        return None
    if (
        ours
        or parties.area
        or parties.role
        or parties.has("missing", "no_par", "civilian", "affirm", "covering", "unit", "query")
    ):
        return None
    put = [
        claim
        for claim in claims
        if (line.is_asked(claim) and not parties.unit)
        or line.word(claim.start - 1) in ("you", "confirm")
        or line.words[claim.end : claim.end + 2] in (("over", "there"), ("up", "there"), ("down", "there"))
    ]
    yes_or_no = bool(put) or _asks_only("all_there", parties, line)
    if not yes_or_no and (claims or parties.has("request") or not _asks_only("how_many", parties, line)):
        return None
    counts = (phrase.number("count", "both", "number") for phrase in parties.body)
    count = next(filter(None, counts), 2 if "both" in line.words else None) if yes_or_no else None
    return m.ParRequest(
        unit=parties.unit, voice=Voice.COMMAND, bare=True, yes_or_no=yes_or_no, count=count, doubt=parties.doubt
    )


def _asks_only(cue: str, parties: Parties, line: Line) -> bool:
    """The last sentence holds the cue, and nothing that could make it about something else."""
    last = max((stop for stop in line.utterance.stops if stop < len(line.words)), default=0)
    cued = {at for span in line.cues(cue) for at in span if at >= last}
    spoken = (at for p in parties.body if p.tag not in COURTESIES for at in range(max(last, p.start), p.end))
    return bool(cued) and all(at in cued or line.words[at] in line.lists["in_a_question"] for at in spoken)


def _asks_now(parties: Parties, line: Line, asking: Phrase | None, everyone: bool) -> bool:
    """As against talk of a PAR that is past, planned or called off."""
    counted = [line.word(at + 2) for at in range(len(line.words)) if line.words[at : at + 2] == ("how", "many")]
    if (line.cues("not_now") and not line.cues("right_now")) or any(
        word.endswith("s")
        and word.removesuffix("s") not in line.lists["crew"] | {"head", "hand", "bodie", "soul", "folk", "i"}
        for word in counted
    ):
        return False
    if asking and parties.unit and parties.voice == Voice.COMMAND and asking.words[0] == "give":
        return not line.lists["negations"].union({"don't"}).intersection(line.leading(asking, 3))
    if asking:
        return (asking.words[0] in ("i", "we") and "if" not in line.words) or not (
            line.lists["unreal_before"] - _INTENDS
        ).intersection(line.leading(asking, 3))
    cues = line.cues("roll_call")
    if everyone and not parties.has("civilian", "accountability_level", "assign"):
        cues = cues + line.cues("muster")
    before = line.word(cues[0].start - 1) if cues else ""
    refers = before in ("that", "the", "our", "my", "their") or (before == "last" and not everyone)
    return bool(cues) and (
        not refers or (everyone and bool(line.cues("afresh") or line.word(cues[0].start - 2) == "for"))
    )


def _says_only_par(parties: Parties, line: Line) -> m.Message | None:
    if not parties.unit or parties.has(*COUNTS, "bare_number") or not parties.has("par"):
        return None
    return m.ParReport(**parties.fields(), doubt="PAR was said, but no count and no 'has PAR'")


def _addresses_everyone(parties: Parties, line: Line) -> bool:
    crowd = [phrase for phrase in parties.body if phrase.tag == "everyone"]
    if any(line.word(at) == "all" and line.word(at + 2) in ("units", "companies") for at in (0, 1, 2)):
        return True  # "all township units"
    if parties.voice == Voice.UNIT or parties.has(*COUNTS):
        crowd = [phrase for phrase in crowd if phrase.words[-1] not in ("everyone", "everybody")]
    return (
        bool(crowd)
        and not (
            parties.unit
            and parties.voice != Voice.COMMAND
            and crowd[0].start > 2
            and crowd[0].start not in line.utterance.stops
            and line.word(crowd[0].start - 1) not in ("from", "of")
        )
        and not (parties.area and parties.voice != Voice.COMMAND)
    )


def _called(parties: Parties, line: Line, asking: Phrase | None, everyone: bool) -> m.ParRequest:
    body = parties.body
    signs = [p for p in body if "unit" in p.slots or (p.tag == "bare_number" and not parties.unit and p.after_pause)]
    others = [qualified_name(phrase, line).unit for phrase in signs]
    only_copied = signs and parties.has("copy", "read_back")
    named = list(dict.fromkeys(filter(None, [None if only_copied else parties.unit, *others])))
    area = parties.area or next((p.text.title() for p in body if p.tag == "addressee" and "area" in p.slots), None)
    wordy = any(phrase.tag not in COURTESIES | {"par"} for phrase in body)
    announced = bool(asking and _CALLS_EVERYONE & set(asking.words)) or bool(line.cues("afresh") and wordy)
    everyone = everyone and not (
        parties.unit and named == [parties.unit] and parties.voice == Voice.COMMAND and asking and asking.tag == "query"
    )
    if line.words == ("roll", "call"):
        return m.ParRequest(voice=Voice.COMMAND)  # to the unit in contact, if there is one
    some = line.cues("some_crews") and not named and not area and (asking or parties.voice != Voice.UNIT)
    # "This is a PAR. Rescue 5?" calls everyone, and begins with one.
    begins = announced and asking and asking.end in line.utterance.stops and asking.start == line.phrases[0].start
    if everyone or some or begins or (announced and not named and not area and not parties.doubt and not parties.role):
        return m.ParRequest(voice=Voice.COMMAND, everyone=True)
    return m.ParRequest(
        unit=next(iter(named), None),
        voice=Voice.COMMAND,
        others=tuple(named[1:]),
        supervisor=None if named else area or parties.role,
        bare=not asking
        and not (wordy and (parties.voice == Voice.COMMAND or {"need", "want", "due"} & set(line.words))),
        yes_or_no=asking.tag == "query" if asking else not wordy,
        count=asking.number("count") if asking else None,
        doubt=parties.doubt,
    )
