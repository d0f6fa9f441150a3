"""Read typed transcripts and subtitles."""

import html
import logging
import re
from dataclasses import dataclass, replace
from pathlib import Path

from assistant.errors import InputError
from assistant.textfile import read_text
from assistant.words.text import MOST_CHARACTERS

log = logging.getLogger(__name__)
SUFFIXES = frozenset({".txt", ".srt", ".vtt"})
_TIME = r"(?:(\d{1,2}):)?(\d{1,3}):(\d\d(?:[.,]\d{1,3}(?!\d))?)"
_TYPED = re.compile(
    rf"""(?:[-*\u2022]\s*|\d+[.)]\s+)?["\[(]?{_TIME}(?![:\d])(?:\s*([ap])\.?m\b\.?)?["\])]?[\s:,;|\u2013\u2014-]*(.*)""",
    re.IGNORECASE,
)
_CUE = re.compile(rf"{_TIME}\s*-->\s*{_TIME}")
_TIME_OF_DAY = 3 * 3600
"""A transcript that starts this late is taken to be stamped with the time of day."""


@dataclass(frozen=True)
class Line:
    start: float
    end: float
    text: str


def _seconds(hours: str | None, minutes: str, seconds: str, place: str) -> float:
    if float(seconds.replace(",", ".")) >= 60 or (hours and int(minutes) >= 60):
        raise InputError(f"{place}: that is not a time. Write MM:SS or HH:MM:SS.")
    return 3600 * int(hours or 0) + 60 * int(minutes) + float(seconds.replace(",", "."))


def read_transcript(path: Path) -> list[Line]:
    text = read_text(path)
    lines = _cues(path, text) if _CUE.search(text) else _typed(path, text)
    if not lines:
        raise InputError(f"{path}: no line starts with a time. Write each transmission as `MM:SS words`.")
    if long := next((line for line in lines if len(line.text) > MOST_CHARACTERS), None):
        raise InputError(f"{path}: '{long.text[:30]}...' is over the limit of {MOST_CHARACTERS} characters. Split it.")
    ordered = sorted(lines, key=lambda line: line.start)
    if ordered != lines:
        log.warning("%s: some lines are out of order, and were taken in order of their times.", path)
    return ordered


def _typed(path: Path, text: str) -> list[Line]:
    lines: list[Line] = []
    days = 0
    for number, row in enumerate(map(str.strip, text.split("\n")), 1):
        if not any(map(str.isalnum, row)) or row.startswith("#"):
            continue
        if found := _TYPED.fullmatch(row):
            at = _seconds(found[1], found[2], found[3], f"{path}, line {number}")
            if found[4]:
                at = (at if found[1] else at * 60) % 43200 + 43200 * (found[4].lower() == "p")
            days += bool(lines) and lines[-1].start - (at + 86400 * days) > 43200
            lines.append(Line(at + 86400 * days, at + 86400 * days, found[5].strip('" ')))
        elif lines and lines[-1].text and re.match(r"\d\d[.;]\d\d\b", row):
            raise InputError(f"{path}, line {number}: that is not a time. Write MM:SS or HH:MM:SS.")
        elif lines:
            if lines[-1].text:
                log.warning("%s, line %d has no time, and was read as the rest of the line before.", path, number)
            lines[-1] = replace(lines[-1], text=f"{lines[-1].text} {row}".strip())
        else:
            log.warning("%s, line %d has no time, and was read as a title.", path, number)
    first = min((line.start for line in lines), default=0)
    zero = first if first >= _TIME_OF_DAY else 0
    return [Line(line.start - zero, line.end - zero, line.text) for line in lines if line.text]


def _cues(path: Path, text: str) -> list[Line]:
    lines: list[Line] = []
    rows = [row.strip() for row in text.split("\n")]
    inside = False
    for number, (row, following) in enumerate(zip(rows, [*rows[1:], ""], strict=True), 1):
        if found := _CUE.match(row):
            place = f"{path}, line {number}"
            start = _seconds(found[1], found[2], found[3], place)
            lines.append(Line(start, max(start, _seconds(found[4], found[5], found[6], place)), ""))
            inside = True
        elif not row or (row.isdigit() and _CUE.match(following)):
            inside = inside and not lines[-1].text
        elif inside:
            words = html.unescape(re.sub(r"<[^>]*>|\{\\[^}]*\}", "", re.sub(r"<v[.\w]* ([^>]*)>", r"\1: ", row)))
            lines[-1] = replace(lines[-1], text=f"{lines[-1].text} {words.lstrip('- ')}".strip())
    return [line for line in lines if line.text]
