"""Hold an officer's report against what they were told, and against the policy."""

import re

from assistant.drill.records import FAILING, Brief
from assistant.drill.spots import is_at, spots_in
from assistant.grammar.lexicon import grammar_for
from assistant.incident.policy import Policy
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, count_in, fields_as, missing_in
from assistant.roster.model import Roster
from assistant.roster.places import plain_words, same_task
from assistant.understanding.line import Line
from assistant.words.numbers import is_number, value_of
from assistant.words.text import tokenise

NO_REPORT = 34
_DOUBTS = ("hedge", "retraction", "afterthought")
_OF_A_LOSS = re.compile(
    r"(?i)(?<!no )(?<!nobody )(?<!one )\b(missing|lost|separated|unaccounted|negative|"
    r"(looking|searching) for (my|our|one)|can(no|')?t (find|locate|account))\b"
)
_TELLS_OF_A_LOSS = (m.Concern, m.Mayday, m.NoPar)


def report_faults(hearing: Hearing, brief: Brief, policy: Policy) -> dict[str, int]:
    """What it lacked, with the points for each."""
    report, text, needs = _report_in(hearing, brief), hearing.text, policy.report_needs
    hints_at_one = isinstance(hearing.message, _TELLS_OF_A_LOSS) or bool(_OF_A_LOSS.search(text))
    lost = bool(missing_in(report)) or (brief.missing > 0 and hints_at_one)
    place, task, count = getattr(report, "location", None), getattr(report, "assignment", None), count_in(report)
    right_place = _gives_the_place(text, place, brief.location)
    right_task = same_task(task, brief.assignment) or set(plain_words(brief.assignment)) <= set(plain_words(text))
    numbers = _numbers_in(text, brief)
    # With no pauses written, "I have three missing one" has two readings.
    either_way = lost and not re.search(r"\D,", text) and {brief.count, brief.missing} <= numbers
    if either_way or (count is None and brief.count in numbers):
        count = brief.count
    too_many = missing_in(report) > brief.missing > 0 and not either_way
    signs_itself = any(said.unit == brief.unit for said in (report, *hearing.messages))
    faults = {
        "your call sign": NO_REPORT * (not signs_itself),
        "a plain statement of PAR": NO_REPORT * (not lost and not _is_plain(report, text, count == brief.count)),
        f"your count of {brief.count}": 10 * ("count" in needs) if count is None else 30 * (count != brief.count),
        "that a member is missing": FAILING * (brief.missing > 0 and not lost),
        "that only one is missing": 30 * too_many,
        "that nobody is missing": 30 * (lost and not brief.missing),
        f"your location ({brief.location})": 0 if right_place else 20 if place else 10 * ("location" in needs),
        f"your assignment ({brief.assignment})": 0 if right_task else 15 if task else 10 * ("assignment" in needs),
    }
    return {fault: points for fault, points in faults.items() if points}


def _report_in(hearing: Hearing, brief: Brief) -> m.Message:
    """The officer has just been asked for a PAR, so a bare count, or one told of their unit, is theirs."""
    said = next((said for said in hearing.messages if isinstance(said, m.Tally)), hearing.message)
    if isinstance(said, m.ShortAnswer):
        return m.ParReport(**fields_as(said, m.Placed), count=said.count)
    for own in said.mentions if isinstance(said, m.GroupReport) else ():
        if own.unit == brief.unit and own.missing:
            return m.ParReport(unit=own.unit, count=own.count, missing=own.missing, location=own.location)
    return said


def _numbers_in(text: str, brief: Brief) -> set[int]:
    """Numbers side by side are counted apart: "missing one, two here" is not twelve, nor "two, one missing" 21."""
    words = tokenise(text.lower().replace(brief.location.lower(), ",").replace(brief.unit.lower(), ",")).words
    numbers = {value_of([word]) for word in words if is_number(word) and len(word) < 9}
    run_together = brief.missing and 10 * brief.count + brief.missing in numbers
    return numbers | {brief.count, brief.missing} if run_together else numbers


def _is_plain(report: m.Message, text: str, has_the_count: bool) -> bool:
    """The assistant also doubts words that it does not know. With the right count, only a hedge is the trainee's."""
    if isinstance(report, m.Tally) and not report.doubt:
        return True
    line = Line(tokenise(text), grammar_for(Roster()))
    denies_it = isinstance(report, m.NoPar | m.Mayday) or "?" in text or any(map(line.cues, _DOUBTS))
    return has_the_count and not denies_it


def _gives_the_place(text: str, parsed: str | None, place: str) -> bool:
    """The words name it, and do not put the crew somewhere else."""
    own = spots_in(parsed or "") & spots_in(text)
    return is_at(spots_in(text), text, place) and (not own or is_at(own, parsed or "", place))
