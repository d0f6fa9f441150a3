"""Hold an officer's report against what they were told, and against the policy."""

import re
from typing import NamedTuple

from assistant.drill.records import FAILING, Brief
from assistant.drill.spots import is_at, spots_in
from assistant.drill.work import speaks_of, tasks_in
from assistant.grammar.lexicon import grammar_for
from assistant.incident.policy import Policy
from assistant.incident.wording import listing
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, count_in, fields_as, missing_in
from assistant.roster.model import Roster, Unit
from assistant.roster.places import is_in_the_hazard_zone, plain_words, same_task
from assistant.understanding.line import Line
from assistant.understanding.names import units_named
from assistant.words.numbers import is_number, value_of
from assistant.words.text import tokenise

NO_REPORT = 34
_DOUBTS = ("hedge", "retraction", "afterthought")
_OF_A_LOSS = re.compile(
    r"(?i)(?<!no )(?<!nobody )(?<!one )\b(missing|lost|separated|unaccounted|negative|account for only|only account|"
    r"(looking|searching) for (my|our|one)|can(no|')?t (find|locate|account))\b"
)
_TELLS_OF_A_LOSS = (m.Concern, m.Mayday, m.EmergencyTraffic, m.NoPar)
_SIDES = {
    "alpha": r"out front|in front|front (yard|lawn|side|of the)|address side",
    "bravo": r"left side",
    "charlie": r"out back|in back|back ?(yard|side|of the)|the rear",
    "delta": r"right side",
}


class Fault(NamedTuple):
    what: str
    points: int
    is_wrong: bool = False
    """It was said, and wrongly, as against left out."""


def verdict_on(faults: list[Fault]) -> str:
    """The end of a sentence about the report."""
    wrong, lacking = ([fault.what for fault in faults if fault.is_wrong == kind] for kind in (True, False))
    parts = [f"{verb} {listing(what)}" for verb, what in (("was wrong about", wrong), ("lacked", lacking)) if what]
    return ", and ".join(parts) or "was complete"


def report_faults(hearing: Hearing, brief: Brief, policy: Policy) -> list[Fault]:
    report, text, needs = _report_in(hearing, brief), hearing.text, policy.report_needs
    hints_at_one = isinstance(hearing.message, _TELLS_OF_A_LOSS) or bool(_OF_A_LOSS.search(text))
    lost = bool(missing_in(report)) or (brief.missing > 0 and hints_at_one)
    count, numbers = count_in(report), _numbers_in(text, brief)
    # With no pauses written, "I have three missing one" has two readings.
    either_way = lost and not re.search(r"\D,", text) and {brief.count, brief.missing} <= numbers
    if either_way or (count is None and brief.count in numbers):
        count = brief.count
    too_many = missing_in(report) > brief.missing > 0 and not either_way
    signs_itself = any(said.unit == brief.unit for said in (report, *hearing.messages)) or _names_only(text, brief)
    facts = (
        ("count", f"your count of {brief.count}", 30, None if count is None else count == brief.count),
        ("location", f"your location ({brief.location})", 30, _is_the_place(text, report, brief.location)),
        ("assignment", f"your assignment ({brief.assignment})", 15, _is_the_task(text, report, brief.assignment)),
    )
    faults = [
        Fault("your call sign", NO_REPORT * (not signs_itself)),
        Fault("a plain statement of PAR", NO_REPORT * (not lost and not _is_plain(report, text, count == brief.count))),
        Fault("that a member is missing", FAILING * (brief.missing > 0 and not lost)),
        Fault("that only one is missing", 30 * too_many),
        Fault("that nobody is missing", 30 * (lost and not brief.missing)),
        *(Fault(what, 10 * (need in needs)) for need, what, _, is_right in facts if is_right is None),
        *(Fault(what, points, is_wrong=True) for _, what, points, is_right in facts if is_right is False),
    ]
    return [fault for fault in faults if fault.points]


def _report_in(hearing: Hearing, brief: Brief) -> m.Message:
    """The officer has just been asked for a PAR, so a bare count, or one told of their unit, is theirs."""
    said = next((said for said in hearing.messages if isinstance(said, m.Tally)), hearing.message)
    if isinstance(said, m.ShortAnswer):
        return m.ParReport(**fields_as(said, m.Placed), count=said.count)
    for own in said.mentions if isinstance(said, m.GroupReport) else ():
        if own.unit == brief.unit and own.missing:
            return m.ParReport(unit=own.unit, count=own.count, missing=own.missing, location=own.location)
    return said


def _names_only(text: str, brief: Brief) -> bool:
    """However it is worked into the sentence."""
    return units_named(text, grammar_for(Roster([Unit(unit=brief.unit, crew=1)]))) == [brief.unit]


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


def _is_the_place(text: str, report: m.Message, place: str) -> bool | None:
    """None if it gives none, or only a true one that is too wide to find the crew by, such as "inside"."""
    parsed, spots = getattr(report, "location", None) or "", spots_in(text)
    own = spots_in(parsed) & spots
    if is_at(spots, text, place) and (not own or is_at(own, parsed, place)):
        return True
    sides = {side for side, words in _SIDES.items() if re.search(rf"(?i)\b({words})\b", text)}
    if sides and not spots and not is_in_the_hazard_zone(place):
        return bool(sides & spots_in(place))
    level = next((int(spot) for spot in spots_in(place) if spot.isdigit()), 0)
    wide = {"inside", "interior", "building", "house", "upstairs" if level > 1 else "downstairs"}
    true_but_wide = wide if is_in_the_hazard_zone(place) else {"outside", "exterior"}
    return False if spots or (parsed and parsed.lower() not in true_but_wide) else None


def _is_the_task(text: str, report: m.Message, task: str) -> bool | None:
    """None if it gives none."""
    parsed = getattr(report, "assignment", None)
    if same_task(parsed, task) or set(plain_words(task)) <= set(plain_words(text)) or speaks_of(text, task):
        return True
    # One who has lost a member may well say that they are searching.
    return False if parsed or tasks_in(text) - {"search"} else None
