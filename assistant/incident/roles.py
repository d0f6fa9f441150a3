"""Who holds command, safety, accountability, the rescue team and each division or group."""

from assistant.incident import events as ev
from assistant.incident import movements
from assistant.incident.events import Priority
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.incident.structure import units_under
from assistant.messages import kinds as m
from assistant.roster.places import is_an_area


def appointment(log: Log, message: m.Appointment) -> None:
    if message.doubt:
        return
    if message.ended:
        for company in units_under(log.state, message.role):
            log.add(ev.UnitSet(name=company.name, supervisor=""))
        log.add(ev.Appointed(role=message.role, unit=None))
    for name in filter(None, [message.unit, *message.units]):
        if name not in log.state.companies:
            movements.movement(log, m.AtWork(unit=name))
    if holder := log.state.companies.get(message.unit or ""):
        appoint(log, holder, message.role)
    for company in filter(None, map(log.state.companies.get, message.units)):
        movements.reassign(log, company, None, None, message.role)


def appoint(log: Log, company: Company, role: str) -> None:
    state = log.state
    if state.holder(role) is company or company.presence in ("released", "split"):
        return
    movements.be_present(log, company, "on_scene")
    for tenure in state.tenures:
        # One officer may keep safety and accountability together. Any other new role replaces the old.
        together = {tenure.role, role} == {m.SAFETY, m.ACCOUNTABILITY}
        if tenure.unit == company.name and tenure.end is None and not together:
            log.add(ev.Appointed(role=tenure.role, unit=None))
            log.note(f"Nobody holds {tenure.role} now.", Priority.DETAIL, f"role {tenure.role}")
    if role == m.RIT and (relieved := state.holder(role)) and relieved.assignment == m.RIT:
        log.add(ev.UnitSet(name=relieved.name, assignment=""))
    log.add(ev.Appointed(role=role, unit=company.name))
    if is_an_area(role):
        movements.reassign(log, company, None, None, role)
    elif role == m.RIT:
        log.add(ev.UnitSet(name=company.name, assignment=role))
    if state.is_the_commander(company) and state.round and company.name in state.round.having("unreported"):
        log.add(ev.Expected(unit=company.name, wanted=False))
    log.note(f"{company.name} holds {role}.", Priority.DETAIL, f"role {role}")
