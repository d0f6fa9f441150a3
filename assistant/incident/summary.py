"""The incident as the JSON of `replay`, `demo` and `status`."""

from dataclasses import asdict
from typing import Any

from assistant.incident.model import Alert, Answer, Company, Mayday, Round
from assistant.incident.state import State


def summarise(state: State) -> dict[str, Any]:
    return {
        "policy": state.policy.name,
        "started": state.clock,
        "elapsed": round(state.now, 2),
        "rounds": [_round(held) for held in state.rounds],
        "alerts": [alert_json(alert) for alert in state.alerts],
        "announcements": [{"at": at, "text": text} for at, text in state.announcements],
        "roster": {name: company_json(state, company) for name, company in state.attending().items()},
        "roles": [asdict(tenure) for tenure in state.tenures],
        "maydays": [mayday_json(mayday) for mayday in state.maydays],
        "faults": list(state.faults.values()),
    }


def _round(held: Round) -> dict[str, Any]:
    units = {name: answer_json(answer) for name, answer in held.answers.items()}
    return {"opened": held.opened, "closed": held.closed, "complete": held.complete, "units": units}


def answer_json(answer: Answer) -> dict[str, Any]:
    row = {name: getattr(answer, name) for name in ("status", "count", "expected", "basis", "reason", "evidence")}
    return row | {"at": None if answer.status == "unreported" else answer.at}


def alert_json(alert: Alert) -> dict[str, Any]:
    fields = ("at", "kind", "unit", "text", "doubtful", "acknowledged", "resolved", "entry", "evidence")
    return {name: getattr(alert, name) for name in fields}


def mayday_json(mayday: Mayday) -> dict[str, Any]:
    row = {
        name: getattr(mayday, name) for name in ("unit", "member", "location", "trouble", "air", "stage", "rescuers")
    }
    alert = {"at": mayday.alert.at, "cleared": mayday.alert.resolved, "alert": mayday.alert.entry}
    return row | alert | {"doubtful": mayday.alert.doubtful, "steps": [asdict(step) for step in mayday.steps]}


def company_json(state: State, company: Company) -> dict[str, Any]:
    fields = (
        "presence",
        "since",
        "location",
        "assignment",
        "supervisor",
        "branch",
        "short",
        "entered",
        "entry_point",
        "make_up",
        "at_apparatus",
    )
    passport = company.passport.model_dump(mode="json", include={"crew", "outside", "members", "agency"})
    passport |= {"work": [asdict(stint) for stint in company.stints]}
    return passport | {"expected": state.expected(company.name)} | {name: getattr(company, name) for name in fields}
