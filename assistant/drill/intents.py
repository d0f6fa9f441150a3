"""What a trainee in command means by a transmission. The companies act on this, and it is what is marked."""

import re
from dataclasses import dataclass

from assistant.grammar.lexicon import Grammar
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing
from assistant.roster.callsign import key_of, words_of
from assistant.roster.places import SIDES, plain_words
from assistant.understanding.line import Line
from assistant.understanding.names import units_in
from assistant.words.text import tokenise

_RIT = r"rit|ric|r i [tc]|fast (team|truck|company)|rapid intervention|rescue (team|crew|group)"
_CUES = {
    "mayday": r"may ?day|firefighter down|your emergency",
    "copy": r"cop(y|ies|ied)|receiv\w+|acknowledg\w+|hear[ds]?|roger|got (you|it|your)|understood|10 4|help is|"
    r"stay (put|calm|where)|hang (on|in|tight)|sit tight|coming|on (the|their) way|pass",
    "clear_channel": r"clear (the |this )?(\w+ )?(channel|air|radio|frequency|net)|emergency traffic|radio silence|"
    r"hold (\w+ ){0,3}traffic|(stay|keep|get) off|(switch|move|go)( over)? to (tac|channel|fireground)|"
    r"traffic only|(channel|air|radio|frequency) (is )?(clear|closed|restricted)|quiet|"
    r"(give me|hold|keep|need) (the|this) (air|channel)|(stop|quit|cease) (talking|transmi\w+)|priority|"
    r"nobody (\w+ )?(key|talk|transmit)\w*|(don't|do not) (key|talk|transmit)|"
    r"off (the|this|your) (radios?|air|channel|net)|leave (the|this) (air|channel)|(channel|air) is (reserved|for)|"
    r"(no|cease|stop|suspend|limit|restrict) (\w+ ){0,3}(traffic|transmissions?|chatter)|"
    r"(traffic|transmissions?|chatter) (\w+ )?(stop|cease)s?|(channel|air|frequency) belongs",
    "go": r"go(?! ahead)|deploy\w*|activat\w+|send\w*|launch\w*|find|locate|look\w*|search\w*|check(?! in)|assist|help|"
    r"rescue|head(?! count)|respond|proceed|"
    r"get (in|to|up|down|over|him|her|them)|eyes on|move|make (entry|your way)|"
    r"(see|seen|contact with)|you're up|take|need you|want you|start",
    "rit": _RIT,
    "discrepancy": r"who|whos|who's|missing|short|shy|where|where's|wheres|unaccounted|other|rest of|rid(e|es|ing)|"
    r"(show|shows|showing|have|had|got|expect\w*) (you|\d+)|should (have|be)|"
    r"supposed|roster|passport|my (board|sheet|list)|"
    r"account for|third|fourth|only|"
    r"match|assigned|remaining|discrepancy|off by|add up|down (a|1)",
    "say_again": r"say again|repeat|come again|(confirm|verify|double check)|"
    r"(didn't|did not) (copy|catch)|stepped on|broken",
    "last_known": r"last (known|reported|seen)",
    "roll_call": r"par|p a r|roll call|how many (people|members|you)|accountability|head count|count|"
    r"(second|2|final|last) call|do you (copy|read)|come in|(1|one) more time|trying you",
    "everyone": r"all (\w+ )?(units|companies|crews|hands|personnel|stations|elements|divisions)|"
    r"the fireground|company officers|every(one|body| (unit|company|crew))|each (unit|company|crew)",
    "not_now": r"(not|isn't|aren't|ain't) (\w+ )?(completed?|done|finished)|"
    r"(cancel|hold|suspend|stop)\w* (the|that) par|par (is )?(after the (mayday|rescue)|later)",
    "complete": r"complete[ds]?|conclude[ds]|finished|done|wraps|to (a close|an end)|all accounted|"
    r"(is|are|everybody's|everyone's) accounted|that's a good par",
}
_PATTERNS = {name: re.compile(rf"\b({cue})\b") for name, cue in _CUES.items()}
_LEVELS = r"(?:division|floor|level) (\d+)\b|\b(\d+) (?:floor|story)"
_AREAS = r"\b(roof|basement|cellar|attic|garage)\b"


