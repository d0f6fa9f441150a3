"""Work clocks: who is in the hazard zone, since when, and with how much air."""

from assistant.incident import events as ev
from assistant.incident import rounds
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.messages import kinds as m
from assistant.roster.callsign import CallSign
from assistant.roster.places import is_in_the_hazard_zone

_WILDLAND = frozenset({"brush", "grass", "dozer", "patrol", "crew"})


def awaits_its_prompt(company: Company) -> bool:
    """The limit on working time is that of a breathing cylinder, which wildland crews do not wear."""
    return not company.stints[-1].prompted and _WILDLAND.isdisjoint(CallSign.of(company.name).type)


def cross(log: Log, company: Company, inward: bool, count: int | None = None, point: str | None = None) -> None:
    log.add(ev.Crossed(unit=company.name, inward=inward, count=count, point=point))
    # A last known location on the wrong side of the door would send rescuers astray.
    if is_in_the_hazard_zone(company.location) is (not inward):
        log.add(ev.UnitSet(name=company.name, location="Inside" if inward else "Outside"))
    if inward:
        rounds.take_in(log, company)


def stop_clock(log: Log, company: Company) -> None:
    if company.entered is not None:
        log.add(ev.Crossed(unit=company.name, inward=False))


def seen_at(log: Log, company: Company, place: str | None) -> None:
    """Few crews announce every entry and exit, but where they are shows it."""
    inside = is_in_the_hazard_zone(place)
    if inside and company.entered is None:
        log.add(ev.Crossed(unit=company.name, inward=True))
    elif inside is False:
        stop_clock(log, company)


def reported(log: Log, company: Company, place: str | None) -> None:
    """A crew that is whole after an evacuation has come out, unless it says that it is inside."""
    evacuated = any(
        alert.kind == "evacuate" and not alert.doubtful and alert.at >= company.entered
        for alert in log.state.alerts
        if company.entered is not None
    )
    if evacuated and company.last.status == "accounted" and not is_in_the_hazard_zone(place):
        cross(log, company, inward=False)
    seen_at(log, company, place)


def air(log: Log, message: m.Air) -> None:
    """From a crew that is not inside, "half a tank" is water."""
    company = log.state.companies.get(message.unit or "")
    if company and company.entered is not None and not message.doubt:
        log.add(ev.AirReported(unit=company.name, level=message.level))


def stay_at_apparatus(log: Log, company: Company, count: int) -> None:
    """`count` takes in any whom the passport already puts outside."""
    beyond = max(0, count - company.passport.outside)
    if beyond != company.at_apparatus and count < (company.passport.crew or 0):
        log.add(ev.UnitSet(name=company.name, at_apparatus=beyond))


def describe(company: Company, now: float) -> str:
    stint = company.stints[-1]
    text = f"Inside for {round((now - stint.entered) / 60)} minutes."
    if stint.air_at is None:
        return text
    return f"{text} Last air: {stint.air}, {round((now - stint.air_at) / 60)} minutes ago."


def prompt(log: Log, company: Company) -> None:
    log.alert("work_time", f"{company.name}: i{describe(company, log.at)[1:]}", company.name)
