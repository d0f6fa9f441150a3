"""Read a roster from CSV, XLSX, TOML or JSON."""

import csv
import io
import json
import logging
import re
import tomllib
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from assistant.errors import InputError
from assistant.roster.callsign import Key, key_of, words_of
from assistant.roster.model import FROM_A_FILE, MAX_UNITS, Roster, Unit
from assistant.textfile import MAX_BYTES, read_bytes, read_text, tidy

log = logging.getLogger(__name__)
Row = tuple[str, dict[str, Any]]
"""Where in the file, and what it holds."""

_SYNONYMS = {
    "unit": "units unit_name unit_id company apparatus call_sign callsign name",
    "crew": "crew_size crew_count staffing personnel",
    "assignment": "task",
    "aliases": "alias",
    "radio_ids": "radio_id radioids radios",
    "members": "names",
}
_MAX_ROWS = 20 * MAX_UNITS


def load_roster(path: str | Path) -> Roster:
    """Raise InputError, naming the row, for anything that would make a count unreliable."""
    path = Path(path)
    readers = {".xlsx": _xlsx_rows, ".xlsm": _xlsx_rows, ".toml": _document_rows, ".json": _document_rows}
    if path.suffix.lower() in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path}: this kind of spreadsheet cannot be read. Save it as XLSX or CSV.")
    rows = list(islice(readers.get(path.suffix.lower(), _csv_rows)(path), MAX_UNITS + 1))
    if not rows:
        raise InputError(f"{path}: the roster lists no units. Add a row for each, such as `Engine 61,4`.")
    if len(rows) > MAX_UNITS:
        raise InputError(f"{path}: more than the limit of {MAX_UNITS} units. Keep those at this incident.")
    placed = [(place, _unit(path, place, row)) for place, row in rows]
    _refuse_clashes(path, placed)
    roster = Roster(unit for _, unit in placed)
    for column in sorted({column for _, row in rows for column in row} - set(Unit.model_fields)):
        log.warning("%s: the column '%s' is not used.", path, column)
    for first, second in roster.sound_alikes():
        log.warning("%s and %s sound alike on a radio. Have them give their numbers digit by digit.", first, second)
    return roster


def _columns(headings: Sequence[object]) -> list[str]:
    names = [re.sub(r"\W+", "_", str(heading or "").lower()).strip("_") for heading in headings]
    for column, synonyms in _SYNONYMS.items():
        if column not in names and (found := next((word for word in synonyms.split() if word in names), None)):
            names[names.index(found)] = column
    return names


def _blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _header_index(table: Sequence[Sequence[object]]) -> int | None:
    return next((index for index, cells in enumerate(table[:50]) if {"unit", "crew"} <= set(_columns(cells))), None)


def _table_rows(path: Path, tables: Sequence[Sequence[Sequence[object]]]) -> Iterator[Row]:
    """Read the first of the tables that has a header, which may stand below a title."""
    for table in tables:
        if (top := _header_index(table)) is not None:
            break
    else:
        raise InputError(f"{path}: no header row with the columns `unit` and `crew`. Add one above the units.")
    columns = _columns(table[top])
    if twice := [name for name in Unit.model_fields if columns.count(name) > 1]:
        raise InputError(f"{path}, row {top + 1}: the column '{twice[0]}' appears twice. Keep one.")
    for number, cells in enumerate(table[top + 1 :], top + 2):
        if all(map(_blank, cells)) or str(cells[0]).startswith("#") or _columns(cells) == columns:
            continue
        if not all(map(_blank, cells[len(columns) :])):
            raise InputError(
                f"{path}, row {number}: more cells than columns. Separate lists with |, or quote the cell."
            )
        row = {column: cell for column, cell in zip(columns, cells, strict=False) if column and not _blank(cell)}
        if str(row.get("unit", "")).strip(" :").lower() not in ("total", "totals"):
            yield f"row {number}", row


def _csv_rows(path: Path) -> Iterator[Row]:
    text = read_text(path)
    try:
        tables = [list(csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)) for mark in ",;\t|"]
    except csv.Error as error:
        raise InputError(f"{path}: not readable as CSV ({error}). Look for an unclosed quote.") from error
    return _table_rows(path, tables)


