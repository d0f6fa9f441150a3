"""Who may see the board, and who may drive it."""

import secrets
from typing import Literal
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

Role = Literal["command", "view"]
_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_COOKIE = "radiopar"
_NEVER_FROM_A_FORM = ("application/json", "application/octet-stream")
"""A browser lets another site send these only if the server agrees first, which this one never does."""
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def new_tokens() -> dict[Role, str]:
    return {"command": secrets.token_urlsafe(16), "view": secrets.token_urlsafe(16)}


class Guard:
    """With no tokens, only this computer is served. With them, every request needs one."""

    def __init__(self, app: ASGIApp, tokens: dict[Role, str]) -> None:
        self._app, self._tokens = app, tokens

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        await (self._intercept(Request(scope)) or self._app)(scope, receive, send_with_headers)

    def _role(self, token: str) -> Role | None:
        return next(
            (role for role, known in self._tokens.items() if secrets.compare_digest(token.encode(), known.encode())),
            None,
        )

    def _intercept(self, request: Request) -> Response | None:
        host = request.headers.get("host", "")
        token = request.query_params.get("token")
        role = self._role(token or request.cookies.get(_COOKIE, "")) if self._tokens else "command"
        # Another site can point a name of its own at this computer, so the name is checked too.
        if not self._tokens and host.rsplit(":", 1)[0].strip("[]") not in _LOOPBACK:
            return PlainTextResponse("This board is served only at localhost. To open it to others, use --share.", 403)
        if not role:
            return PlainTextResponse("This board needs its token. Scan the code in radiopar's terminal.", 403)
        if token and self._tokens and request.url.path == "/":
            response = RedirectResponse("/", 303)
            response.set_cookie(_COOKIE, token, httponly=True, samesite="lax")
            return response
        if request.method not in ("GET", "HEAD"):
            origin = request.headers.get("origin")
            foreign = origin is not None and urlsplit(origin).netloc != host
            if foreign or request.headers.get("content-type", "").split(";")[0] not in _NEVER_FROM_A_FORM:
                return PlainTextResponse("Orders are taken only from the board's own page.", 403)
            if role != "command":
                return PlainTextResponse("This link is for viewing only.", 403)
        request.state.role = role
        return None
