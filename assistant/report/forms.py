"""Fill ICS forms from a report. What the radio cannot know is left blank, to be written in."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import Any

from assistant.incident.wording import clock, listing
from assistant.messages.kinds import COMMAND
from assistant.report.record import Report
from assistant.roster.callsign import CallSign

Form = dict[str, Any]
_NOTABLE = ("evacuate", "emergency_traffic", "missing_member", "no_reply", "withdraw")


def _when(report: Report, at: float) -> str:
    if not report["started"]:
        return f"+{clock(at)}"
    return (datetime.fromisoformat(report["started"]) + timedelta(seconds=at)).strftime("%m/%d/%Y %H:%M")


def _heading(report: Report) -> Form:
    period = {"start": _when(report, 0), "end": _when(report, report["elapsed"])}
    return {"name": report["name"], "has_clock": bool(report["started"]), **period}


def _leader(company: dict[str, Any]) -> str:
    return next((member["name"] for member in company["members"] if member["role"] == "officer"), "")


def _assignment(report: Report, unit: str) -> str:
    company, roles = report["roster"][unit], [row["role"] for row in report["roles"] if row["unit"] == unit]
    return ", ".join(dict.fromkeys(filter(None, [*roles, company["supervisor"], company["assignment"]])))


def _activities(report: Report) -> Iterator[tuple[float, str]]:
    for row in report["roles"]:
        yield row["start"], f"{row['unit']} took {row['role']}."
    for row in report["movements"]:
        yield row["at"], f"{row['unit']}: {row['kind']}."
    for number, held in enumerate(report["rounds"], 1):
        lacking = [name for name, answer in held["units"].items() if answer["status"] != "accounted"]
        found = f"not accounted for: {listing(lacking)}" if lacking else "all accounted for"
        found = found if held["units"] else "nobody was on the roster"
        yield held["opened"], f"PAR {number} of {len(held['units'])} units; {found}."
    for alert in report["alerts"]:
        if alert["kind"] in ("mayday", *_NOTABLE):
            yield alert["at"], alert["text"]
    for mayday in report["maydays"]:
        for step in mayday["steps"]:
            if step["stage"] not in ("called", "update"):
                yield step["at"], f"Mayday, {mayday['unit'] or 'unit not known'}: {step['stage']}."


def activity_log(report: Report) -> Form:
    commanders = [row["unit"] for row in report["roles"] if row["role"] == COMMAND]
    last = report["roster"][commanders[-1]] if commanders else None
    return _heading(report) | {
        "commander": ", then ".join(commanders),
        "agency": last and last["agency"],
        "resources": [
            (", ".join(filter(None, [name, _leader(company)])), _assignment(report, name), company["agency"])
            for name, company in report["roster"].items()
        ],
        "log": [(_when(report, at), text) for at, text in sorted(_activities(report), key=lambda row: row[0])],
    }


def check_in_list(report: Report) -> Form:
    arrivals: dict[str, float] = {}
    for row in report["movements"]:
        if row["kind"] not in ("en route", "released"):
            arrivals.setdefault(row["unit"], row["at"])
    rows = [
        {
            "agency": company["agency"] or " ".join(CallSign.of(name).town).title(),
            "kind": " ".join(CallSign.of(name).type).title(),
            "identifier": name,
            "time": _when(report, arrivals[name]) if name in arrivals else "",
            "leader": _leader(company),
            "personnel": company["crew"],
            "assignment": _assignment(report, name),
        }
        for name, company in report["roster"].items()
        if not CallSign.of(name).part
    ]
    return _heading(report) | {"resources": sorted(rows, key=lambda row: arrivals.get(row["identifier"], float("inf")))}


FORMS: dict[str, Callable[[Report], Form]] = {"214": activity_log, "211": check_in_list}
