"""Part a commander's transmission into its orders, and read each."""

import re
from dataclasses import replace

from assistant.drill.acts import Act, acts_in
from assistant.drill.cues import cues_in, keyed
from assistant.drill.intents import Intent
from assistant.drill.spots import LEVELS, spots_in
from assistant.grammar.lexicon import Grammar
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, Messages
from assistant.roster.callsign import key_of
from assistant.understanding.line import Line
from assistant.understanding.names import units_in
from assistant.understanding.typed import read_line
from assistant.words.text import tokenise

_NO_COUNTS = rf"{LEVELS}|(channel|tac|fireground) \d+"
_HAILS = frozenset("command ic i c from to this is it's its calling".split())
_BARE = _HAILS - {"is"} | frozenset(
    """go head move get proceed respond deploy send activate launch in up down over on at the and now please your crew
    you rit ric fast team division floor side level roof basement attic alpha bravo charlie delta mayday""".split()
)
_ASIDE = re.compile(r"every(one|body) else .*|this is")
_EVERYONE = r"all (?:other )?(?:units|companies|crews)|every(?:one|body) else"
_GOVERNING = frozenset(
    """to for from with of on at and or find locate assist help get send sending copy copies copied raise reach called
    lost tried is attention relieve""".split()
)
_TO_DISPATCH = re.compile(r" ((\w+ ){0,2}(command|ic) to )?(dispatch|county|fire alarm|control) (?!and )")
_TO_THE_RIT = re.compile(r" (rit|ric|fast (team|truck)) ")
_SPOKEN_OF = re.compile(r"('?s|is|was|has|did|does|won't|not|never|missed)(n't)? ")


def orders_in(hearing: Hearing, grammar: Grammar) -> list[Intent]:
    """A new order starts where the words turn to someone else, if both it and what came before make sense alone."""
    first, *rest = _pieces(hearing.text.strip(), grammar)
    texts = [first]
    for piece in rest:
        before, order = (_typed(text, grammar) for text in (texts[-1], piece))
        is_whole = texts[-1][-1] in ".?!;" or bool(before.cues)
        if is_whole and _turns_elsewhere(piece, order, before) and _stands_alone(order, before):
            texts.append(piece)
        else:
            texts[-1] += f" {piece}"
    return [_typed(text, grammar) for text in texts] if texts[1:] else [_read(hearing.text, hearing.messages, grammar)]


def _pieces(text: str, grammar: Grammar) -> list[str]:
    """Recognised speech has no full stops, so a name may start a piece too, unless a word before it governs it."""
    parties = "|".join([*map(re.escape, grammar.roster.units), _EVERYONE])
    pieces: list[str] = []
    for sentence in re.split(r"(?<=[.?!;])\s+", text):
        first, *rest = re.split(rf"(?i)\s+(?=(?:{parties})\b)", sentence)
        pieces.append(first)
        for piece in rest:
            is_governed = pieces[-1].split()[-1].lower() in _GOVERNING
            pieces[-1:] = [f"{pieces[-1]} {piece}"] if is_governed else [pieces[-1], piece]
    return pieces


def _turns_elsewhere(piece: str, order: Intent, before: Intent) -> bool:
    if not before.units and not before.to_everyone:
        return False
    said = re.sub(r"^ (and|now|okay|ok) ", " ", keyed(piece))
    name = keyed(order.units[0]) if order.units and order.units[:1] != before.units[:1] else ""
    party = name if name and said.startswith(name) else next(iter(_TO_THE_RIT.findall(said[:12])), ("",))[0]
    to_a_company = bool(party) and not _SPOKEN_OF.match(said.partition(party)[2].lstrip())
    return to_a_company or (bool(before.units) and (order.completes or bool(re.match(rf" ({_EVERYONE})", said))))


