"""Part a commander's transmission into its orders."""

import re
from collections.abc import Sequence

from assistant.drill.acts import Act
from assistant.drill.cues import keyed
from assistant.drill.intents import Intent
from assistant.drill.orders import read_order
from assistant.drill.short_names import with_full_names
from assistant.grammar.lexicon import Grammar
from assistant.messages.hearing import Hearing
from assistant.understanding.typed import read_line

_EVERYONE = r"all (?:other )?(?:units|companies|crews)|every(?:one|body) else"
_GOVERNING = frozenset(
    """to for from with of on at and or find locate assist help get send sending copy copies copied raise reach called
    lost tried is attention relieve""".split()
)
_MOST_PIECES = 12
_TO_THE_RIT = re.compile(r" (rit|ric|fast (team|truck)) ")
_SPOKEN_OF = re.compile(r"('?s|is|was|has|did|does|won't|not|never|missed)(n't)? ")


def orders_in(hearing: Hearing, grammar: Grammar, last: Sequence[Intent] = ()) -> list[Intent]:
    """A new order starts where the words turn to someone else, if both it and what came before make sense alone.

    `last` is the commander's previous transmission.
    """
    text = _addressed(with_full_names(hearing.text.strip(), grammar), grammar, last[-1] if last else Intent())
    first, *rest = _pieces(text, grammar)
    rest[_MOST_PIECES:] = [" ".join(rest[_MOST_PIECES:])] if rest[_MOST_PIECES:] else []
    texts = [first]
    for piece in rest:
        before, order = (_typed(text, grammar) for text in (texts[-1], piece))
        is_whole = texts[-1][-1] in ".?!;" or bool(before.cues)
        if is_whole and _turns_elsewhere(piece, order, before) and _stands_alone(order, before):
            texts.append(piece)
        else:
            texts[-1] += f" {piece}"
    if texts[1:] or text != hearing.text.strip():
        return [_typed(said, grammar) for said in texts]
    return [read_order(text, hearing.messages, grammar)]


def _addressed(text: str, grammar: Grammar, last: Intent) -> str:
    """With a call sign in front, where the "go ahead" just given stands for one."""
    if not last.is_a_hail or len(last.units) != 1:
        return text
    order = _typed(text, grammar)
    to_all = order.to_everyone or order.asks_everyone or order.completes or order.has("dispatch")
    return (
        text if to_all or last.units[0] in order.units or _is_to_a_company(text, order) else f"{last.units[0]}, {text}"
    )


def _is_to_a_company(text: str, order: Intent) -> bool:
    """It opens with the one spoken to, and not with one spoken of."""
    said = re.sub(r"^ (and|now|okay|ok|(\w+ )?(command|ic) to) ", " ", keyed(text))
    name, rit = keyed(order.units[0]) if order.units else "", _TO_THE_RIT.match(said)
    party = name if name and said.startswith(name) else rit[0] if rit else ""
    return bool(party) and not _SPOKEN_OF.match(said.removeprefix(party))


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
    to_another = _is_to_a_company(piece, order) and (order.units[:1] != before.units[:1] or order.has("rit"))
    return to_another or (
        bool(before.units) and (order.completes or bool(re.match(rf"(?i)(and )?({_EVERYONE})", piece)))
    )


def _stands_alone(order: Intent, before: Intent) -> bool:
    """ "Rescue 3, you're up. Truck 14, last known on the roof, find them" is one order."""

    def is_no_search(said: Intent) -> bool:
        about_the_par = said.asks_everyone or said.asks_for_par or said.completes
        answers = said.has("copy") or Act.ACKNOWLEDGE in said.acts.likely
        return bool(about_the_par or answers or said.challenged or said.clears_the_channel)

    if before.sends_someone and (order.spots or not (order.asks_for_par or order.challenged or order.to_everyone)):
        return False
    if order.sends_someone:
        gave_other_work = before.has("order", "work") and bool(order.units[1:])
        return gave_other_work or (is_no_search(before) and not (before.asks_for_par and not order.sought))
    return is_no_search(order) and not (before.is_bare and not before.cues)


def _typed(text: str, grammar: Grammar) -> Intent:
    return read_order(text, read_line(f"Command: {text}", grammar), grammar)
