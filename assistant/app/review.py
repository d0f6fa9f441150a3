"""What the review of an incident and of a drill have in common."""

from pathlib import Path

from pydantic import BaseModel

from assistant.app.web import Json
from assistant.journal.journal import audio_path
from assistant.report.record import Report

REPORT_POLICY = {
    "Content-Security-Policy": "sandbox allow-scripts allow-modals; default-src 'none'; style-src 'unsafe-inline'; "
    "script-src 'unsafe-inline'; media-src data:; img-src data:; frame-ancestors 'none'"
}
"""A report's own script may run, but apart from the app, so it could never give an order."""


class Correction(BaseModel):
    line: int
    words: str


def lines_in(report: Report, folder: Path) -> list[Json]:
    return [row | {"audio": audio_path(folder, row["line"]).is_file()} for row in report["log"] if "line" in row]
