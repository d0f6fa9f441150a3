"""Score an engine on a folder of labelled clips."""

import math
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from assistant.audio import decode
from assistant.errors import InputError
from assistant.hearing.engine import EngineChoice
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, count_in
from assistant.replaying import hear_files
from assistant.roster.callsign import spell_out
from assistant.roster.load import load_roster
from assistant.roster.model import Roster
from assistant.textfile import read_text


class Label(BaseModel, coerce_numbers_to_str=True):
    id: str
    kind: str
    unit: str | None = None
    count: int | None = None
    missing: int | None = 0
    say: str = ""


def interval(hits: int, trials: int) -> tuple[float, float]:
    """Wilson's 95% interval for a share."""
    if not trials:
        return 0.0, 1.0
    z = 1.96
    centre, spread = hits + z**2 / 2, z * math.sqrt(hits * (trials - hits) / trials + z**2 / 4)
    return round(max(0.0, centre - spread) / (trials + z**2), 4), round((centre + spread) / (trials + z**2), 4)


def read_labels(path: Path) -> list[Label]:
    labels: dict[str, Label] = {}
    for number, line in enumerate(read_text(path).splitlines(), 1):
        if line.strip():
            try:
                label = Label.model_validate_json(line)
            except ValidationError as error:
                fault = error.errors()[0]
                raise InputError(
                    f"{path}, line {number}: {' '.join(map(str, fault['loc']))} {fault['msg']}. "
                    "See docs/recognition.md."
                ) from error
            if labels.setdefault(label.id, label) is not label or (label.kind == "par_report" and not label.unit):
                raise InputError(
                    f"{path}, line {number}: each clip needs an id of its own, and a report needs its unit."
                )
    if not labels:
        raise InputError(f"{path}: it holds no labels. Write one line of JSON for each clip.")
    return list(labels.values())


def find_clips(folder: Path, labels: list[Label]) -> dict[str, list[tuple[Label, Path]]]:
    """Each folder of clips is a channel, and must hold a clip for every label."""
    channels = {}
    for place in [folder, *sorted(path for path in folder.iterdir() if path.is_dir())]:
        files = {path.stem: path for path in place.iterdir() if path.suffix.lower() in decode.SUFFIXES}
        lacking = [label.id for label in labels if label.id not in files]
        if len(lacking) < len(labels):
            if lacking:
                raise InputError(
                    f"{place}: there is no clip for {', '.join(lacking[:5])}. Add it, or remove its label."
                )
            channels[place.resolve().name] = [(label, files[label.id]) for label in labels]
    if not channels:
        raise InputError(
            f"{folder}: no clip is named for a label. Put them in a folder for each channel, as analog/ID.flac."
        )
    return channels


def outcomes(label: Label, heard: list[Hearing], roster: Roster) -> list[str]:
    """Everything that one clip counts toward."""
    unit = label.unit and spell_out(label.unit)
    sure = [hearing.message for hearing in heard if hearing.verdict == "sure"]
    accepted = {
        (said.unit, said.count, bool(said.missing))
        for said in sure
        if isinstance(said, m.ParReport) and said.unit in roster.units
    }
    truth = {(unit, label.count, bool(label.missing))} if label.kind == "par_report" else set()
    marks = []
    if label.kind == "hail":
        named = {message.unit for message in sure if message.unit in roster.units}
        marks += ["hails", *(["hails_right"] if named == {unit} else []), *(["wrong"] if named - {unit} else [])]
    if accepted - truth:
        marks.append("wrong")
    if truth:
        doubted = [h.message for h in heard if h.verdict == "unsure" and isinstance(h.message, m.Tally)]
        marks += (
            ["reports"] if "wrong" in marks else ["reports", "right" if accepted else "unsure" if doubted else "missed"]
        )
    if label.kind == "mayday":
        marks += [
            "maydays",
            *(
                ["maydays_caught"]
                if any(isinstance(hearing.message, m.Mayday) for hearing in heard)
                else ["mayday_missed"]
            ),
        ]
    elif label.kind != "evacuate" and any(isinstance(message, m.Mayday | m.Evacuate) for message in sure):
        marks.append("false_alarms")
    return list(dict.fromkeys(marks))


def score(folder: Path, engine: EngineChoice, progress: Callable[[int], None] = lambda total: None) -> dict[str, Any]:
    labels, roster = read_labels(folder / "labels.jsonl"), load_roster(folder / "roster.csv")
    channels = find_clips(folder, labels)
    return {
        name: _score_channel(clips, roster, engine, lambda: progress(len(labels) * len(channels)))
        for name, clips in channels.items()
    }


def _score_channel(
    clips: list[tuple[Label, Path]], roster: Roster, engine: EngineChoice, step: Callable[[], None]
) -> dict[str, Any]:
    heard: dict[str, list[Hearing]] = {}
    lengths: list[float] = []
    began = time.process_time()
    for hearing in hear_files([path for _, path in clips], roster, engine, lengths.append):
        if hearing.source not in heard:
            step()
        heard.setdefault(hearing.source or "", []).append(hearing)
    spent = time.process_time() - began
    tally: Counter[str] = Counter()
    confusions: Counter[str] = Counter()
    failures = []
    for label, path in clips:
        marks, first = outcomes(label, heard[str(path)], roster), heard[str(path)][0]
        tally.update(marks)
        if bad := [mark for mark in marks if mark in ("wrong", "unsure", "missed", "mayday_missed", "false_alarms")]:
            failures.append(
                {"id": label.id, "outcome": bad[0], "say": label.say, "heard": first.text, "reason": first.reason}
            )
        if label.kind in ("par_report", "hail") and first.message.unit != spell_out(label.unit or ""):
            confusions[f"{label.unit} as {first.message.unit or 'no unit'}"] += 1
        if label.kind == "par_report" and count_in(first.message) != label.count:
            confusions[f"count {label.count} as {count_in(first.message)}"] += 1
    bases = {
        "right": "reports",
        "unsure": "reports",
        "missed": "reports",
        "maydays_caught": "maydays",
        "hails_right": "hails",
    }
    tally["clips"] = len(clips)
    shares = {
        name: {"count": tally[name], "of": tally[base], "interval": interval(tally[name], tally[base])}
        for name, base in (bases | {"wrong": "clips", "false_alarms": "clips"}).items()
    }
    speed = {"cpu_seconds_a_clip": round(spent / len(clips), 3), "times_real_time": round(sum(lengths) / spent, 1)}
    return shares | speed | {"confusions": dict(confusions.most_common()), "failures": failures}
