"""What a board shows, as plain data. The terminal and the browser draw the same view."""

from dataclasses import asdict, dataclass
from typing import Any

from assistant.incident import events as ev
from assistant.incident import wording
from assistant.incident.model import Answer, Company
from assistant.incident.radios import untied
from assistant.incident.state import State
from assistant.incident.summary import alert_json, company_json
from assistant.incident.timers import next_timed_par
from assistant.roster.callsign import CallSign

View = dict[str, Any]
ORDER = ("short", "over", "unsure", "unreported", "stale", "accounted", "idle")
LABELS = {
    "short": "SHORT",
    "over": "OVER",
    "unsure": "UNSURE",
    "unreported": "UNREPORTED",
    "stale": "Answered earlier",
    "accounted": "Accounted",
    "idle": "Not called",
}
_FRESH_SECONDS = 600
_T_CARDS = {
    "engine": "engine pumper wagon brush quint grass attack",
    "tender": "tender tanker",
    "dozer": "dozer",
    "aircraft": "air aircraft",
    "helicopter": "helicopter copter",
    "team": "team force",
    "personnel": "battalion chief car deputy district safety police volunteer",
}


@dataclass(frozen=True)
class Health:
    """How well the assistant is hearing. Absent for a stored incident."""

    level_db: float
    on_air: bool
    silent_for: float
    backlog: float
    hearing: bool


def view(state: State, now: float, health: Health | None = None) -> View:
    last = state.rounds[-1] if state.rounds else None
    traffic = [_line(state, entry) for entry in state.traffic]
    due, timed = state.unresolved("par_due"), next_timed_par(state)
    units = [
        _card(state, company, now, traffic)
        for company in state.attending().values()
        if company.presence not in ("released", "split") or company.short
    ]
    answering = bool(due and state.round and state.round.outstanding and state.round.entry > due[-1].entry)
    return {
        "now": round(now, 1),
        "policy": state.policy.name,
        "level": int(state.marks.get("level", state.policy.accountability_level)),
        "round": last
        and {
            "number": len(state.rounds),
            "open": state.round is not None,
            "seconds": round((last.changed if last.complete else now) - last.opened),
            "complete": last.complete
            and not state.unresolved("par_due", "mayday", "concern")
            and not state.doubted_since(last)
            and not any(company.short for company in state.companies.values()),
            "accounted": len(last.having("accounted")),
            "expected": len(last.answers),
        },
        "due": due[-1].text if due else None,
        "answering": answering,
        "next_par": None if timed is None else round(timed - now),
        "units": sorted(units, key=lambda card: ORDER.index(card["status"])),
        "roles": [{"role": held.role, "unit": held.unit} for held in state.tenures if held.end is None],
        "department": [
            {
                "name": company.name,
                "crew": company.passport.crew,
                "here": company.presence not in ("listed", "released"),
            }
            for company in state.companies.values()
            if state.has_a_list and company.presence != "split"
        ],
        "alerts": [
            _alert(state, index)
            for index, alert in enumerate(state.alerts)
            if alert.active or (alert.urgent and _unanswered(state, index))
        ],
        "radios": [{"radio": radio, "unit": unit} for radio, unit in untied(state).items()],
        "traffic": traffic,
        "said": [{"at": at, "text": text} for at, text in state.announcements[-3:]],
        "faults": list(state.faults.values()),
        "health": health and asdict(health),
    }


def _unanswered(state: State, index: int) -> bool:
    """An acknowledged mayday stays on show until it is cleared and its unit is whole."""
    alert = state.alerts[index]
    company = state.companies.get(alert.unit or "")
    return alert.kind == "mayday" and (alert.resolved is None or bool(company and company.short))


def _card(state: State, company: Company, now: float, traffic: list[dict[str, Any]]) -> dict[str, Any]:
    answer = state.rounds[-1].answers.get(company.name) if state.rounds else None
    status: str = "short" if company.short else answer.status if answer else "idle"
    if company.short or not answer or company.last.entry > answer.entry > 0:
        shown = company.last if company.last.status != "accounted" or not answer else answer
    else:
        shown = answer
    if status == "accounted" and answer:
        overtaken = state.is_overtaken(company.name, answer)
        old = overtaken or now - answer.at > _FRESH_SECONDS
        status = "stale" if old and shown.status == "accounted" else shown.status
    shown = Answer() if status == "idle" else shown
    kind = " ".join(CallSign.of(company.name).type)
    proposal = state.proposals.get(company.name)
    resting = company.presence != "on_scene"
    return company_json(state, company) | {
        "name": company.name,
        "status": status,
        "label": LABELS[status],
        "count": shown.count,
        "reason": shown.reason,
        "basis": shown.basis,
        "answered": wording.clock(shown.at) if shown.entry else None,
        "line": state.lines.get(shown.evidence or 0),
        "group": company.presence.replace("_", " ").capitalize()
        if resting
        else company.supervisor or company.location or "Unassigned",
        "seen": company.last.entry,
        "air": company.stints[-1].air if company.entered is not None else None,
        "overdue": company.entered is not None and company.stints[-1].prompted,
        "words": next((row["text"] for row in traffic if row["line"] == state.lines.get(shown.evidence or 0)), None),
        "t_card": next((card for card, kinds in _T_CARDS.items() if kind in kinds.split()), "crew"),
        "proposal": proposal and ("release" if proposal[1].change == "release" else f"crew of {proposal[1].crew}"),
    }


def _alert(state: State, index: int) -> dict[str, Any]:
    alert = state.alerts[index]
    mayday = next((mayday for mayday in state.maydays if mayday.alert is alert), None)
    progress = mayday and {"stage": mayday.stage, "rescuers": mayday.rescuers[:], "air": mayday.air}
    return alert_json(alert) | {
        "urgent": alert.urgent,
        "line": state.lines.get(alert.evidence or 0),
        "mayday": progress,
    }


def _line(state: State, entry: ev.Entry) -> dict[str, Any]:
    assert isinstance(entry.event, ev.Heard)
    row = entry.event.hearing.to_json()
    return {key: row[key] for key in ("start", "text", "verdict", "kind", "unit", "reason")} | {
        "line": state.lines[entry.number]
    }
