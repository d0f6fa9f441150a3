"""Write CSV in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

_FORMULA = re.compile(r"""(^|[,;\t\r\n])(?=[\s"]*[=+@-])""")
"""A spreadsheet runs a cell that starts so. One that splits at another separator starts cells there, quoted or not."""


def inert(cell: Any) -> Any:
    return _FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell


def csv_text(rows: Iterable[Iterable[Any]], delimiter: str = ",") -> str:
    """Text is quoted. Pass any that a user gave through `inert` first."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue()
