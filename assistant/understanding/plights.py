"""Word that a whole company is in trouble, by its cues. The learned reader passes over "Ladder 7 is trapped",
because it has learnt that a rig may be stuck or down.
"""

import re

from assistant.grammar.phrases import Phrase
from assistant.understanding.line import Line

_FROM_A_SAFE_PLACE = frozenset({"of quarters", "of rehab", "of staging"})
"""With any other word, as in "the living quarters" or "the rehab center", it may be the fire building."""


def plight_of_a_unit(line: Line) -> tuple[str, ...]:
    """The words that tell of it, if any do."""
    signs = [phrase for phrase in line.found if phrase.tag == "unit" and not _is_denied(phrase, line)]
    ends = {sign.end for sign in signs}
    starts = {sign.start for sign in signs if not _rest_of_clause(sign.end, line)}
    plights = [
        span
        for span in line.cues("whole_crew_in_trouble")
        if span.start in ends and _rest_of_clause(span.stop, line) not in _FROM_A_SAFE_PLACE
    ]
    plights += [s for s in line.cues("whole_crew_down") if s.start in ends and not _rest_of_clause(s.stop, line)]
    plights += [span for span in line.cues("whole_crew_lost") if span.stop in starts]
    return next((line.words[span.start + (len(span) > 1) : span.stop] for span in plights), ())


def _is_denied(sign: Phrase, line: Line) -> bool:
    """As in "nobody from Squad 6 is hurt"."""
    return bool(re.search(r"\b(nobody|no one|none) (from|on|of|off|with)$", " ".join(line.leading(sign, 3))))


def _rest_of_clause(at: int, line: Line) -> str:
    return line.text(range(at, line.clause(at - 1).stop))
