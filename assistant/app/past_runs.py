"""Routes for drills that have been run: their marks, their debriefs, corrections and the training record."""

import getpass
import threading
from pathlib import Path

from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route

from assistant.app.home import Home
from assistant.app.review import REPORT_POLICY, Correction, lines_in
from assistant.app.web import Json, action
from assistant.drill.results import mark_run, marker_of
from assistant.errors import InputError
from assistant.journal.journal import audio_path
from assistant.journal.review import correct_line
from assistant.report.record import build_report

_ABSENT = "That is not in radiopar's folder."


class PastRuns:
    def __init__(self, home: Home) -> None:
        self._home, self._marking = home, threading.Lock()
        self.routes = [action("/runs/{run}", self._review), action("/runs/{run}/correct", self._correct)]
        self.pages = [
            Route("/drills/debrief/{run}", self._debrief),
            Route("/runs/{run}/audio/{line:int}", self._audio),
            Route("/drills/training-record.csv", lambda request: _file(home.training_record, "text/csv")),
        ]

    def _find(self, run: str) -> Path | None:
        runs = (path.parent for path in self._home.drills.glob("*/runs/*/run.json"))
        return next((folder for folder in runs if folder.name == run), None)

    def _folder(self, run: str) -> Path:
        if not (folder := self._find(run)):
            raise InputError(_ABSENT)
        return folder

    def _review(self, _: Json, run: str) -> Json:
        folder = self._folder(run)
        marker = marker_of(folder)
        lines = lines_in(build_report(marker.entries), folder)
        return marker.result() | {"lines": [row for row in lines if row["line"] in marker.own_lines]}

    def _correct(self, given: Json, run: str) -> None:
        correction, folder = Correction.model_validate(given), self._folder(run)
        with self._marking:
            if correction.line not in marker_of(folder).own_lines:
                raise InputError("Only the trainee's own lines can be corrected here.")
            correct_line(folder, correction.line, correction.words, getpass.getuser())
            mark_run(folder, self._home.training_record)

    def _debrief(self, request: Request) -> Response:
        folder = self._find(request.path_params["run"])
        return _file(folder and folder / "debrief.html", "text/html")

    def _audio(self, request: Request) -> Response:
        folder = self._find(request.path_params["run"])
        return _file(folder and audio_path(folder, min(request.path_params["line"], 10**9)), "audio/wav")


def _file(path: Path | None, kind: str) -> Response:
    if not path or not path.is_file():
        return PlainTextResponse(_ABSENT, 404)
    return FileResponse(path, media_type=kind, headers=REPORT_POLICY)
