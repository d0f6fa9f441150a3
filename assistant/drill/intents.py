"""What a trainee in command means by a transmission. The companies act on this, and it is what is marked."""

import re
from dataclasses import dataclass, replace

from assistant.drill.acts import Act, acts_in
from assistant.drill.cues import cues_in, keyed
from assistant.grammar.lexicon import Grammar
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, Messages
from assistant.roster.callsign import key_of
from assistant.roster.places import SIDES, plain_words
from assistant.understanding.line import Line
from assistant.understanding.names import units_in
from assistant.words.text import tokenise

_MOST_SENT = 3
_LEVELS = r"(?:division|floor|level) (\d+)\b|\b(\d+) (?:floor|story)"
_NO_COUNTS = rf"{_LEVELS}|(channel|tac|fireground) \d+"
_HAILS = frozenset("command ic i c from to this is it's its calling".split())
_AREAS = r"\b(roof|basement|cellar|attic|garage)\b"


@dataclass(frozen=True)
class Intent:
    units: tuple[str, ...]
    """Those named, the one spoken to first."""
    cues: frozenset[str]
    acts: frozenset[Act]
    spots: frozenset[str]
    numbers: frozenset[int]
    """Those that belong to no call sign or place."""
    is_a_hail: bool
    """It only calls the unit, as "Engine 61 from command" does."""
    asks_everyone: bool = False
    asks_for_par: bool = False
    completes: bool = False

    def has(self, *cues: str) -> bool:
        return not self.cues.isdisjoint(cues)

    @property
    def clears_the_channel(self) -> bool:
        hushes_all = self.has("hush") and (self.has("everyone") or not self.units)
        return not self.asks_everyone and (hushes_all or self.has("clear_channel") or Act.CLEAR_CHANNEL in self.acts)

    @property
    def asks_for_a_repeat(self) -> bool:
        return self.has("say_again") or Act.SAY_AGAIN in self.acts

    @property
    def challenged(self) -> str | None:
        """The crew that is asked who it is missing."""
        asks = self.has("challenge") and not self.asks_for_par
        return self.units[0] if self.units and (asks or Act.CHALLENGE in self.acts) else None

    @property
    def sought(self) -> str | None:
        """The crew that someone is sent to find."""
        searcher_is_named = len(self.units) > 1 or (self.units and self.has("rit"))
        return self.units[-1] if searcher_is_named and (self.has("find") or Act.SEND in self.acts) else None

    def acknowledges(self, caller: str | None) -> bool:
        """Telling others of a mayday is no answer to the one who called it."""
        to_the_caller = self.units[:1] == (caller,) and not self.has("everyone") and not self.asks_for_par
        if to_the_caller and self.has("mayday") and not self.has("announces"):
            return True
        if Act.ACKNOWLEDGE in self.acts and self.units[:1] in ((), (caller,)):
            return True
        return self.has("copy") and (to_the_caller or self.has("mayday"))

    def helper_for(self, unit: str | None, rit: str | None, place: str | None = None) -> str | None:
        """The company that it sends to this one. Empty if it sends a rescue team and the drill has none.

        Given the `place` of a mayday, an order to go there is help, whoever is named.
        """
        others = [name for name in self.units if name != unit]
        goes_there = bool(self.spots & spots_in(place or "")) and len(others) <= _MOST_SENT and not self.has("work")
        is_a_rescue = Act.SEND in self.acts or self.has("mayday", "rit") or others == [rit]
        to_help = unit in self.units or goes_there or (is_a_rescue and not others[1:])
        places_the_rit = self.spots and (self.has("rit") or rit in others)
        sends = self.has("go") or ((places_the_rit or Act.SEND in self.acts) and not self.has("stay"))
        if not sends or not to_help or (self.asks_for_par and len(self.units) < 2 and Act.SEND not in self.acts):
            return None
        return rit if rit in others else next(iter(others), (rit or "") if self.has("rit") else None)

    def searcher_for(self, unit: str, rit: str | None, place: str | None) -> str | None:
        """Likewise for a crew that has not called for help. An order to go somewhere else is other work."""
        elsewhere = self.spots and spots_in(place or "") and not self.spots & spots_in(place or "")
        if unit not in self.units and elsewhere:
            return None
        return self.helper_for(unit, rit, place if self.has("find") or rit in self.units else None)

    def follows_up(self, unit: str, crew: int) -> bool:
        """To give the crew's full number is a follow-up too, if it is given as what was expected."""
        spoken_to = self.units[:1] == (unit,) or not (self.units or self.has("everyone", "mayday", "clear_channel"))
        gives_the_number = crew in self.numbers and (len(self.numbers) > 1 or self.has("expects"))
        return spoken_to and (self.has("discrepancy") or gives_the_number or Act.CHALLENGE in self.acts)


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


def _copies_and_moves_on(said: str, units: tuple[str, ...]) -> bool:
    """ "Copy, Engine 23. Truck 14, PAR" calls only the second."""
    before, _, after = said.partition(keyed(units[1])) if units[1:] else (said, "", "")
    opening = cues_in(before)
    return (
        "copy" in opening and "roll_call" in cues_in(after) and opening.isdisjoint(("discrepancy", "expects", "mayday"))
    )


def intent_of(hearing: Hearing, grammar: Grammar) -> Intent:
    units, said = _called(hearing.text, grammar), keyed(hearing.text)
    if moves_on := _copies_and_moves_on(said, units):
        units, said = units[1:], said[said.index(keyed(units[1])) :]
    acts = acts_in(said if moves_on else hearing.text, len(units))
    for name in units:  # the word in "Rescue 3" sends no rescue
        said = said.replace(keyed(name), " ")
    numbers = frozenset(map(int, re.findall(r"\b\d\d?\b", re.sub(_NO_COUNTS, "", said))))
    is_a_hail = bool(said.split()) and _HAILS.issuperset(said.split())
    words = Intent(units, cues_in(said), acts, spots_in(hearing.text), numbers, is_a_hail)
    if words.has("not_now") and not units:
        return words
    return _about_the_par(words, hearing.messages, moves_on)


def _about_the_par(words: Intent, messages: Messages, moves_on: bool) -> Intent:
    requests = [part for part in messages if isinstance(part, m.ParRequest)]
    to_all = any(request.everyone for request in requests) and not words.has("ends")
    closes = any(isinstance(part, m.ParComplete) for part in messages)
    closes |= words.has("roll_call") and words.has("complete", "ends") and Act.ALL_CALL not in words.acts
    if not words.units and (Act.COMPLETE in words.acts or (closes and not to_all)):
        return replace(words, completes=True)
    repeats = not moves_on and any(isinstance(part, m.ReadBack) and not part.doubt for part in messages)
    by_cues = words.has("everyone") and words.has("roll_call")
    return replace(
        words,
        asks_everyone=to_all or (not words.units and (by_cues or Act.ALL_CALL in words.acts)),
        asks_for_par=bool(requests) or (not repeats and (words.has("roll_call") or Act.CALL in words.acts)),
    )
