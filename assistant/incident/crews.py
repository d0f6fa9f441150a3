"""One crew's report, once it is known whose it is."""

from dataclasses import replace

from assistant.incident import events as ev
from assistant.incident import passports, rounds, work
from assistant.incident.answers import from_nobody, mention_guests, weigh
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.messages import kinds as m
from assistant.roster.callsign import parent_of
from assistant.roster.model import MAX_UNITS, Unit
from assistant.roster.places import is_in_the_hazard_zone


def take_from_crew(log: Log, report: m.CrewReport) -> None:
    name, companies = report.unit, log.state.companies
    if not name:
        from_nobody(log, report)
    elif name in companies:
        _from_unit(log, companies[name], report)
    elif (parent := parent_of(name)) in companies:
        part = replace(report, count=None, doubt=f"only {name} answered, and the crew is not split on the roster")
        weigh(log, companies[parent], part, "heard")
    elif not report.doubt and log.state.has_no_roster and len(companies) < MAX_UNITS:
        _from_unit(log, passports.join(log, Unit(unit=name, crew=None), make_up=True), report)
    else:
        if not report.doubt:
            log.alert("unknown_unit", f"{name} answered, but is not on the roster.", name)
        if report.doubt or report.missing:
            from_nobody(log, report)
    log.add(ev.Contacted(unit=name if name in companies else None, link="reported"))


def _from_unit(log: Log, company: Company, report: m.CrewReport) -> None:
    name = company.name
    if not report.doubt:
        came_back = company.presence == "released" and is_in_the_hazard_zone(report.location)
        arrived = company.presence == "en_route" or came_back
        if arrived or report.location or report.assignment:
            log.add(
                ev.UnitSet(
                    name=name,
                    location=report.location,
                    assignment=report.assignment,
                    presence="on_scene" if arrived else None,
                )
            )
        if arrived:
            rounds.take_in(log, company)
    if (
        isinstance(report, m.ReadBack)
        and report.doubt
        and not report.missing
        and company.last.status == "accounted"
        and report.count in (None, company.last.count)
    ):
        return  # an unclear echo of what the unit itself said adds nothing
    apart = not (report.doubt or report.missing or report.counts_them) and report.at_apparatus and report.count
    if apart and (report.count or 0) + report.at_apparatus == company.passport.crew:
        work.stay_at_apparatus(log, company, report.at_apparatus)
    weigh(log, company, report, "read_back" if isinstance(report, m.ReadBack) else "heard")
    if not report.doubt:
        work.reported(log, company, report.location)
    mention_guests(log, name, report)
    lacking = [field for field in log.policy.report_needs if field != "count" and not getattr(report, field)]
    if lacking and company.last.status == "accounted" and isinstance(report, m.ParReport):
        log.note(f"{name} gave no {' or '.join(lacking)}.", topic=f"fields {name}")
