"""Score an engine on labelled clips, or on stored incidents."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE
from assistant.audio.transmission import Transmission
from assistant.bench.incidents import answers_in
from assistant.bench.labels import Label, find_clips, read_labels
from assistant.errors import InputError
from assistant.grammar.lexicon import grammar_for
from assistant.hearing.engine import EngineChoice
from assistant.hearing.listener import understand
from assistant.hearing.pool import read_all
from assistant.journal.journal import journal_path
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, count_in
from assistant.replaying import hear_files
from assistant.roster.callsign import spell_out
from assistant.roster.load import load_roster
from assistant.roster.model import Roster

Progress = Callable[[float], None]
Hear = Callable[[Sequence[Path], Roster, EngineChoice, Progress], Iterator[Hearing]]


def interval(hits: int, trials: int) -> tuple[float, float]:
    """Wilson's 95% interval for a share."""
    if not trials:
        return 0.0, 1.0
    z = 1.96
    centre, spread = hits + z**2 / 2, z * math.sqrt(hits * (trials - hits) / trials + z**2 / 4)
    return round(max(0.0, centre - spread) / (trials + z**2), 4), round((centre + spread) / (trials + z**2), 4)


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
    if label.kind == "rejected":
        accepted = {report for report in accepted if report[0] == unit}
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
    """The result for each channel. Of stored incidents, each is a channel."""
    stored = [place for place in (folder, *sorted(folder.glob("*"))) if journal_path(place).is_file()]
    if stored and not (folder / "labels.jsonl").exists():
        found = {place.resolve().name: answers_in(place) for place in stored}
        channels = {name: answers for name, answers in found.items() if answers[1]}
        if not channels:
            raise InputError(
                f"{folder}: no recorded transmission was confirmed, rejected or corrected, so there are no answers. "
                "Mend some lines with `radiopar correct`."
            )
        hear: Hear = _hear_whole
    else:
        labels, roster = read_labels(folder / "labels.jsonl"), load_roster(folder / "roster.csv")
        channels, hear = {name: (roster, clips) for name, clips in find_clips(folder, labels).items()}, hear_files
    size = sum(len(clips) for _, clips in channels.values())
    return {
        name: _score_channel(
            clips, roster, partial(hear, [path for _, path in clips], roster, engine), lambda: progress(size)
        )
        for name, (roster, clips) in channels.items()
    }


def _hear_whole(paths: Sequence[Path], roster: Roster, engine: EngineChoice, progress: Progress) -> Iterator[Hearing]:
    """An incident's audio is already cut into transmissions."""
    grammar = grammar_for(roster)
    sounds = ((read_samples(path), str(path)) for path in paths)
    whole = (Transmission(samples, 0, len(samples) / RATE, source=source) for samples, source in sounds)
    for transmission, readings in read_all(whole, engine, grammar):
        progress(transmission.end)
        yield understand(transmission, readings, grammar)


def _score_channel(
    clips: list[tuple[Label, Path]],
    roster: Roster,
    hear: Callable[[Progress], Iterator[Hearing]],
    step: Callable[[], None],
) -> dict[str, Any]:
    heard: dict[str, list[Hearing]] = {}
    lengths: list[float] = []
    began = time.process_time()
    for hearing in hear(lengths.append):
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
