"""Who takes command, safety, accountability, the rescue team or a division, and which units they are given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from assistant.grammar.phrases import Phrase
from assistant.messages.kinds import ACCOUNTABILITY, COMMAND, RIT, SAFETY, Appointment, Voice
from assistant.understanding.line import CLAIMS, Line
from assistant.understanding.names import call_signs, is_chief, name_of, place_of, qualified_name
from assistant.understanding.parties import Parties

_TAKES = frozenset(
    "assuming assume assumes assumed establishing establish establishes established taking taken retaining".split()
)
_HOLDS = frozenset("has have got is be take takes with".split())
_GIVEN = _TAKES | _HOLDS - {"with"} | {"you're", "as", "up", "copies", "copy", "i'm"}
_BETWEEN = frozenset(
    "now will you you'll you've are also the my our incident over pick command copies to going".split()
)
_SPEAKER = frozenset("i i'm i'll i've we we're we'll".split())
_NOT_YET = frozenset("if when once ready want can could should who who's do does not don't nobody".split())
_AFTER_A_ROLE = frozenset("with you you're and on at in by side i i'm i'll we we're we'll copy for now outside".split())
_LISTS = (("with",), ("you", "have"), ("you've", "got"), ("you", "got"), ("you'll", "have"), ("i'll", "have"), ("you",))
_NOT_A_ROLE = frozenset("pack bag zone zones line lines equipment issue concern hazard report check for".split())
_OFFICES = (SAFETY, ACCOUNTABILITY, RIT)
_LONGEST_NAME = 3


@dataclass(frozen=True)
class _Post:
    role: str
    start: int
    end: int


def office_of(words: Sequence[str]) -> str:
    named = {"command": COMMAND, "safety": SAFETY, "accountability": ACCOUNTABILITY}
    return next((named[word] for word in words if word in named), RIT)


def appointments(parties: Parties, line: Line) -> list[Appointment]:
    signs = call_signs(line)
    found = [*_command(parties, signs, line), *_other_roles(parties, signs, line)]
    # "It's unit 206, you have command": a stranger is believed only of itself.
    known = {None, parties.unit, *line.grammar.roster.units}
    found = [said for said in found if said.unit in known or not line.grammar.roster.units]
    return [replace(said, voice=parties.voice) for said in dict.fromkeys(found)]


def _appoint(role: str, sign: Phrase, line: Line) -> Appointment:
    name, plain = qualified_name(sign, line), name_of(sign.slots, line.grammar)
    # A company that has already named itself plainly is not from a town called by the word before its second mention.
    if (
        name.unit not in line.grammar.roster.units
        and plain.unit == name_of(call_signs(line)[0].slots, line.grammar).unit
    ):
        name = name if sign is call_signs(line)[0] else plain
    return Appointment(unit=name.unit, role=role, doubt=name.doubt)


def _is_unreal(at: int, line: Line) -> bool:
    clause = line.clause(at)
    asked = any(mark == clause.stop for mark in line.utterance.questions)
    return asked or not _NOT_YET.isdisjoint(line.words[max(clause.start, at - 4) : at])


def _command(parties: Parties, signs: list[Phrase], line: Line) -> Iterator[Appointment]:
    for at in (at for at, word in enumerate(line.words) if word == "command" and line.word(at + 1) != "post"):
        rest = [word for word in line.words[at + 1 : at + 5] if word not in ("is", "has", "been", "now")]
        passed = rest[:2] in (["transferred", "to"], ["passed", "to"]) or (
            line.word(at - 1) in ("transferring", "passing") and rest[:1] == ["to"]
        )
        taker = next((sign for sign in signs if sign.start > at), None) if passed else _taker(at, parties, signs, line)
        if taker and not _is_unreal(at, line):
            yield _appoint(COMMAND, taker, line)


def _taker(command: int, parties: Parties, signs: list[Phrase], line: Line) -> Phrase | None:
    """ "Battalion 2 is assuming Elm Street Command". The fire's name may stand before the word."""
    clause = line.clause(command)
    verbs = (at for at in range(command - 1, max(clause.start, command - _LONGEST_NAME - 2) - 1, -1))
    verb = next((at for at in verbs if line.words[at] in _TAKES | _HOLDS), None)
    if verb is None or _is_unreal(verb, line):
        return None
    name = [at for at in range(verb + 1, command) if line.words[at] not in ("now", "over", "the", "incident")]
    names_a_place = line.word(command - 1) in ("street", "road", "avenue", "lane", "drive", "plaza")
    proper = names_a_place or all(line.may_be_a_name(at) or at in line.utterance.capitals for at in name)
    linked = any(line.words[at] in line.lists["not_towns"] or line.words[at] == "par" for at in name)
    if linked or not (proper or line.words[verb] in _TAKES) or line.word(verb - 1) == "this":
        return None
    subject = verb - 1
    while line.word(subject) in ("is", "will", "now", "am", "be", "has", "are", "and"):
        subject -= 1
    named = next((sign for sign in signs if sign.end == subject + (line.word(subject) != "you")), None)
    if named and named.tag == "speaker" and line.word(subject) == "you":
        return None  # "This is Engine 11, you have command" gives it away
    speaks = line.word(subject) in _SPEAKER or (line.words[verb] in _TAKES and line.word(subject) != "you")
    own = (sign for sign in signs if sign.end <= verb and qualified_name(sign, line).unit == parties.unit)
    return named or (next(own, None) if speaks and parties.voice != Voice.COMMAND else None)


