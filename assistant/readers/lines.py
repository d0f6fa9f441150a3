"""Read files of labelled training lines."""

import re
from collections.abc import Iterable
from pathlib import Path

from assistant.errors import InputError
from assistant.textfile import read_text
from assistant.words.text import MOST_CHARACTERS

LABELS = ("trouble", "routine", "qualified", "harmless")
MOST_LINES = 20_000
Lines = dict[str, list[str]]


def read_lines(paths: Iterable[Path], labels: tuple[str, ...] = LABELS) -> Lines:
    """A heading such as `[trouble]` labels the lines under it."""
    lines: Lines = {label: [] for label in labels}
    headings = ", ".join(f"[{label}]" for label in labels)
    for path in paths:
        label, before = None, sum(map(len, lines.values()))
        for number, row in enumerate(read_text(path).split("\n"), 1):
            row, place = row.strip().strip('",;\t '), f"{path}, line {number}"
            if not any(map(str.isalnum, row)) or row.startswith("#"):
                continue
            heading = re.fullmatch(r"\[\s*(\w+)\s*\]", row)
            if heading and heading[1].lower() not in labels:
                raise InputError(f"{place}: {row} is not one of {headings}.")
            if len(row) > MOST_CHARACTERS:
                raise InputError(f"{place}: it is over the limit of {MOST_CHARACTERS} characters. Split it.")
            if heading:
                label = heading[1].lower()
            elif label:
                lines[label].append(row)
            else:
                raise InputError(
                    f"{place}: '{row[:30]}' has no heading above it. Add one of {headings}, or a # before it."
                )
        if not before < (total := sum(map(len, lines.values()))) <= MOST_LINES:
            fault = f"it brings the lines past the limit of {MOST_LINES:,}" if total > before else "it holds no lines"
            raise InputError(f"{path}: {fault}.")
    return lines
