"""Hold an officer's report against what they were told, and against the policy."""

from assistant.drill.intents import is_at, spots_in
from assistant.drill.records import FAILING, Brief
from assistant.grammar.lexicon import grammar_for
from assistant.incident.policy import Policy
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, count_in, fields_as, missing_in
from assistant.roster.callsign import key_of
from assistant.roster.model import Roster
from assistant.roster.places import plain_words, same_task
from assistant.understanding.line import Line
from assistant.words.text import tokenise

NO_REPORT = 34
_TELLS_OF_A_LOSS = (m.Concern, m.Mayday, m.NoPar)


def report_faults(hearing: Hearing, brief: Brief, policy: Policy) -> dict[str, int]:
    """What it lacked, with the points for each."""
    report = next((said for said in hearing.messages if isinstance(said, m.Tally)), hearing.message)
    if isinstance(report, m.ShortAnswer):  # the officer has just been asked for a PAR
        report = m.ParReport(**fields_as(report, m.Placed), count=report.count)
    lost = bool(missing_in(report)) or (brief.missing > 0 and isinstance(hearing.message, _TELLS_OF_A_LOSS))
    place, task, count = getattr(report, "location", None), getattr(report, "assignment", None), count_in(report)
    right_place = is_at(spots_in(hearing.text), hearing.text, brief.location) and not _is_elsewhere(place, brief)
    right_task = same_task(task, brief.assignment) or set(plain_words(brief.assignment)) <= set(
        plain_words(hearing.text)
    )
    needs = policy.report_needs
    if count is None and _says_the_count(hearing.text, brief):
        count = brief.count  # said in words that the grammar lacks
    faults = {
        "your call sign": NO_REPORT * (report.unit != brief.unit),
        "a plain statement of PAR": NO_REPORT * (not lost and not _is_plain(report, hearing.text, brief)),
        f"your count of {brief.count}": 10 * ("count" in needs) if count is None else 30 * (count != brief.count),
        "that a member is missing": FAILING * (brief.missing > 0 and not lost),
        "that only one is missing": 30 * (missing_in(report) > brief.missing > 0),
        "that nobody is missing": 30 * (lost and not brief.missing),
        f"your location ({brief.location})": 0 if right_place else 20 if place else 10 * ("location" in needs),
        f"your assignment ({brief.assignment})": 0 if right_task else 15 if task else 10 * ("assignment" in needs),
    }
    return {fault: points for fault, points in faults.items() if points}


def _says_the_count(text: str, brief: Brief) -> bool:
    """Numbers side by side are counted apart: "missing one, two here" is not twelve."""
    words = tokenise(text.lower().replace(brief.location.lower(), ",").replace(brief.unit.lower(), ",")).words
    return any(key_of([word]) == (str(brief.count),) for word in words)


def _is_plain(report: m.Message, text: str, brief: Brief) -> bool:
    """The assistant also doubts remarks that it does not know. With the right count, only a hedge is the trainee's."""
    if not isinstance(report, m.Tally) or not report.doubt:
        return isinstance(report, m.Tally)
    line = Line(tokenise(text), grammar_for(Roster()))
    return report.count == brief.count and "?" not in text and not (line.cues("hedge") or line.cues("retraction"))


def _is_elsewhere(place: str | None, brief: Brief) -> bool:
    return bool(spots_in(place or "") and not is_at(spots_in(place or ""), place or "", brief.location))
