"""What a trainee is told before a drill begins."""

from assistant.drill.crews import expected, with_work
from assistant.drill.script import Key
from assistant.incident.wording import listing
from assistant.roster.model import Roster, Unit

TASKS = {
    "listen": "Listen to the traffic. Afterwards, name each unit that is not accounted for.",
    "command": "You are command. Call a PAR, then each company, and deal with what you find. 'PAR complete' ends it.",
    "officer": "You are a company officer. Each time, you are told your situation and then called for a PAR.",
}


def briefing(key: Key, mode: str) -> list[str]:
    needs = listing(list(key.policy.report_needs))
    return [
        f"Dispatch: {key.dispatch or key.title}",
        f"Policy: {key.policy.name}."
        + (f" A report gives {needs}." if needs else "")
        + (" The RIT is sent to a company that does not answer." if key.policy.no_reply_sends_rit else ""),
        *(_riding(unit, key) for unit in with_work(Roster(key.roster)).units.values()),
        TASKS[mode],
    ]


def _riding(unit: Unit, key: Key) -> str:
    names = f" ({', '.join(member.name for member in unit.members)})" if unit.members else ""
    count = expected(unit, key.policy)
    outside = f", {count} in its PAR as the rest stay outside" if count != (unit.crew or 1) else ""
    return f"{unit.unit}: crew of {unit.crew or 1}{names}{outside}. {unit.location}, {unit.assignment}."
