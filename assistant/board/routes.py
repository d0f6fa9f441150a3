"""The command board's routes."""

import asyncio
import json
import math
import time
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, Field, ValidationError
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import BaseRoute, Mount, Route, Router
from starlette.staticfiles import StaticFiles

from assistant.board.sources import Source
from assistant.board.view import View
from assistant.journal.journal import audio_path
from assistant.request_body import body_of

STATIC = Path(__file__).with_name("static")
_POLL_SECONDS, _HEARTBEAT_SECONDS, _FROZEN_SECONDS = 0.2, 0.8, 3.0
_LARGEST_ORDER = 2500


class _Order(BaseModel):
    text: str = Field(max_length=200)
    unit: str | None = None
    alert: int | None = None
    seen: int | None = None


class _Page(BaseModel):
    text: str


class Board:
    """`router` serves one source, until `close`."""

    def __init__(self, source: Source) -> None:
        self._source, self._closed = source, False
        self._changed, source.on_change = asyncio.Event(), self._wake
        self._loop: asyncio.AbstractEventLoop | None = None
        self._latest: tuple[View | None, str, float] = (None, "null", time.monotonic())
        routes: list[BaseRoute] = [
            Route("/events", self._events),
            Route("/state", self._state),
            Route("/audio/{line:int}", self._audio),
            Route("/order", self._order, methods=["POST"]),
            Route("/dispatch", self._dispatch, methods=["POST"]),
            Mount("/", StaticFiles(directory=STATIC, html=True)),
        ]
        self.router = Router(routes)

    def close(self) -> None:
        self._closed = True

    def _wake(self) -> None:
        if self._loop:
            changed, self._changed = self._changed, asyncio.Event()
            with suppress(RuntimeError):  # the server has stopped
                self._loop.call_soon_threadsafe(changed.set)

    def _packet(self, request: Request, board: str, frozen: bool = False) -> str:
        drives = request.state.role == "command" and self._source.mode == "live"
        head = json.dumps({"mode": self._source.mode, "drives": drives, "frozen": frozen, "about": self._source.about})
        return f'{head[:-1]}, "board": {board}}}'  # the board is serialised once for all viewers

    async def _events(self, request: Request) -> Response:
        async def stream() -> AsyncIterator[str]:
            # Each viewer is sent only the latest board, so a stalled one queues nothing and holds up nobody.
            sent, sent_at, self._loop = "", 0.0, asyncio.get_running_loop()
            while not self._closed:
                next_change = self._changed
                if (board := self._source.view()) is not self._latest[0]:
                    self._latest = board, json.dumps(board), time.monotonic()
                _, text, changed = self._latest
                if text is not sent or time.monotonic() - sent_at > _HEARTBEAT_SECONDS:
                    sent, sent_at = text, time.monotonic()
                    frozen = self._source.mode == "live" and sent_at - changed > _FROZEN_SECONDS
                    yield f"data: {self._packet(request, text, frozen)}\n\n"
                if self._source.mode == "stored" and sent == text and board and "end" in board:
                    return
                with suppress(TimeoutError):
                    await asyncio.wait_for(next_change.wait(), _POLL_SECONDS)

        return StreamingResponse(stream(), media_type="text/event-stream")

    def _state(self, request: Request) -> Response:
        try:
            at = float(request.query_params["at"]) if "at" in request.query_params else None
        except ValueError:
            at = math.nan
        if at is not None and math.isnan(at):
            return PlainTextResponse("`at` must be a number of seconds.", 400)
        return Response(self._packet(request, json.dumps(self._source.view(at))), media_type="application/json")

    def _audio(self, request: Request) -> Response:
        path = audio_path(self._source.folder, min(request.path_params["line"], 10**9))
        return (
            FileResponse(path, media_type="audio/wav")
            if path.is_file()
            else PlainTextResponse("No audio was kept for that.", 404)
        )

    async def _order(self, request: Request) -> Response:
        def give(body: bytes) -> None:
            order = _Order.model_validate_json(body)
            self._source.order(order.text, order.unit, order.alert, order.seen)

        return await self._take(request, give)

    async def _dispatch(self, request: Request) -> Response:
        return await self._take(request, lambda body: self._source.add_dispatched(_Page.model_validate_json(body).text))

    async def _take(self, request: Request, act: Callable[[bytes], object]) -> Response:
        if self._source.mode != "live" or self._closed:
            return PlainTextResponse("This incident is not live.", 409)
        if (body := await body_of(request, _LARGEST_ORDER)) is None:
            return PlainTextResponse(f"An order is at most {_LARGEST_ORDER} bytes.", 413, {"Connection": "close"})
        try:
            act(body)
        except ValidationError:
            return PlainTextResponse('An order is JSON with a short text, such as {"text": "start a PAR"}.', 400)
        except ValueError as error:
            return PlainTextResponse(str(error).partition(" Try:")[0], 400)
        return JSONResponse({"accepted": True})
