"""The command board's web server, on a thread of its own."""

import asyncio
import json
import math
import mimetypes
import socket
import threading
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from pathlib import Path

import ifaddr
import uvicorn
from pydantic import BaseModel, Field, ValidationError
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from assistant.board.access import Guard, new_tokens
from assistant.board.sources import Source
from assistant.board.view import View
from assistant.errors import InputError
from assistant.journal.journal import audio_path

_POLL_SECONDS, _HEARTBEAT_SECONDS, _FROZEN_SECONDS = 0.2, 0.8, 3.0
_LARGEST_ORDER = 2000
# Windows takes these from its registry, where other programs change them, and the page would then be blank.
mimetypes.add_type("text/javascript", ".js")
mimetypes.add_type("text/css", ".css")


class _Order(BaseModel):
    text: str = Field(max_length=200)
    unit: str | None = None
    alert: int | None = None
    seen: int | None = None


def _lan_addresses() -> list[str]:
    found = [ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips if isinstance(ip.ip, str)]
    return [address for address in found if not address.startswith(("127.", "169.254."))] or ["127.0.0.1"]


class BoardServer:
    def __init__(self, source: Source, port: int, share: bool = False, any_port_if_taken: bool = False) -> None:
        self._source = source
        self._changed, source.on_change = asyncio.Event(), self._wake
        self._loop: asyncio.AbstractEventLoop | None = None
        self._latest: tuple[View | None, str, float] = (None, "null", time.monotonic())
        listener = self._listen("0.0.0.0" if share else "127.0.0.1", port, any_port_if_taken)
        tokens, port = new_tokens() if share else {}, listener.getsockname()[1]
        shared = {
            f"Board to {role}, on {host}": f"http://{host}:{port}/?token={token}"
            for host in _lan_addresses()
            for role, token in tokens.items()
        }
        self.addresses = shared or {"Board": f"http://127.0.0.1:{port}/"}
        routes = [
            Route("/events", self._events),
            Route("/state", self._state),
            Route("/audio/{line:int}", self._audio),
            Route("/order", self._order, methods=["POST"]),
            Mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True)),
        ]
        config = uvicorn.Config(
            Guard(Starlette(routes=routes), tokens),
            log_level="critical",
            lifespan="off",
            ws="none",
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=([listener],), daemon=True, name="board")
        self._thread.start()

    @staticmethod
    def _listen(host: str, port: int, any_port_if_taken: bool) -> socket.socket:
        try:
            return socket.create_server((host, port))
        except OSError as error:
            if any_port_if_taken:
                return socket.create_server((host, 0))
            raise InputError(f"The board cannot use port {port}: {error.strerror}. Give --port another.") from error

    def stop(self) -> None:
        self._server.should_exit = True
        self._thread.join(3)

    def _wake(self) -> None:
        if self._loop:
            changed, self._changed = self._changed, asyncio.Event()
            with suppress(RuntimeError):  # the server has stopped
                self._loop.call_soon_threadsafe(changed.set)

    def _packet(self, request: Request, board: str, frozen: bool = False) -> str:
        drives = request.state.role == "command" and self._source.mode == "live"
        head = json.dumps({"mode": self._source.mode, "drives": drives, "frozen": frozen})
        return f'{head[:-1]}, "board": {board}}}'  # the board is serialised once for all viewers

    async def _events(self, request: Request) -> Response:
        async def stream() -> AsyncIterator[str]:
            # Each viewer is sent only the latest board, so a stalled one queues nothing and holds up nobody.
            sent, sent_at, self._loop = "", 0.0, asyncio.get_running_loop()
            while not self._server.should_exit:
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
        if self._source.mode != "live":
            return PlainTextResponse("This incident is not live.", 409)
        body = b""
        # Counted as it comes: a chunked body need not be the length that its header gives.
        async for piece in request.stream():
            if len(body := body + piece) > _LARGEST_ORDER:
                return PlainTextResponse(f"An order is at most {_LARGEST_ORDER} bytes.", 413, {"Connection": "close"})
        try:
            order = _Order.model_validate_json(body)
            self._source.order(order.text, order.unit, order.alert, order.seen)
        except ValidationError:
            return PlainTextResponse('An order is JSON, such as {"text": "start a PAR"}.', 400)
        except ValueError as error:
            return PlainTextResponse(str(error).partition(" Try:")[0], 400)
        return JSONResponse({"accepted": True})
