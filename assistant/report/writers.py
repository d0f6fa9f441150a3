"""Write the after-action report as HTML, CSV or JSON."""

import base64
import io
import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import av
import jinja2

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE
from assistant.errors import InputError
from assistant.incident.wording import clock
from assistant.journal.about import read_about
from assistant.journal.journal import audio_path, read_corrections
from assistant.journal.review import reviewed_entries
from assistant.report.forms import FORMS
from assistant.report.record import Report, build_report, time_of_day
from assistant.report.spreadsheet import csv_text, inert

COLUMNS = "section at clock round line unit kind status count expected nature seconds text reason original".split()
MOST_AUDIO_BYTES = 60_000_000
"""About eight hours of speech. Past it, ordinary talk is left without audio first."""


def write_report(folder: Path, file: Path, marks: dict[str, Any] | None = None, form: str | None = None) -> None:
    """`marks` puts a drill's result at the top. `form` is the number of an ICS form to write instead."""
    suffix = file.suffix.lower()
    if suffix not in (".html", ".htm", ".csv", ".json"):
        raise InputError(f"{file}: a report is .html, .csv or .json. Give --out one of those.")
    if form and (form not in FORMS or suffix not in (".html", ".htm")):
        raise InputError(
            f"{file}: the forms are ICS {' and '.join(FORMS)}, as .html. Give --form and --out one of those."
        )
    text = render_report(folder, suffix, marks, form)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8", newline="")


def render_report(folder: Path, suffix: str, marks: dict[str, Any] | None = None, form: str | None = None) -> str:
    report = build_report(reviewed_entries(folder))
    report |= {
        "name": read_about(folder).title or folder.resolve().name,
        "corrections": [asdict(correction) for correction in read_corrections(folder)],
    }
    if form:
        return _template(f"ics-{form}.html").render(form=FORMS[form](report))
    if suffix == ".csv":
        return "\ufeff" + csv_text([COLUMNS, *([inert(row.get(name)) for name in COLUMNS] for row in _rows(report))])
    return json.dumps(report, indent=1) if suffix == ".json" else _html(report, folder, marks)


def _rows(report: Report) -> Iterator[dict[str, Any]]:
    answers = [
        answer | {"round": number, "unit": name, "nature": answer["how"]}
        for number, held in enumerate(report["rounds"], 1)
        for name, answer in held["units"].items()
    ]
    movements = [row | {"text": row["point"]} for row in report["movements"]]
    roles = [row | {"at": row["start"], "kind": row["role"]} for row in report["roles"]]
    steps = [
        step | {"unit": mayday["unit"], "kind": step["stage"], "text": step["words"]}
        for mayday in report["maydays"]
        for step in mayday["steps"]
    ]
    work = [row | {"at": row["entered"], "seconds": 60 * row["minutes"], "text": row["air"]} for row in report["work"]]
    for section, rows in (
        ("finding", report["findings"]),
        ("round", answers),
        ("movement", movements),
        ("role", roles),
        ("mayday", steps),
        ("work", work),
        ("log", report["log"]),
    ):
        for row in rows:
            yield row | {
                "section": section,
                "clock": None if row["at"] is None else time_of_day(report["started"], row["at"]),
            }


def _mp3(path: Path) -> str:
    samples, buffer = read_samples(path), io.BytesIO()
    with av.open(buffer, "w", format="mp3") as container:
        stream = container.add_stream("libmp3lame", rate=8000, layout="mono", bit_rate=16000)
        assert isinstance(stream, av.AudioStream)
        frame = av.AudioFrame.from_ndarray(
            (0.8 * samples / (abs(samples).max() + 1e-6))[None], format="fltp", layout="mono"
        )
        frame.sample_rate = RATE
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return base64.b64encode(buffer.getvalue()).decode()


def _audio(report: Report, folder: Path) -> dict[int, str]:
    clips, size = {}, 0
    for row in sorted((row for row in report["log"] if "line" in row), key=lambda row: row["nature"] == "other talk"):
        path = audio_path(folder, row["line"])
        if size < MOST_AUDIO_BYTES and path.is_file() and path.stat().st_size > 1000:
            clips[row["line"]] = _mp3(path)
            size += len(clips[row["line"]]) * 3 // 4
    return clips


def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["clock"] = clock
    return environment.get_template(name)


def _html(report: Report, folder: Path, marks: dict[str, Any] | None) -> str:
    step = next((step for step in (5, 10, 30, 60, 120, 300, 600, 1800, 3600) if report["elapsed"] / step <= 10), 7200)
    return _template("report.html").render(report=report, audio=_audio(report, folder), marks=marks, step=step)