def _posts(line: Line) -> list[_Post]:
    posts = [
        _Post(place_of(phrase.slots, line.grammar) or "", phrase.start, phrase.end)
        for phrase in line.found
        if phrase.tag == "area"
    ]
    posts += [
        _Post(office_of(line.words[span.start : span.stop]), span.start, span.stop) for span in line.cues("office")
    ]
    longest = sorted(posts, key=lambda post: post.start - post.end)
    return sorted(
        (post for at, post in enumerate(longest) if not any(o.start <= post.start < o.end for o in longest[:at])),
        key=lambda post: post.start,
    )


def _other_roles(parties: Parties, signs: list[Phrase], line: Line) -> Iterator[Appointment]:
    posts = [post for post in _posts(line) if not any(sign.start <= post.start < sign.end for sign in signs)]
    for post, limit in zip(posts, [*(post.start for post in posts[1:]), len(line.words)], strict=False):
        after = line.words[post.end : post.end + 3]
        if after[:1] == ("is",) and {"terminated", "dissolved", "disbanded"} & set(after):
            yield Appointment(role=post.role, ended=True)
            continue
        holder = _holder(post, parties, signs, line)
        supervises = post.role not in _OFFICES
        addressed = post.role == parties.area and not parties.unit
        listed = [sign for sign in signs if post.end <= sign.start < limit]
        units = _given(listed, line, to_holder=bool(holder)) if supervises and (holder or addressed) else ()
        if holder:
            yield replace(_appoint(post.role, holder, line), units=units)
        elif units:
            yield Appointment(role=post.role, units=units)


def _holder(post: _Post, parties: Parties, signs: list[Phrase], line: Line) -> Phrase | None:
    ends = post.end in line.utterance.pauses or line.word(post.end) in {"", *_AFTER_A_ROLE}
    ends |= post.role in _OFFICES and line.word(post.end) not in _NOT_A_ROLE
    before = [sign for sign in signs if sign.end <= post.start]
    if not ends or not before or _is_unreal(post.start, line):
        return None
    words = line.words[before[-1].end : post.start]
    if _GIVEN.intersection(words) and all(word in _GIVEN | _BETWEEN for word in words):
        only_copies = _GIVEN.intersection(words) <= {"copy", "copies"} and post.role not in _OFFICES
        return None if only_copies and not is_chief(before[-1]) else before[-1]
    if words == ("on",) and is_chief(before[-1]):
        return before[-1]
    said = [word for word in words[-3:] if word not in ("the", "my", "our", "incident", "be", "are", "got", "have")]
    if said[-1:] and (said[-1] in _TAKES | {"you're", "you'll", "you've"}):
        return next((sign for sign in before if qualified_name(sign, line).unit == parties.unit), None)
    return None


def _given(listed: list[Phrase], line: Line, to_holder: bool) -> tuple[str, ...]:
    """The units after "you have" or "with", or before "works for you"."""
    units, in_list = [], False
    for index, sign in enumerate(listed):
        start = sign.start + (sign.words[0] in ("with", "and"))
        opens = any(line.words[max(0, start - len(lead)) : start] == lead for lead in _LISTS[not to_holder :])
        in_list = opens or (in_list and listed[index - 1].end == sign.start)
        yours = {"for you", "to you", "is yours", "are yours"} & {
            line.text(range(at, at + 2)) for at in range(listed[-1].end, listed[-1].end + 2)
        }
        name = qualified_name(sign, line)
        if (in_list or yours) and name.unit and not name.doubt and line.after(sign).tag not in CLAIMS:
            units.append(name.unit)
    return tuple(units)
