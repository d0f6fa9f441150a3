"""Divide a transmission by the unit that each part is about, and find the units that share one claim."""

from dataclasses import dataclass, field, replace

from assistant.grammar.phrases import Phrase
from assistant.understanding.claims import is_about_others
from assistant.understanding.line import CLAIMS, COUNTS, FIELDS, Line
from assistant.understanding.names import Name, name_of, qualified_name
from assistant.understanding.parties import Parties

_MENTIONS = {"unit", "covering", "excepted", "speaker", "addressee"}
_DENIALS = {"no_par", "promise", "excepted"}
LISTING = COUNTS | FIELDS | {"claim", "filler", "guests", "bare_number"}
_GUESSES_AT_WHAT_FOLLOWS = (["i", "think"], ["i", "believe"])
_STARTS_AFRESH = ("we", "we're", "i", "i'm", "all", "both", "everyone", "everybody", "that's", "myself", "me")
_SUMS_UP = ("both", "all", "everyone", "everybody")
LEADS_TO_A_LIST = frozenset(
    "on for with of all my our both companies units crews myself me that's including is assigned".split()
)


@dataclass
class Clause:
    """What is said of one unit."""

    name: Name
    head: Phrase | None
    phrases: list[Phrase] = field(default_factory=list)

    @property
    def claims(self) -> list[Phrase]:
        return [phrase for phrase in self.phrases if phrase.tag in CLAIMS]

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in (self.head, *self.phrases) if phrase)

    @property
    def denied(self) -> bool:
        return any(phrase and phrase.tag in _DENIALS for phrase in (self.head, *self.phrases))


def clauses_of(parties: Parties, line: Line) -> tuple[Clause, list[Clause]]:
    own = current = Clause(Name(parties.unit, parties.doubt), None)
    others: list[Clause] = []
    for phrase in parties.body:
        if phrase.tag in CLAIMS and is_about_others(phrase, line):
            phrase = replace(phrase, tag="thing", slots={})
        by_number = parties.leads and phrase.tag == "bare_number" and _is_a_call_sign(phrase, line)
        if by_number or (
            phrase.tag in _MENTIONS and ("unit" in phrase.slots or (parties.leads and "area" in phrase.slots))
        ):
            name = qualified_name(phrase, line)
            if name.unit and name.unit == parties.unit and phrase.tag != "excepted":
                current = own
                own.name = replace(own.name, doubt=own.name.doubt or name.doubt)
            else:
                if not phrase.after_pause and [said.text for said in current.phrases[-2:]] in _GUESSES_AT_WHAT_FOLLOWS:
                    guess, current.phrases = current.phrases[-2:], current.phrases[:-2]
                    others.append(current := Clause(name, phrase, guess))
                else:
                    others.append(current := Clause(name, phrase))
            continue
        ours = phrase.words[0] in (line.lists["first_person"] if phrase.tag in CLAIMS else ("we", "we're", "we've"))
        own_count = phrase.tag == "count" and not parties.leads and _is_an_object(current, line)
        if (
            ours
            or (phrase.tag == "staffing" and "total" in phrase.words and len(others) > 1)
            or own_count
            or (phrase.start in line.utterance.stops and phrase.text not in line.lists["third_person"])
        ):
            current = own
        if phrase.start not in current.name.taken:
            current.phrases.append(phrase)
    return own, others


def _is_a_call_sign(number: Phrase, line: Line) -> bool:
    """Too large for a count, and the number of one unit."""
    return (number.number("number") or 0) > 12 and bool(name_of(number.slots, line.grammar).unit)


def _is_an_object(clause: Clause, line: Line) -> bool:
    """ "Backing up Engine 27", as against "Engine 27 has"."""
    head = clause.head
    if not head or head.tag == "excepted" or clause.claims:
        return False
    governed = not head.after_pause and line.word(head.start - 1) in (
        "up",
        "behind",
        "to",
        "by",
        "helping",
        "assisting",
    )
    return governed or (head.words[0] == "with" and line.before(head).tag not in CLAIMS)


def listed_after_the_claim(own: Clause, others: list[Clause], line: Line) -> list[Clause]:
    """ "PAR on Engine 4, Engine 27 and Engine 612". The list ends at the first unit of which more is said."""
    if not others or not others[0].head:
        return []
    claims = [claim for claim in own.claims if claim.start < others[0].head.start]
    between = line.words[claims[-1].end : others[0].head.start] if claims else ("",)
    listed: list[Clause] = []
    for clause in others if LEADS_TO_A_LIST.issuperset(between) else ():
        first = clause.phrases[0] if clause.phrases else None
        says_more = (
            first
            and not first.after_pause
            and first.tag not in COUNTS | CLAIMS | {"filler"}
            and (
                (first.tag == "unknown" and first.text not in _STARTS_AFRESH)
                or first.words[0] in line.lists["predicates"]
                or first.words[0].endswith(("ing", "ed"))
            )
        )
        if clause.denied or says_more:
            break
        listed.append(clause)
        if any(phrase.tag not in LISTING for phrase in clause.phrases):
            break
    return listed


def sharing_a_claim(clauses: list[Clause], leads: bool) -> list[Clause]:
    """ "Engine 14 and Ladder 7 both have PAR", or a supervisor's "..., everyone accounted for"."""
    for at, clause in enumerate(clauses):
        each_counted = all(
            any(phrase.tag in COUNTS for phrase in other.phrases) for other in clauses[:at] if other.head
        )
        sums_up = (
            claim.words[0] in _SUMS_UP if claim.tag == "claim" else each_counted and "all" in claim.words[1:]
            for claim in clause.claims
        )
        if any(sums_up) and leads:
            plain = (other for other in clauses[:at] if all(phrase.tag in LISTING for phrase in other.phrases))
            return [other for other in plain if other.head and not other.denied]
        at_once = clause.phrases[:1] == clause.claims[:1] or clause.phrases[0].text in ("both", "all", "each")
        if clause.head and clause.head.words[0] == "and" and at_once and any(c.tag == "claim" for c in clause.claims):
            start = at
            while start and not clauses[start - 1].phrases and not clauses[start - 1].denied:
                start -= 1
            return clauses[start:at]
    return []
