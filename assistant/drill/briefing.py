"""What a trainee is told before a drill begins."""

from assistant.drill.crews import expected, with_work
from assistant.drill.script import Key, TimedLine
from assistant.grammar.lexicon import Grammar
from assistant.incident.wording import listing
from assistant.messages import kinds as m
from assistant.roster.model import Roster, Unit
from assistant.understanding.typed import read_line

TASKS = {
    "listen": "Listen to the traffic. Afterwards, name each unit that is not accounted for.",
    "command": "You are command. Call a PAR, then each company, and deal with what you find. 'PAR complete' ends it.",
    "officer": "You are a company officer. Each time, you are told your situation and then called for a PAR.",
}
_MOST_NEWS = 3
_NEWS = (m.OnScene, m.AtWork, m.Benchmark, m.Other)


def briefing(key: Key, mode: str) -> list[str]:
    needs = listing(list(key.policy.report_needs))
    return [
        f"Dispatch: {key.dispatch or key.title}",
        f"Policy: {key.policy.name}."
        + (f" A report gives {needs}." if needs else "")
        + (" The RIT is sent to a company that does not answer." if key.policy.no_reply_sends_rit else ""),
        *["After a mayday or a collapse, every crew must report again."] * (mode == "command"),
        *(_riding(unit, key) for unit in with_work(Roster(key.roster)).units.values()),
        TASKS[mode],
    ]


def opening_news(key: Key, grammar: Grammar) -> list[TimedLine]:
    """The size-up and progress that come before any PAR or trouble. None of it changes who is expected."""
    news: list[TimedLine] = []
    for line in key.lines:
        said = read_line(line.text, grammar)
        if len(news) == _MOST_NEWS or any(isinstance(part, m.ParRequest | m.Tally | m.Alarm) for part in said):
            break
        is_news = all(isinstance(part, _NEWS) and getattr(part, "count", None) is None for part in said)
        if is_news and line.speaker in key.units and " copies" not in line.text:
            news.append(line)
    return news


def _riding(unit: Unit, key: Key) -> str:
    names = f" ({', '.join(member.name for member in unit.members)})" if unit.members else ""
    count = expected(unit, key.policy)
    outside = f", {count} in its PAR as the rest stay outside" if count != (unit.crew or 1) else ""
    return f"{unit.unit}: crew of {unit.crew or 1}{names}{outside}. {unit.location}, {unit.assignment}."
