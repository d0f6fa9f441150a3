"""Place a reply in the exchange: a report, a short answer to a question, or words that take a report back."""

from dataclasses import replace

from assistant.incident.answers import mark_unsure
from assistant.incident.contact import attribute, earlier_traffic, question_to
from assistant.incident.crews import take_from_crew
from assistant.incident.log import Log
from assistant.incident.movements import be_present
from assistant.incident.rounds import STALE_SECONDS, is_for_everyone
from assistant.incident.structure import units_under
from assistant.incident.supervisors import take_group_report
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, fields_as


def take_report(log: Log, message: m.CrewReport, hearing: Hearing) -> None:
    _take(log, attribute(log, message, hearing), hearing)


def _take(log: Log, report: m.CrewReport, hearing: Hearing) -> None:
    company = log.state.companies.get(report.unit or "")
    if report.unit and (not company or company.presence == "split") and units_under(log.state, report.unit):
        tally = fields_as(report, m.Tally)
        take_group_report(log, m.GroupReport(**tally, supervisor=report.unit, everyone=True), hearing)
    else:
        take_from_crew(log, report)


def take_short_answer(log: Log, message: m.ShortAnswer, hearing: Hearing) -> None:
    answer = attribute(log, message, hearing)
    company, current = log.state.companies.get(answer.unit or ""), log.state.round
    if not company or answer.voice == m.Voice.COMMAND:
        return
    question, count = question_to(log, company.name), answer.count
    just_reported = company.last.basis != "none" and log.at - company.last.at <= STALE_SECONDS
    agrees = company.last.status == "accounted" and count == log.state.expected(company.name)
    if count is None and question and question.yes_or_no:
        count = question.count
    elif count is None or (agrees and answer.doubt and not message.doubt):
        return
    elif not question and not (answer.corrects and just_reported) and not _answers_its_turn(log, message, count):
        if not current or agrees:
            return
        answer = replace(answer, doubt=answer.doubt or "nobody said PAR")
    placed = fields_as(answer, m.Placed)
    _take(log, m.ParReport(**placed, count=count), hearing)


def _answers_its_turn(log: Log, message: m.ShortAnswer, count: int) -> bool:
    """In a roll call, "Ladder 7?" asks for its count. Any other number may be something else, and stays in doubt."""
    called = [hearing.message for hearing in earlier_traffic(log)[:1]]
    in_turn = message.unit in log.state.companies and any(
        isinstance(said, m.Hail) and said.unit == message.unit and said.voice != m.Voice.UNIT for said in called
    )
    return in_turn and is_for_everyone(log) and count == log.state.expected(message.unit or "")


def take_back(log: Log, message: m.NoPar | m.Retraction, hearing: Hearing) -> None:
    name = message.supervisor or attribute(log, message, hearing).unit or ""
    companies = units_under(log.state, name) or list(filter(None, [log.state.companies.get(name)]))
    for company in companies:
        if isinstance(message, m.NoPar):
            if company.presence == "released" and not message.doubt:
                be_present(log, company, "on_scene")
            mark_unsure(log, company, "it does not have PAR yet", prompt="They have not finished counting", firm=True)
        elif log.state.round and company.name in log.state.round.having("accounted"):
            mark_unsure(log, company, f"it has since said '{message.words}'", firm=True)
