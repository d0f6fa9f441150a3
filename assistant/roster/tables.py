"""Read a roster file of any kind as tables of cells."""

import csv
import io
import json
import tomllib
import zipfile
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from assistant.errors import InputError
from assistant.textfile import MAX_BYTES, read_bytes, read_text

MOST_ROWS = 10_000
Cells = Sequence[Any]


class Table(NamedTuple):
    rows: list[Cells]
    keyed: bool = False
    """It was a list of records, and its first row is their keys."""

    def place(self, index: int) -> str:
        return f"entry {index}" if self.keyed else f"row {index + 1}"


def read_tables(path: Path) -> list[Table]:
    """Each sheet of a workbook, or each way of dividing a text file."""
    suffix = path.suffix.lower()
    if suffix in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path}: this kind of spreadsheet cannot be read. Save it as XLSX or CSV.")
    readers = {".xlsx": _workbook, ".xlsm": _workbook, ".toml": _document, ".json": _document, ".xml": _records}
    tables = readers.get(suffix, _separated)(path)
    if any(len(table.rows) > MOST_ROWS for table in tables):
        raise InputError(f"{path}: more than the limit of {MOST_ROWS:,} rows. Export one day.")
    return tables


def _separated(path: Path) -> list[Table]:
    text = read_text(path)
    try:
        readers = (csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True) for mark in ",;\t|")
        return [Table(list(islice(reader, MOST_ROWS + 1))) for reader in readers]
    except csv.Error as error:
        raise InputError(f"{path}: not readable as CSV ({error}). Look for an unclosed quote.") from error


def _workbook(path: Path) -> list[Table]:
    import openpyxl

    data = io.BytesIO(read_bytes(path))
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(data).infolist()) > 10 * MAX_BYTES:
            raise ValueError(f"it unpacks to over {10 * MAX_BYTES // 1_000_000} MB")
        sheets = openpyxl.load_workbook(data, read_only=True, data_only=True).worksheets
        # A sheet can be formatted far below its last row.
        return [Table(list(islice(sheet.iter_rows(values_only=True, max_col=100), MOST_ROWS))) for sheet in sheets]
    except (zipfile.BadZipFile, KeyError, ValueError, OSError, SyntaxError) as error:
        raise InputError(f"{path}: not a readable XLSX workbook ({error}). Save it again, or as CSV.") from error


def _keyed(records: list[dict[str, Any]]) -> list[Table]:
    lowered = [{key.lower(): value for key, value in record.items()} for record in records]
    keys = list(dict.fromkeys(key for record in lowered for key in record))[:100]
    return [Table([keys, *([record.get(key) for key in keys] for record in lowered)], keyed=True)]


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys = [key for key, _ in pairs]
    if len(set(keys)) < len(keys):
        raise ValueError(f"'{next(key for key in keys if keys.count(key) > 1)}' appears twice")
    return dict(pairs)


def _document(path: Path) -> list[Table]:
    """A list of units or people, alone or under a key, or a table of units by call sign."""
    text = read_text(path)
    try:
        data: Any = (
            tomllib.loads(text) if path.suffix.lower() == ".toml" else json.loads(text, object_pairs_hook=_no_repeats)
        )
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}. Correct the syntax there.") from error
    if isinstance(data, dict):
        data = next((value for key, value in data.items() if key.lower() in ("units", "unit", "roster", "data")), data)
    if isinstance(data, dict):
        data = [{"unit": name} | (row if isinstance(row, dict) else {"crew": row}) for name, row in data.items()]
    if not isinstance(data, list) or not all(isinstance(row, dict) for row in data):
        raise InputError(f"{path}: expected a list of units, each with `unit` and `crew`.")
    return _keyed(data)


def _records(path: Path) -> list[Table]:
    """XML with a `Record` for each staffing entry."""
    text = read_text(path)
    if "<!DOCTYPE" in text:  # its entities could expand without limit
        raise InputError(f"{path}: XML with a DOCTYPE cannot be read. Remove that line.")
    try:
        root = ElementTree.fromstring(text.partition("?>")[2] if text.startswith("<?") else text)
    except ElementTree.ParseError as error:
        raise InputError(f"{path}: {error}. Correct the syntax there.") from error
    return _keyed([{field.tag: field.text for field in record} for record in root.iter("Record")])
