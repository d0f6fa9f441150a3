"""How entries are stored. The types in memory may change; what is written here may only be added to."""

import json
from dataclasses import asdict
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from assistant.incident.events import Entry, Heard
from assistant.journal.format_1 import messages_of
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing

_PLACED = "location assignment"
_ALARM, _MOVE = f"{_PLACED} words", f"{_PLACED} count supervisor"
_TALLY = f"{_PLACED} count missing guests guests_from"
_CREW = f"{_TALLY} at_apparatus counts_them"
STORED: dict[str, tuple[type[m.Message], str]] = {
    "other": (m.Other, _PLACED),
    "courtesy": (m.Courtesy, _PLACED),
    "command": (m.Order, "command"),
    "par_request": (m.ParRequest, "others supervisor everyone bare yes_or_no count"),
    "par_complete": (m.ParComplete, ""),
    "hail": (m.Hail, "answers rig by_number"),
    "acknowledgement": (m.Acknowledgement, "withdrawing"),
    "par_report": (m.ParReport, f"{_CREW} role corrects by_number"),
    "read_back": (m.ReadBack, _CREW),
    "group_report": (m.GroupReport, f"{_TALLY} supervisor everyone mentions"),
    "short_answer": (m.ShortAnswer, f"{_PLACED} count corrects"),
    "no_par": (m.NoPar, "supervisor"),
    "retraction": (m.Retraction, "supervisor words"),
    "mayday": (
        m.Mayday,
        f"{_ALARM} by_the_word secondhand member trouble of_another refers_back just_heard another follows",
    ),
    "mayday_cleared": (m.MaydayCleared, "whose"),
    "evacuate": (m.Evacuate, f"{_ALARM} secondhand"),
    "emergency_traffic": (m.EmergencyTraffic, f"{_ALARM} secondhand button"),
    "concern": (m.Concern, f"{_ALARM} others weighed of_another"),
    "hazard": (m.Hazard, _ALARM),
    "defensive": (m.Defensive, _ALARM),
    "under_control": (m.UnderControl, _ALARM),
    "withdraw": (m.Withdraw, f"{_ALARM} everyone"),
    "en_route": (m.EnRoute, _MOVE),
    "on_scene": (m.OnScene, _MOVE),
    "at_work": (m.AtWork, _MOVE),
    "staging": (m.Staging, _MOVE),
    "assignment": (m.Assignment, _MOVE),
    "entering": (m.Entering, f"{_MOVE} at_apparatus"),
    "exiting": (m.Exiting, _MOVE),
    "rehab": (m.Rehab, _MOVE),
    "transfer": (m.Transfer, _MOVE),
    "relieve": (m.Relieve, _MOVE),
    "release": (m.Release, _MOVE),
    "in_service": (m.InService, f"{_MOVE} left"),
    "at_apparatus": (m.AtApparatus, _MOVE),
    "role": (m.Appointment, "role units ended"),
    "rescue": (m.Rescue, "progress"),
    "air": (m.Air, "level"),
    "split": (m.Split, _MOVE),
    "subordination": (m.Subordination, "division branch"),
    "benchmark": (m.Benchmark, f"{_PLACED} patient_found"),
    "accountability_level": (m.Level, "level"),
}
"""Each message's stored name, its type, and the keys that it has beyond `unit`, `voice` and `doubt`."""
_NAMES = {kind: name for name, (kind, _) in STORED.items()}
_HEARING = "start end text rivals radio_id source typed corrected_from confidence".split()


@cache
def _adapter(name: str) -> TypeAdapter[m.Message]:
    return TypeAdapter(STORED[name][0])


def _keys(name: str) -> list[str]:
    return ["unit", "voice", "doubt", *STORED[name][1].split()]


def _dump_message(message: m.Message) -> dict[str, Any]:
    name, values = _NAMES[type(message)], asdict(message)
    return {"kind": name} | {key: values[key] for key in _keys(name)}


def _load_message(stored: dict[str, Any]) -> m.Message:
    name = stored["kind"]
    message: m.Message = _adapter(name).validate_python({key: stored[key] for key in _keys(name) if key in stored})
    return message


def dump_entry(entry: Entry) -> str:
    if not isinstance(entry.event, Heard):
        return entry.model_dump_json()
    hearing = entry.event.hearing
    stored = {key: getattr(hearing, key) for key in _HEARING} | {"messages": list(map(_dump_message, hearing.messages))}
    return json.dumps(entry.model_dump(exclude={"event"}) | {"event": {"type": "heard", "hearing": stored}})


def load_entry(text: str) -> Entry:
    """Raises ValueError, KeyError or TypeError if it is damaged. A resumed journal holds rows of both formats."""
    row = json.loads(text)
    if row["event"]["type"] == "heard":
        stored = row["event"]["hearing"]
        messages = stored["messages"] if "messages" in stored else messages_of(stored["message"])
        values: dict[str, Any] = {key: stored[key] for key in _HEARING if key in stored} | {
            "rivals": tuple(stored["rivals"])
        }
        row["event"] = Heard(hearing=Hearing(**values, messages=tuple(map(_load_message, messages))))
    return Entry.model_validate(row)
