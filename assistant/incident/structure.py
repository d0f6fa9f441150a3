"""The command structure: who answers for whom."""

from assistant.incident.model import Company
from assistant.incident.state import State
from assistant.roster.callsign import parent_of
from assistant.roster.places import same_place


def units_under(state: State, name: str) -> list[Company]:
    """The units on scene of a division, group, strike team or branch, or the parts of a split crew."""
    on_scene = state.on_scene()
    divisions = [company.supervisor for company in on_scene if same_place(company.branch, name)]
    return [
        company
        for company in on_scene
        if parent_of(company.name) == name
        or same_place(company.branch, name)
        or any(same_place(company.supervisor, area) for area in (name, *divisions))
    ]


def crews_called(state: State, name: str | None) -> list[Company]:
    """Those that bad news under this name is about: the unit, its parts if it is split, or the whole of a part."""
    company = state.companies.get(name or "") or state.companies.get(parent_of(name or "") or "")
    return units_under(state, company.name) if company and company.presence == "split" else [company] if company else []


def has_left_division(company: Company) -> bool:
    """Its supervisor cannot vouch for a unit that has since reported from another division, or come out."""
    both_divisions = all("division" in (place or "").lower() for place in (company.location, company.supervisor))
    moved = company.location != company.passport.location and not same_place(company.location, company.supervisor)
    return (both_divisions and moved) or company.came_out or company.presence != "on_scene"