def _stands_alone(order: Intent, before: Intent) -> bool:
    """ "Rescue 3, you're up. Truck 14, last known on the roof, find them" is one order."""

    def is_no_search(said: Intent) -> bool:
        about_the_par = said.asks_everyone or said.asks_for_par or said.completes
        answers = said.has("copy") or Act.ACKNOWLEDGE in said.acts.likely
        return bool(about_the_par or answers or said.challenged or said.clears_the_channel)

    if before.sends_someone and (order.spots or not (order.asks_for_par or order.challenged or order.to_everyone)):
        return False
    if order.sends_someone:
        return is_no_search(before) and not (before.asks_for_par and not order.sought)
    return is_no_search(order) and not (before.is_bare and not before.cues)


def _typed(text: str, grammar: Grammar) -> Intent:
    return _read(text, read_line(f"Command: {text}", grammar), grammar)


def _called(text: str, grammar: Grammar) -> tuple[str, ...]:
    """A small number by itself is a count, unless it opens the transmission."""
    line, signs = Line(tokenise(text), grammar), grammar.roster.call_signs
    in_full, opening = units_in(line), key_of(line.words)[:1]
    named = (name for name in dict.fromkeys(units_in(line, bare_numbers=True)) if name in signs)
    return tuple(n for n in named if n in in_full or (signs[n].number or 0) > 12 or opening == (str(signs[n].number),))


def _copies_and_moves_on(said: str, units: tuple[str, ...]) -> bool:
    """ "Copy Engine 23, Truck 14 PAR" calls only the second."""
    before, _, after = said.partition(keyed(units[1])) if units[1:] else (said, "", "")
    opening = cues_in(before)
    return (
        "copy" in opening and "roll_call" in cues_in(after) and opening.isdisjoint(("discrepancy", "expects", "mayday"))
    )


def _read(text: str, messages: Messages, grammar: Grammar) -> Intent:
    units, said = _called(text, grammar), keyed(text)
    if moves_on := _copies_and_moves_on(said, units):
        units, said = units[1:], said[said.index(keyed(units[1])) :]
    acts = acts_in(said if moves_on else text, len(units))
    opening = said.partition(keyed(units[0]))[0] if units else said
    to_dispatch = bool(_TO_DISPATCH.match(said))
    for name in units:  # the word in "Rescue 3" sends no rescue
        said = said.replace(keyed(name), " ")
    order = Intent(
        units,
        cues_in(said),
        acts,
        spots_in(text),
        numbers=frozenset(map(int, re.findall(r"\b\d\d?\b", re.sub(_NO_COUNTS, "", said)))),
        is_a_hail=bool(said.split()) and _HAILS.issuperset(said.split()),
        is_bare=all(word in _BARE or word.isdigit() for word in _ASIDE.sub("", said).split()),
        to_everyone="everyone" in cues_in(opening),
    )
    order = _about_the_par(order, messages, moves_on)
    if to_dispatch:  # no company acts on it
        return Intent(cues=frozenset({"dispatch"}), may_complete=order.completes or order.may_complete)
    return order


def _about_the_par(order: Intent, messages: Messages, moves_on: bool) -> Intent:
    acts = order.acts
    if order.has("not_now") and not order.units:
        return order
    requests = [part for part in messages if isinstance(part, m.ParRequest)]
    to_all = any(request.everyone for request in requests) and not order.has("ends")
    if (not order.units or order.to_everyone) and Act.ALL_CALL not in acts.likely and not order.has("conditional"):
        if order.has("ends", "closes"):
            return replace(order, completes=True)
        closes = any(isinstance(part, m.ParComplete) for part in messages)
        if acts.include(Act.COMPLETE, closes or (order.has("roll_call") and order.has("complete"))):
            return replace(order, may_complete=True)
    repeats = not moves_on and any(isinstance(part, m.ReadBack) and not part.doubt for part in messages)
    by_cues = order.has("everyone") and order.has("roll_call")
    return replace(
        order,
        asks_everyone=to_all or ((order.to_everyone or not order.units) and acts.include(Act.ALL_CALL, by_cues)),
        asks_for_par=bool(requests) or (not repeats and acts.include(Act.CALL, order.has("roll_call"))),
    )
