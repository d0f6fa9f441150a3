"""The app's pages and routes, put together."""

import threading
from pathlib import Path

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Receive, Scope, Send

from assistant.app.drills import Drills
from assistant.app.home import Home
from assistant.app.incidents import Incidents
from assistant.app.past_runs import PastRuns
from assistant.app.setting_up import SettingUp
from assistant.app.station import Station
from assistant.app.web import action, explain
from assistant.board import routes as board
from assistant.errors import InputError

_STATIC = Path(__file__).with_name("static")


def _start_page(request: Request) -> Response:
    return FileResponse(_STATIC / "index.html") if request.state.role == "command" else RedirectResponse("live/")


def _keep_viewers_to_the_live_board(app: ASGIApp) -> ASGIApp:
    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        viewing = scope["type"] == "http" and scope["state"]["role"] != "command"
        allowed = not viewing or scope["path"] == "/" or scope["path"].startswith("/live/")
        await (app if allowed else PlainTextResponse("This link is for the live board only.", 403))(
            scope, receive, send
        )

    return guarded


def build_site(home: Home, station: Station, quitting: threading.Event) -> Starlette:
    def quit_app(_: object) -> None:
        if station.running:
            raise InputError("End the incident first.")
        quitting.set()

    incidents, drills, runs = Incidents(home, station), Drills(home, station), PastRuns(home)
    api = [*SettingUp(home, station).routes, *incidents.routes, *drills.routes, *runs.routes]
    return Starlette(
        routes=[
            Route("/", _start_page),
            Mount("/api", routes=[*api, action("/quit", quit_app)]),
            *incidents.pages,
            *drills.pages,
            *runs.pages,
            Mount("/board", StaticFiles(directory=board.STATIC)),
            Mount("/", StaticFiles(directory=_STATIC)),
        ],
        middleware=[Middleware(_keep_viewers_to_the_live_board)],
        exception_handlers=dict.fromkeys((InputError, ValidationError, OSError), explain),
    )
