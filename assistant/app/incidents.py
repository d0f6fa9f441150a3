"""Routes for live and past incidents."""

import getpass
from functools import lru_cache
from pathlib import Path

from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.types import Receive, Scope, Send

from assistant.app.home import Home
from assistant.app.replays import Replays
from assistant.app.review import REPORT_POLICY, Correction, lines_in
from assistant.app.station import Station
from assistant.app.web import Json, action
from assistant.board.routes import Board
from assistant.board.sources import StoredBoard
from assistant.errors import InputError
from assistant.journal.about import read_about
from assistant.journal.review import correct_line, meaning_of, reviewed_entries
from assistant.report.record import build_report
from assistant.report.writers import render_report

_EXPORTS = {
    "report.html": (".html", None, "text/html"),
    "report.csv": (".csv", None, "text/csv"),
    "report.json": (".json", None, "application/json"),
    "ics-214.html": (".html", "214", "text/html"),
    "ics-211.html": (".html", "211", "text/html"),
}


@lru_cache(4)
def _stored_board(folder: Path) -> Board:
    source = StoredBoard(folder)
    source.about = {"id": folder.name}
    return Board(source)


class Incidents:
    def __init__(self, home: Home, station: Station) -> None:
        self._home, self._station, self._replays = home, station, Replays(home, station.engine)
        self.routes = [
            action("/incidents", self._list),
            action("/start", self._start),
            action("/incidents/{name}", self._review),
            action("/incidents/{name}/resume", self._start),
            action("/incidents/{name}/end", lambda given, name: station.end(home.incident(name))),
            action("/incidents/{name}/describe", self._describe),
            action("/incidents/{name}/correct", self._correct),
            action("/replay/begin", lambda given: self._replays.begin()),
            action("/replay/run", lambda given: self._replays.run(str(given.get("dispatch", ""))[:2000])),
            action("/replay/progress", lambda given: self._replays.progress),
            Route("/replay/file", self._receive, methods=["POST"]),
        ]
        self.pages: list[BaseRoute] = [
            Mount("/live", self._live),
            Mount("/incidents/{name}/board", self._stored),
            Route("/incidents/{name}/{file}", self._export),
        ]

    def _list(self, _: Json) -> list[Json]:
        live = self._station.running
        return [
            dict(about) | {"id": name, "live": bool(live and live.folder.name == name)}
            for name, about in self._home.past().items()
        ]

    def _start(self, _: Json, name: str | None = None) -> None:
        self._station.start(self._home.incident(name) if name else None)

    def _describe(self, given: Json, name: str) -> None:
        self._station.describe(self._home.incident(name), name=given.get("name", ""), address=given.get("address", ""))

    def _review(self, _: Json, name: str) -> Json:
        folder = self._home.incident(name)
        report = build_report(reviewed_entries(folder))
        return dict(read_about(folder)) | {"findings": report["findings"], "lines": lines_in(report, folder)}

    def _correct(self, given: Json, name: str) -> Json:
        correction, folder, live = Correction.model_validate(given), self._home.incident(name), self._station.running
        if live and live.folder == folder:
            raise InputError("End the incident before correcting it.")
        said = correct_line(folder, correction.line, correction.words, getpass.getuser())
        return {"meaning": meaning_of(said)}

    async def _receive(self, request: Request) -> Response:
        await self._replays.receive(request.query_params.get("name", ""), request.stream())
        return JSONResponse(None)

    async def _live(self, scope: Scope, receive: Receive, send: Send) -> None:
        live = self._station.running
        nothing = PlainTextResponse("No incident is live. Go back to the start page.", 404)
        await (live.board.router if live else nothing)(scope, receive, send)

    async def _stored(self, scope: Scope, receive: Receive, send: Send) -> None:
        await _stored_board(self._home.incident(scope["path_params"]["name"])).router(scope, receive, send)

    def _export(self, request: Request) -> Response:
        if request.path_params["file"] not in _EXPORTS:
            return PlainTextResponse("There is no such export.", 404)
        suffix, form, kind = _EXPORTS[request.path_params["file"]]
        text = render_report(self._home.incident(request.path_params["name"]), suffix, form=form)
        return Response(text, media_type=kind, headers=REPORT_POLICY)
