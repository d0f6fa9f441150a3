"""Read one order of a commander's."""

import re
from dataclasses import replace

from assistant.drill.acts import Act, acts_in
from assistant.drill.cues import cues_in, keyed
from assistant.drill.intents import Intent
from assistant.drill.postings import posting_in
from assistant.drill.spots import LEVELS, spots_in
from assistant.grammar.lexicon import Grammar
from assistant.messages import kinds as m
from assistant.messages.hearing import Messages
from assistant.roster.callsign import key_of
from assistant.understanding.line import Line
from assistant.understanding.names import units_in, units_named
from assistant.words.text import tokenise

_NO_COUNTS = rf"{LEVELS}|(channel|tac|fireground) \d+"
_HAILS = frozenset("command ic i c from to this is it's its calling".split())
_BARE = _HAILS - {"is"} | frozenset(
    """go head move get proceed respond deploy send activate launch in up down over on at the and now please your crew
    you rit ric fast team division floor side level roof basement attic alpha bravo charlie delta mayday
    report""".split()
)
_ASIDE = re.compile(r"every(one|body) else .*|this is")
_THANKS = re.compile(r" (thanks?|appreciate|(nice|good|great) (job|work)) ")
_TO_DISPATCH = re.compile(r" ((\w+ ){0,2}(command|ic) to )?(dispatch|county|fire alarm|control) (?!and )")


def _called(text: str, grammar: Grammar) -> tuple[str, ...]:
    """A small number by itself is a count, unless it opens the transmission and is not asked, as "Two?" is."""
    line, signs = Line(tokenise(text), grammar), grammar.roster.call_signs
    in_full, opening = units_in(line), key_of(line.words)[:1]
    opening = () if in_full and 1 in line.utterance.questions else opening
    named = (name for name in dict.fromkeys(units_in(line, bare_numbers=True)) if name in signs)
    called = [n for n in named if n in in_full or (signs[n].number or 0) > 12 or opening == (str(signs[n].number),)]
    # After the one spoken to, the strange word of "extract Truck 2" is a verb, and no town.
    spoken_of = [name for name in units_named(text, grammar) if called and name in signs and keyed(name) in keyed(text)]
    return tuple(dict.fromkeys([*called, *spoken_of]))


def _copies_and_moves_on(said: str, units: tuple[str, ...]) -> bool:
    """ "Copy Engine 23, Truck 14 PAR" calls only the second."""
    before, _, after = said.partition(keyed(units[1])) if units[1:] else (said, "", "")
    opening = cues_in(before)
    asks = "roll_call" in cues_in(after) or after.split()[-1:] == ["status"]
    is_done_with = "copy" in opening or bool(_THANKS.search(before))
    return is_done_with and asks and opening.isdisjoint(("discrepancy", "expects", "mayday"))


def read_order(text: str, messages: Messages, grammar: Grammar) -> Intent:
    units, said = _called(text, grammar), keyed(text)
    if moves_on := _copies_and_moves_on(said, units):
        units, said = units[1:], said[said.index(keyed(units[1])) :]
    acts = acts_in(said if moves_on else text, len(units))
    opening = said.partition(keyed(units[0]))[0] if units else said
    to_dispatch = bool(_TO_DISPATCH.match(said))
    for name in units:  # the word in "Rescue 3" sends no rescue
        without_its_town = f" {' '.join(keyed(name).split()[-2:])} "
        said = said.replace(keyed(name), " ").replace(without_its_town, " ")
    order = Intent(
        units,
        cues_in(said),
        acts,
        spots_in(text),
        numbers=frozenset(map(int, re.findall(r"\b\d\d?\b", re.sub(_NO_COUNTS, "", said)))),
        is_a_hail=bool(said.split()) and _HAILS.issuperset(said.split()),
        is_bare=all(word in _BARE or word.isdigit() for word in _ASIDE.sub("", said).split()),
        to_everyone="everyone" in cues_in(opening),
        posting=posting_in(said, messages),
    )
    order = _about_the_par(order, messages, moves_on)
    if to_dispatch:  # no company acts on it
        cues = order.cues & {"clear_channel"} | {"dispatch"}
        return Intent(
            cues=cues, acts=order.acts.only(Act.CLEAR_CHANNEL), may_complete=order.completes or order.may_complete
        )
    return order


def _about_the_par(order: Intent, messages: Messages, moves_on: bool) -> Intent:
    acts = order.acts
    if order.has("not_now") and not order.units and not (order.has("everyone") and order.has("afresh")):
        return order
    requests = [part for part in messages if isinstance(part, m.ParRequest)]
    to_all = any(request.everyone for request in requests) and not order.has("ends")
    may_close = Act.ALL_CALL not in acts.likely and not order.has("conditional", "not_now")
    if (not order.units or order.to_everyone) and may_close:
        if order.has("ends", "closes"):
            is_of_a_part = bool(order.spots) or order.has("part")
            return replace(order, completes=not is_of_a_part, may_complete=is_of_a_part)
        closes = any(isinstance(part, m.ParComplete) for part in messages)
        if acts.include(Act.COMPLETE, closes or (order.has("roll_call") and order.has("complete"))):
            return replace(order, may_complete=True)
    repeats = not moves_on and any(isinstance(part, m.ReadBack) and not part.doubt for part in messages)
    by_cues = order.has("everyone") and order.has("roll_call", "afresh")
    return replace(
        order,
        asks_everyone=to_all or ((order.to_everyone or not order.units) and acts.include(Act.ALL_CALL, by_cues)),
        asks_for_par=bool(requests) or (not repeats and acts.include(Act.CALL, order.has("roll_call"))),
    )
