"""When a PAR is owed."""

from assistant.incident.log import Log


def make_due(log: Log, reason: str, unit: str | None = None) -> None:
    """Only answers given from now on will satisfy it. `unit` narrows it to one company."""
    text = f"A PAR is due from {unit}: {reason}." if unit else f"A PAR is due: {reason}."
    last_answer = max(
        (company.last.entry for company in log.state.companies.values() if company.last.status == "accounted"),
        default=0,
    )
    owed = [alert for alert in log.state.unresolved("par_due") if alert.entry > last_answer]
    # A mayday that tells of a collapse makes one PAR due, not two.
    if not any(
        alert.text == text or (log.cause and (alert.evidence, alert.unit) == (log.cause, None)) for alert in owed
    ):
        log.alert("par_due", text, unit)