def _xlsx_rows(path: Path) -> Iterator[Row]:
    import openpyxl

    data = io.BytesIO(read_bytes(path))
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(data).infolist()) > 10 * MAX_BYTES:
            raise ValueError(f"it unpacks to over {10 * MAX_BYTES // 1_000_000} MB")
        book = openpyxl.load_workbook(data, read_only=True, data_only=True)
        tables = [list(islice(sheet.iter_rows(values_only=True, max_col=100), _MAX_ROWS)) for sheet in book.worksheets]
    except (zipfile.BadZipFile, KeyError, ValueError, OSError, SyntaxError) as error:
        raise InputError(f"{path}: not a readable XLSX workbook ({error}). Save it again, or as CSV.") from error
    return _table_rows(path, tables)


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys = [key for key, _ in pairs]
    if len(set(keys)) < len(keys):
        raise ValueError(f"'{next(key for key in keys if keys.count(key) > 1)}' appears twice")
    return dict(pairs)


def _document_rows(path: Path) -> Iterator[Row]:
    """A list of units, alone or under a key, or a table of them by call sign."""
    text = read_text(path)
    try:
        data: Any = (
            tomllib.loads(text) if path.suffix.lower() == ".toml" else json.loads(text, object_pairs_hook=_no_repeats)
        )
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}. Correct the syntax there.") from error
    if isinstance(data, dict):
        data = next((value for key, value in data.items() if key.lower() in ("units", "unit", "roster")), data)
    if isinstance(data, dict):
        data = [{"unit": name} | (row if isinstance(row, dict) else {"crew": row}) for name, row in data.items()]
    if not isinstance(data, list) or not all(isinstance(row, dict) for row in data):
        raise InputError(f"{path}: expected a list of units, each with `unit` and `crew`.")
    for number, row in enumerate(data, 1):
        yield (
            f"entry {number}",
            {key: value for key, value in zip(_columns(list(row)), row.values(), strict=True) if not _blank(value)},
        )


def _unit(path: Path, place: str, row: dict[str, Any]) -> Unit:
    try:
        cells = {key: tidy(cell) if isinstance(cell, str) else cell for key, cell in row.items()}
        return Unit.model_validate(cells, context=FROM_A_FILE)
    except ValidationError as error:
        fault = error.errors()[0]
        column = str(fault["loc"][0]) if fault["loc"] else ""
        cause = fault["msg"].removeprefix("Value error, ")
        if column:
            cause = (
                f"{column} is empty"
                if fault["type"] == "missing"
                else f"{column} is '{row.get(column)}': {cause.lower()}"
            )
        raise InputError(
            f"{path}, {place} ({row.get('unit', 'no unit')}): {cause}. Correct that {place.split()[0]}."
        ) from error


def _refuse_clashes(path: Path, placed: list[tuple[str, Unit]]) -> None:
    owners: dict[Key, tuple[str, Unit]] = {}
    for place, unit in placed:
        claims = [(key_of(words_of(name)), f"the call sign '{name}'") for name in (unit.unit, *unit.aliases)]
        claims += [(("#", radio), f"the radio ID {radio}") for radio in unit.radio_ids]
        for key, what in claims:
            other_place, other = owners.setdefault(key, (place, unit))
            if not key:
                raise InputError(f"{path}, {place}: {what} has no words. Remove it.")
            if other_place != place:
                raise InputError(
                    f"{path}, {place}: {what} is a duplicate: {other.unit} has it on {other_place}. Keep one."
                )
    for place, unit in placed:
        for key in (key_of(words_of(alias)) for alias in unit.aliases):
            rivals = [
                other for _, other in placed if other is not unit and key_of(words_of(other.unit))[-len(key) :] == key
            ]
            if rivals and key_of(words_of(unit.unit))[-len(key) :] != key:
                raise InputError(
                    f"{path}, {place}: the alias '{' '.join(key)}' also means {rivals[0].unit}. Choose another."
                )
