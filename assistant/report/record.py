"""Read an incident's entries as the tables of the after-action report."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from assistant.incident import events as ev
from assistant.incident.effects import rebuild
from assistant.incident.events import Entry
from assistant.incident.state import State
from assistant.incident.summary import summarise
from assistant.report.findings import findings
from assistant.roster.radio_ids import as_decimal

Report = dict[str, Any]
VERSION = 1
_BASES = {
    "none": "",
    "heard": "heard",
    "read_back": "heard in command's read-back",
    "supervisor": "heard from its supervisor",
    "confirmed": "confirmed by the commander",
    "doubtful": "doubtful",
}


def build_report(entries: Sequence[Entry]) -> Report:
    state = rebuild(entries)
    standing = [entry for entry in entries if entry.cause not in state.undone]
    report: Report = summarise(state) | {"version": VERSION, "findings": findings(state, standing)}
    corrected = {
        e.number for e in entries if isinstance(e.event, ev.Heard) and e.event.hearing.corrected_from is not None
    }
    for held, row in zip(state.rounds, report["rounds"], strict=True):
        for name, answer in held.answers.items():
            row["units"][name] |= {
                "seconds": round(answer.at - held.opened, 1) if answer.status != "unreported" else None,
                "line": state.lines.get(answer.evidence or 0),
                "how": "corrected by a reviewer" if answer.evidence in corrected else _BASES[answer.basis],
            }
    log = [row | {"at": row.get("at", entry.at)} for entry in entries if (row := _log_row(entry, state))]
    for row in log:
        row["clock"] = time_of_day(state.clock, row["at"])
    for mayday in report["maydays"]:
        mayday["steps"] = [step | {"line": state.lines.get(step["evidence"] or 0)} for step in mayday["steps"]]
    report["work"] = sorted(
        (
            stint | {"unit": name, "minutes": round(((stint["left"] or state.now) - stint["entered"]) / 60)}
            for name, company in report["roster"].items()
            for stint in company["work"]
        ),
        key=lambda stint: stint["entered"],
    )
    return report | {"log": log, "spans": _spans(state, standing), "movements": _movements(standing)}


def time_of_day(clock: str | None, seconds: float) -> str | None:
    return (datetime.fromisoformat(clock) + timedelta(seconds=seconds)).isoformat(timespec="seconds") if clock else None


def _log_row(entry: Entry, state: State) -> dict[str, Any] | None:
    event = entry.event
    if isinstance(event, ev.Heard):
        hearing = event.hearing
        nature = {"sure": "typed" if hearing.typed else "heard", "unsure": "doubtful", "ignored": "other talk"}[
            hearing.verdict
        ]
        return {
            "at": hearing.start,
            "nature": nature if hearing.corrected_from is None else "corrected",
            "line": state.lines[entry.number],
            "unit": hearing.message.unit,
            "kind": hearing.message.kind,
            "text": hearing.text,
            "reason": hearing.message.doubt,
            "original": hearing.corrected_from,
            "radio_id": as_decimal(hearing.radio_id),
        }
    if isinstance(event, ev.Ordered):
        order = event.command
        words = " ".join(
            str(part)
            for part in (
                order.name.replace("_", " "),
                ", ".join(order.units) or None,
                order.member,
                order.unit,
                order.count,
                order.location or order.role,
            )
            if part is not None
        )
        return {
            "nature": "order",
            "unit": order.unit,
            "kind": order.name,
            "text": words,
            "reason": f"by {event.by}" + (", later undone" if entry.number in state.undone else ""),
        }
    if isinstance(event, ev.Alerted) and entry.cause not in state.undone:
        return {"nature": "alert", "unit": event.unit, "kind": event.kind, "text": event.text}
    if isinstance(event, ev.Said):
        return {"nature": "said", "text": event.text}
    if isinstance(event, ev.Fault) and event.text:
        return {"nature": "fault", "kind": event.kind, "text": event.text}
    if isinstance(event, ev.Noted) and event.priority == ev.Priority.LOG and entry.cause not in state.undone:
        return {"nature": "note", "text": event.text}
    return None


def _spans(state: State, entries: Sequence[Entry]) -> list[dict[str, Any]]:
    """Each unit's status through time. Good news lasts only until its round closes; bad news, until it is answered."""
    spans: list[dict[str, Any]] = []
    running: dict[tuple[str, bool], dict[str, Any]] = {}

    def change(unit: str, status: str | None, at: float, hazard: bool = False) -> None:
        if before := running.pop((unit, hazard), None):
            before["end"] = at
        if status:
            spans.append(
                running.setdefault((unit, hazard), {"unit": unit, "status": status, "start": at, "end": state.now})
            )

    for entry in entries:
        event = entry.event
        if isinstance(event, ev.Expected) and running.get((event.unit, False), {}).get("status") != "short":
            change(event.unit, "unreported" if event.wanted else None, entry.at)
        elif isinstance(event, ev.Answered):
            change(event.unit, event.status if event.in_round or event.status == "short" else None, entry.at)
        elif isinstance(event, ev.Crossed):
            change(event.unit, "hazard zone" if event.inward else None, entry.at, hazard=True)
        elif isinstance(event, ev.RoundClosed | ev.RoundFinished | ev.RoundOpened):
            for (unit, _), span in list(running.items()):
                if span["status"] == "accounted":
                    change(unit, None, entry.at)
    return spans


def _movements(entries: Sequence[Entry]) -> list[dict[str, Any]]:
    """Arrivals, staging, entries, exits and releases, with their times."""
    rows = []
    presence: dict[str, str] = {}
    for entry in entries:
        event = entry.event
        if isinstance(event, ev.Crossed):
            what = "entered the hazard zone" if event.inward else "left the hazard zone"
            rows.append({"at": entry.at, "unit": event.unit, "kind": what, "count": event.count, "point": event.point})
        elif entry.cause and isinstance(event, ev.UnitSet) and event.presence not in (None, presence.get(event.name)):
            presence[event.name] = str(event.presence)
            what = presence[event.name].replace("_", " ")
            rows.append({"at": entry.at, "unit": event.name, "kind": what, "count": None, "point": None})
    return rows
