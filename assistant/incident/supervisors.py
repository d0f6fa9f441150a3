"""A supervisor's report: which units it covers."""

from dataclasses import replace

from assistant.incident import events as ev
from assistant.incident.answers import from_nobody, mark_unsure, mention_guests, weigh
from assistant.incident.contact import attribute, recent_contact
from assistant.incident.crews import take_from_crew
from assistant.incident.events import Basis, Priority
from assistant.incident.hearsay import has_spoken_against
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.incident.structure import has_left_division, units_under
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, fields_as


def take_group_report(log: Log, report: m.GroupReport, hearing: Hearing) -> None:
    contact = recent_contact(log)
    if (
        not report.mentions
        and not report.unit
        and contact
        and contact.link != "reported"
        and (report.count is not None or report.missing)
    ):
        # "Division 2, PAR 3" just after a hail is that company giving its location.
        own = m.ParReport(**fields_as(report, m.Tally))
        take_from_crew(log, attribute(log, own, hearing))
        return
    holder = log.state.companies.get(report.unit or "") or log.state.holder(report.supervisor)
    holder = holder if holder and holder.on_scene else None
    if holder and _gives_its_own_count(log, holder, report):
        take_from_crew(log, replace(m.ParReport(**fields_as(report, m.Tally)), unit=holder.name, location=None))
        return
    named = _named_units(log, report)
    unnamed = (
        [unit for unit in units_under(log.state, report.supervisor or "") if unit.name not in named]
        if report.everyone
        else []
    )
    unnamed = [
        unit for unit in unnamed if not has_left_division(unit) and unit is not log.state.holder(report.supervisor)
    ]
    cleared = [*unnamed, *(log.state.companies[name] for name, mention in named.items() if mention.cleared)]
    doubt = report.doubt or _doubt_in_total(log, report, cleared)
    if report.missing or (doubt and not report.doubt and (report.count or 0) < _total(log, cleared)):
        from_nobody(log, replace(report, missing=report.missing or 1))
    elif not report.mentions and not unnamed and not holder and log.state.round:
        log.note(
            f"{report.supervisor or 'A supervisor'} answered, but has no units on the roster. "
            "Have them name their units.",
            Priority.PROMPT,
        )
    basis: Basis = "read_back" if report.voice == m.Voice.COMMAND else "supervisor"
    for name, mention in named.items():
        company = log.state.companies[name]
        if mention.location and not doubt:
            log.add(ev.UnitSet(name=name, location=mention.location))
        if mention.cleared or mention.missing:
            own = m.ParReport(
                unit=name,
                count=mention.count,
                missing=mention.missing,
                doubt=None if mention.missing else doubt,
            )
            if not (own.doubt and company.last.status == "accounted" and report.voice == m.Voice.COMMAND):
                weigh(log, company, own, basis)
        elif company.last.status == "accounted" and company is not holder:
            mark_unsure(log, company, "its supervisor left it out", prompt="Its supervisor left it out")
    for company in unnamed:
        vague = "its supervisor did not name it" if log.policy.supervisors_name_units else None
        settled = company.last.status == "accounted" and not doubt and _answered_this_round(log, company)
        if company.short or settled or has_spoken_against(log, company):
            continue
        share = log.state.expected(company.name) if report.count is not None and not doubt else None
        weigh(log, company, m.ParReport(unit=company.name, count=share, doubt=doubt or vague), basis)
    if holder and holder.name not in named:
        _for_the_supervisor(log, holder, replace(report, doubt=doubt))
    mention_guests(log, report.supervisor, report)
    if report.supervisor or report.unit:
        log.add(ev.Contacted(unit=None))


def _gives_its_own_count(log: Log, holder: Company, report: m.GroupReport) -> bool:
    """ "Division 3, PAR of four", from the crew of four whose officer holds it."""
    if report.mentions or report.missing or report.voice == m.Voice.COMMAND or not report.count:
        return False
    return report.count == log.state.expected(holder.name)


def _for_the_supervisor(log: Log, holder: Company, report: m.GroupReport) -> None:
    """A role's answer counts for one person who holds it. It says nothing of the rest of that officer's company."""
    claims = report.everyone or any(mention.cleared for mention in report.mentions)
    if (
        not claims
        or report.voice == m.Voice.COMMAND
        or (holder.last.status == "accounted" and _answered_this_round(log, holder))
    ):
        return
    if holder.is_one_person and not report.missing:
        weigh(log, holder, m.ParReport(unit=holder.name, doubt=report.doubt), "heard")
    elif log.state.round and holder.name in log.state.round.having("unreported"):
        mark_unsure(
            log, holder, "it answered for its division, and gave no count of its own", prompt="It needs its own count"
        )


def _answered_this_round(log: Log, company: Company) -> bool:
    stale = log.state.due_since(company.last)
    return bool(log.state.round and log.state.round.answers.get(company.name) is company.last and not stale)


def _named_units(log: Log, report: m.GroupReport) -> dict[str, m.Mention]:
    """A branch may name its divisions; each then stands for its units, as in an unnamed report."""
    named = {}
    for mention in report.mentions:
        under = units_under(log.state, mention.unit)
        if mention.unit in log.state.companies and not under:
            named[mention.unit] = mention
        elif under:
            plain = (
                mention.cleared
                and mention.count is None
                and not mention.missing
                and not log.policy.supervisors_name_units
            )
            named |= {
                unit.name: m.Mention(
                    unit=unit.name,
                    cleared=plain and not (unit.short or has_left_division(unit) or has_spoken_against(log, unit)),
                )
                for unit in under
            }
        elif not report.doubt:
            log.alert("unknown_unit", f"{mention.unit} was reported, but is not on the roster.", mention.unit)
        if mention.missing and (under or mention.unit not in log.state.companies):
            from_nobody(log, m.ParReport(unit=mention.unit, missing=mention.missing, location=mention.location))
    return named


def _total(log: Log, companies: list[Company]) -> int:
    return sum(log.state.expected(company.name) or 0 for company in companies)


def _doubt_in_total(log: Log, report: m.GroupReport, cleared: list[Company]) -> str | None:
    if report.missing:
        return "its supervisor has someone missing, and did not say whose"
    holder = log.state.holder(report.supervisor)
    with_the_supervisor = [*cleared, holder] if holder and holder not in cleared else cleared
    if report.count not in (None, _total(log, cleared), _total(log, with_the_supervisor)):
        return f"its supervisor counted {report.count}, and {_total(log, cleared)} were expected"
    return None
