"""The units that a trainee who has listened to a PAR says are outstanding."""

import re

from assistant.drill.short_names import with_full_names, with_types_as_names
from assistant.grammar.lexicon import Grammar
from assistant.understanding.names import units_named
from assistant.words.numbers import UNITS

_NO_FAULT = re.compile(r"(?i)\b(fine|ok|okay|good|answered|reported|accounted|ha(s|ve) par|send)\b")
_FAULT = re.compile(
    r"(?i)n't\b|\b(not|no|never|short|missing|silent|only|but|except|one|wrong|over|out|for (them|it)|"
    r"yet|still|nothing|nobody|needs?|until|instead)\b"
)
_DIGIT = "|".join([r"\d", *UNITS])
_A_COUNT = re.compile(rf"(?i)\b(gave|counted|reported|said|had|has|par( of)?|short by) (me |us )?({_DIGIT})\b")
_NEW_CLAUSE = re.compile(
    r"(?i)(?<=[.;])\s+|(?<=[a-z]),\s+(?!(?:but|yet|only|just|with)\b)|,\s+(?=(?:i'd|i would|though|although)\b)"
)


def outstanding_in(text: str, grammar: Grammar) -> list[str]:
    """ "Engine 4. Ladder 7 is fine" names one."""
    first, *rest = _NEW_CLAUSE.split(text)
    meant = [first, *(clause for clause in rest if _FAULT.search(clause) or not _NO_FAULT.search(clause))]
    said = with_types_as_names(with_full_names(_A_COUNT.sub(r"\1", ", ".join(meant)), grammar), grammar)
    names = units_named(said, grammar)
    return [name for name in names if name in grammar.roster.units]
