"""When somebody else's passing word is not enough to clear a crew, or to stop expecting it."""

from assistant.incident.log import Log
from assistant.incident.model import Answer, Company
from assistant.roster.callsign import parent_of

_OWN_WORD_SECONDS = 300
"""A crew's doubt about itself outweighs hearsay for this long. Trouble does for as long as it is open."""


def _answer(log: Log, company: Company) -> Answer:
    return log.state.round.answers.get(company.name, Answer()) if log.state.round else Answer()


def _is_in_trouble(log: Log, company: Company) -> bool:
    troubled = {alert.unit for alert in log.state.unresolved("concern", "mayday") if alert.unit}
    return bool({company.name, parent_of(company.name)} & troubled) or company.name in map(parent_of, troubled)


def _lately_doubted_itself(log: Log, company: Company) -> bool:
    return company.spoke_against is not None and log.at - company.spoke_against <= _OWN_WORD_SECONDS


def _may_be_low(answer: Answer) -> bool:
    return answer.status == "unsure" and answer.count is not None and answer.count < (answer.expected or 0)


def has_spoken_against(log: Log, company: Company) -> bool:
    answer = _answer(log, company)
    miscounted = answer.status == "over" or _may_be_low(answer)
    return miscounted or _is_in_trouble(log, company) or _lately_doubted_itself(log, company)


def may_be_an_old_reply(log: Log, company: Company, count: int | None) -> bool:
    """A read-back may be of a reply that has since been overtaken, unless the crew has been called again."""
    answer = _answer(log, company)
    if _is_in_trouble(log, company) or answer.status == "over":
        return True
    voided = answer.status == "unsure" and answer.basis == "none"
    overtaken = voided or _lately_doubted_itself(log, company) or (_may_be_low(answer) and count is None)
    return overtaken and not any(call >= company.last.at for call in answer.calls)
