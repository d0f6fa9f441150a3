"""Keep a run's marks: its debrief, and its row in the training record."""

import csv
import io
import json
from pathlib import Path
from statistics import mean
from typing import Any

from pydantic import ValidationError

from assistant.drill.marking import Marker
from assistant.drill.records import Run
from assistant.drill.script import read_key
from assistant.errors import InputError
from assistant.journal.review import reviewed_entries
from assistant.report.spreadsheet import csv_text, inert
from assistant.report.writers import write_report
from assistant.textfile import read_text, replace_text

COLUMNS = (
    "date trainee drill mode score caught missed mean_seconds_to_catch never_called pars_not_called closed_early "
    "format_faults airtime_seconds run version"
).split()


def find_run(folder: Path) -> Path:
    """A run's folder, or a drill's latest run."""
    runs = [folder / "run.json"] if (folder / "run.json").is_file() else sorted(folder.glob("runs/*/run.json"))
    if not runs:
        raise InputError(f"{folder}: no run is here. Use `radiopar drill run` first, or give --recording.")
    return runs[-1].parent


def _drill_of(run: Path) -> Path:
    return run.resolve().parent.parent


def marker_of(folder: Path) -> Marker:
    try:
        run = Run.model_validate_json(read_text(folder / "run.json"))
    except ValidationError as error:
        raise InputError(
            f"{folder / 'run.json'}: {error.errors()[0]['msg']}. It is damaged, or from a newer radiopar."
        ) from error
    drill = _drill_of(folder)
    key = read_key(drill) if run.mode != "recording" or (drill / "answers.json").is_file() else None
    return Marker(reviewed_entries(folder), run, key)


def mark_run(folder: Path, record: Path | None) -> dict[str, Any]:
    marker = marker_of(folder)
    result = marker.result()
    record = record or _drill_of(folder) / "training-record.csv"
    result |= {"run": folder.resolve().name, "debrief": str(folder / "debrief.html"), "record": str(record)}
    write_report(folder, folder / "debrief.html", result | {"own_lines": marker.own_lines})
    (folder / "marks.json").write_text(json.dumps(result, indent=1), encoding="utf-8")
    _add_to_record(record, result)
    return result


def _table(path: Path) -> tuple[list[list[str]], list[str], str]:
    """Its rows, the names of its columns, and its separator."""
    text = read_text(path) if path.exists() else ""
    for delimiter in ",;\t":
        table = [cells for cells in csv.reader(io.StringIO(text), delimiter=delimiter) if cells] or [COLUMNS]
        headers = (["_".join(name.lower().split()) for name in cells] for cells in table)
        if header := next((names for names in headers if set(COLUMNS) <= set(names)), None):
            return table, header, delimiter
    raise InputError(f"{path}: no row has the headings of a training record. Give --record another file.")


def read_record(path: Path) -> list[dict[str, str]]:
    """The runs, without the headings or any title, total or note that a spreadsheet has added."""
    table, header, _ = _table(path)
    rows = (dict(zip(header, (cell.strip().removeprefix("'") for cell in cells), strict=False)) for cells in table)
    return [dict.fromkeys(COLUMNS, "") | row for row in rows if row.get("trainee", "").lower() not in ("", "trainee")]


def _add_to_record(path: Path, result: dict[str, Any]) -> None:
    """Marking a run again replaces its row. Other rows, and columns that someone has added, are kept."""
    kinds = [mark["kind"] for mark in result["marks"]]
    delays = [mark["seconds"] for mark in result["marks"] if mark["seconds"] is not None]
    counted = {
        "missed": "missed",
        "never_called": "never_called",
        "pars_not_called": "par_due",
        "closed_early": "closed_early",
        "format_faults": "format",
    }
    row = result | {column: kinds.count(kind) for column, kind in counted.items()}
    row |= {
        "caught": kinds.count("caught") + kinds.count("slow"),
        "mean_seconds_to_catch": round(mean(delays), 1) if delays else None,
        "airtime_seconds": result["airtime"],
    }
    table, header, delimiter = _table(path)
    new = ["" if row.get(name) is None else inert(str(row[name])) for name in header]
    identity = [header.index(column) for column in ("run", "drill", "trainee")]
    earlier = next(
        (cells for cells in table[1:] if all(cells[at : at + 1] == new[at : at + 1] for at in identity)), None
    )
    if earlier:
        earlier[: len(header)] = [
            cell if name in COLUMNS else "".join(earlier[at : at + 1])
            for at, (name, cell) in enumerate(zip(header, new, strict=True))
        ]
    replace_text(path, csv_text(table if earlier else [*table, new], delimiter), "utf-8-sig")
