"""When a PAR is owed."""

from assistant.incident.log import Log


def make_due(log: Log, reason: str, unit: str | None = None) -> None:
    """Only answers given from now on will satisfy it. `unit` narrows it to one company."""
    text = f"A PAR is due from {unit}: {reason}." if unit else f"A PAR is due: {reason}."
    last_answer = max(
        (company.last.entry for company in log.state.companies.values() if company.last.status == "accounted"),
        default=0,
    )
    if not any(alert.text == text and alert.entry > last_answer for alert in log.state.unresolved("par_due")):
        log.alert("par_due", text, unit)
