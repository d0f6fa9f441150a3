"""What the app's routes share: reading a request, and turning an error into a sentence."""

import json
from collections.abc import Callable
from typing import Any

from pydantic import ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from assistant.app.home import first_fault
from assistant.request_body import body_of

Json = dict[str, Any]
_LARGEST_JSON = 1_000_000


async def upload_of(request: Request, most: int) -> bytes:
    if (body := await body_of(request, most)) is None:
        raise HTTPException(413, f"That is over the limit of {most // 1_000_000} MB.", {"Connection": "close"})
    return body


def action(path: str, act: Callable[..., object]) -> Route:
    """A POST of one JSON object. `act` takes it and the path's parts, and may block."""

    async def endpoint(request: Request) -> Response:
        try:
            given = json.loads(await upload_of(request, _LARGEST_JSON))
        except (ValueError, RecursionError):
            given = None
        if not isinstance(given, dict):
            raise HTTPException(400, "The body must be one JSON object.")
        return JSONResponse(await run_in_threadpool(act, given, **request.path_params))

    return Route(path, endpoint, methods=["POST"])


def explain(request: Request, error: Exception) -> Response:
    if isinstance(error, ValidationError):
        return PlainTextResponse(f"Not saved: {first_fault(error)}", 400)
    if isinstance(error, OSError):
        return PlainTextResponse(f"A file could not be used: {error.strerror or error}. Check the free space.", 500)
    return PlainTextResponse(str(error), 400)
