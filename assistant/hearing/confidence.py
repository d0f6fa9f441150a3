"""The chance that a meaning is what was said: a logistic regression, fitted by script/training/calibrate.py."""

from pathlib import Path

from assistant.grammar.lexicon import Grammar
from assistant.hearing.candidates import Candidate, nats, total
from assistant.hearing.odds import Evidence, clarity, weighed, weights_in
from assistant.messages import kinds as m
from assistant.messages.hearing import count_in, missing_in
from assistant.roster.callsign import sound_alike
from assistant.words.numbers import VALUES, is_number

WEIGHTS = Path(__file__).with_name("confidence.json")
_CLAIMS = ("par", "accounted")
_WIDEST_LEAD = 9.0
"""The search keeps no rival further behind than this, in nats."""
_NEAR_LEAD = 3.5
"""The first nats of a lead count for more than the rest."""


def chance(evidence: Evidence, model: str) -> float:
    """An engine that has no weights of its own is judged on its rivals alone."""
    models = weights_in(WEIGHTS)
    return weighed(evidence, models.get(model, models["other"]))


def evidence_for(agreeing: list[Candidate], candidates: list[Candidate], grammar: Grammar) -> Evidence:
    best = agreeing[0]
    unit, count = best.message.unit, count_in(best.message)
    backers = [other for other in agreeing if bool(other.message.doubt) == bool(best.message.doubt)]
    rivals = [other for other in candidates if other not in backers]
    other_units = [other for other in rivals if other.message.unit != unit]

    adds_it = isinstance(best.message, m.Order) and best.message.command and best.message.command.name == "add"
    is_new = adds_it or isinstance(best.message, m.EnRoute | m.OnScene | m.Staging)
    unknown = unit is not None and unit not in grammar.roster.units and not is_new

    def lead(over: list[Candidate]) -> float:
        return min(_WIDEST_LEAD, nats(total(backers), total(over)))

    return {
        "bias": 1.0,
        "lead": lead(rivals),
        "near lead": min(_NEAR_LEAD, lead(rivals)),
        "lead over another unit": lead(other_units),
        "lead over a sound-alike": lead([r for r in other_units if sound_alike(r.message.unit or "", unit or "")]),
        "lead over another count": lead(
            [
                other
                for other in rivals
                if count_in(other.message) not in (None, count) or missing_in(other.message) > missing_in(best.message)
            ]
        ),
        "is a report": float(isinstance(best.message, m.Tally)),
        "is a stranger": float(unknown and bool(grammar.roster.units)),
        "is without a roster": float(unknown and not grammar.roster.units),
    } | _fits(best, grammar)


def _fits(best: Candidate, grammar: Grammar) -> Evidence:
    """Rivals that the search dropped are missing from the lead, but not from each word's own probability."""
    reading, count = best.reading, count_in(best.message)
    words = list(zip(reading.text.replace(",", "").split(), reading.word_fits, strict=False))
    numbers = [(word, fit) for word, fit in words if is_number(word)]
    claims = [fit + (words[at - 1][1] if at else 0) for at, (word, fit) in enumerate(words) if word in _CLAIMS]
    return {
        "words": clarity(reading.fit_per_word),
        "worst word": clarity(min(reading.word_fits, default=0)),
        "numbers": clarity(sum(fit for _, fit in numbers)),
        "count": clarity(min([fit for word, fit in numbers if VALUES.get(word) == count][-1:], default=0)),
        "claim": clarity(min(claims, default=0)),
        "remarks": clarity(sum(fit for word, fit in words if word not in grammar.vocabulary)),
        "ending": clarity(reading.fit - sum(reading.word_fits)),
    }