@dataclass(frozen=True)
class Intent:
    units: tuple[str, ...]
    """Those named, the one spoken to first."""
    cues: frozenset[str]
    spots: frozenset[str]
    asks_everyone: bool
    asks_for_par: bool
    completes: bool

    def has(self, *cues: str) -> bool:
        return not self.cues.isdisjoint(cues)

    def acknowledges(self, caller: str | None) -> bool:
        """Telling others of a mayday is no answer to the one who called it."""
        to_the_caller = self.units[:1] == (caller,) and not self.has("everyone") and not self.asks_for_par
        return (to_the_caller and self.has("copy", "mayday")) or (self.has("mayday") and self.has("copy"))

    def helper_for(self, unit: str | None, rit: str | None) -> str | None:
        """The company that it sends to this one. Empty if it sends a rescue team and the drill has none."""
        others = [name for name in self.units if name != unit]
        to_help = unit in self.units or self.has("mayday", "rit") or (others[:1] == [rit] and not others[1:])
        sends = self.has("go") or (self.spots and (self.has("rit") or rit in others))
        if (
            not sends
            or not to_help
            or (self.asks_for_par and len(self.units) < 2)
            or (others[1:] and unit not in self.units)
        ):
            return None
        return next(iter(others), (rit or "") if self.has("rit") else None)

    def follows_up(self, unit: str) -> bool:
        spoken_to = self.units[:1] == (unit,) or not (self.units or self.has("everyone", "mayday", "clear_channel"))
        return spoken_to and self.has("discrepancy")


def spots_in(text: str) -> frozenset[str]:
    """Places, in one form for each: the second floor is Division 2."""
    # "A" is mostly no side of the building, and "Division 1, one member" is not Division 11.
    parts = re.split(r"[,.;]|(?<=\d)\s", re.sub(r"(?i)(?<!side )\ba\b(?! side)", "", text))
    said = " ".join(word for part in parts for word in plain_words(part))
    levels = {"".join(found) for found in re.findall(_LEVELS, said)}
    sides = {word for word in SIDES.values() if re.search(rf"\b{word}\b", said)}
    return frozenset({*levels, *sides, *re.findall(_AREAS, said.replace("cellar", "basement"))})


def is_at(spots: frozenset[str], text: str, place: str | None) -> bool:
    """Whether words, whose `spots` are given, name this place."""
    wanted = spots_in(place or "")
    return bool(wanted & spots) if wanted else set(plain_words(place or "")) <= set(plain_words(text))


def _called(text: str, grammar: Grammar) -> tuple[str, ...]:
    """A small number by itself is a count, unless it opens the transmission."""
    line, signs = Line(tokenise(text), grammar), grammar.roster.call_signs
    in_full, opening = units_in(line), key_of(line.words)[:1]
    named = (name for name in dict.fromkeys(units_in(line, bare_numbers=True)) if name in signs)
    return tuple(n for n in named if n in in_full or (signs[n].number or 0) > 12 or opening == (str(signs[n].number),))


def intent_of(hearing: Hearing, grammar: Grammar) -> Intent:
    units = _called(hearing.text, grammar)
    said = f" {' '.join(key_of(words_of(hearing.text)))} "
    for name in units:  # the word in "Rescue 3" sends no rescue
        said = said.replace(f" {' '.join(key_of(words_of(name)))} ", " ")
    cues = frozenset(name for name, pattern in _PATTERNS.items() if pattern.search(said))
    requests = [part for part in hearing.messages if isinstance(part, m.ParRequest)]
    closes = any(isinstance(part, m.ParComplete) for part in hearing.messages)
    to_all = any(request.everyone for request in requests)
    if "not_now" in cues and not units:
        return Intent(units, cues, spots_in(hearing.text), asks_everyone=False, asks_for_par=False, completes=False)
    completes = not units and not to_all and (closes or {"roll_call", "complete"} <= cues)
    repeats = any(isinstance(part, m.ReadBack) and not part.doubt for part in hearing.messages)
    return Intent(
        units,
        cues,
        spots_in(hearing.text),
        asks_everyone=to_all or ({"everyone", "roll_call"} <= cues and not completes and not units),
        asks_for_par=bool(requests) or ("roll_call" in cues and not repeats and not completes),
        completes=completes,
    )
