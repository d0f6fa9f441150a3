"""Answer Rdio Scanner's upload requests, as SDRTrunk and trunk-recorder expect."""

import hmac
import re
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from email.parser import BytesParser

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from assistant.errors import InputError
from assistant.feeds.address import Address
from assistant.request_body import body_of

MOST_BYTES, MOST_A_MINUTE = 10_000_000, 240
_MOST_FIELDS, _EMPTY_WAV = 60, 44
_IMPORTED = "Call imported successfully."


@dataclass(frozen=True)
class Upload:
    audio: bytes
    start: float
    """By the sender's clock, in seconds since the epoch."""
    talkgroups: tuple[str, ...]
    sources: tuple[dict[str, float], ...]
    """As trunk-recorder lists them: `pos` and `src`."""
    seconds: float | None = None
    """Its length, if the sender gives one."""


def _fields(content_type: str, body: bytes) -> dict[str, bytes]:
    if body.lower().count(b"content-type: multipart") or body.count(b"\n--") > 50 * _MOST_FIELDS:
        return {}
    form = BytesParser().parsebytes(f"Content-Type: {content_type}\r\n\r\n".encode("latin-1") + body)
    parts = (
        (part.get_param("name", header="content-disposition"), part.get_payload(decode=True)) for part in form.walk()
    )
    return {name: value for name, value in parts if isinstance(name, str) and isinstance(value, bytes)}


def _start(text: dict[str, str]) -> float | None:
    stamp, exact = text.get("dateTime", ""), text.get("timestamp", "")
    try:
        if exact.isdecimal():
            return int(exact[:15]) / 1000
        return float(stamp[:12]) if stamp.isdecimal() else datetime.fromisoformat(stamp).timestamp()
    except (ValueError, OverflowError, OSError):
        return None


def _listed(text: str) -> list[dict[str, float]]:
    """trunk-recorder does not escape its tags, so a list may not be JSON."""
    entries = (re.findall(r'"(pos|src|len)"\s*:\s*(-?\d{1,10}(?:\.\d+)?)', entry) for entry in text.split("{"))
    return [{key: float(value) for key, value in entry} for entry in entries if entry]


def _sources(text: dict[str, str]) -> tuple[dict[str, float], ...]:
    single = text.get("source", "")
    return tuple(_listed(text.get("sources", ""))) or (({"src": float(single[:10])},) if single.isdecimal() else ())


def _seconds(text: dict[str, str]) -> float | None:
    parts = _listed(text.get("frequencies", ""))
    return max((part.get("pos", 0) + part["len"] for part in parts if part.get("len")), default=None)


class Uploads:
    def __init__(self, address: Address, take: Callable[[Upload], None], note: Callable[[str | None], None]) -> None:
        """`note` is told of each request by the allowed sender, with the reason if it was refused."""
        self._address, self._take, self._note = address, take, note
        self._times: deque[float] = deque(maxlen=MOST_A_MINUTE)
        self._seen: deque[int] = deque(maxlen=5000)
        self.app = Starlette(routes=[Route("/api/call-upload", self._upload, methods=["POST"])])

    async def _upload(self, request: Request) -> Response:
        # Only a web page sends an origin.
        if "origin" in request.headers or not (request.client and self._address.allows(request.client.host)):
            return PlainTextResponse("This sender is not allowed.", 403)
        if len(self._times) == MOST_A_MINUTE and time.monotonic() - self._times[0] < 60:
            return self._refuse(429, f"The limit is {MOST_A_MINUTE} uploads a minute.", "they come too fast")
        self._times.append(time.monotonic())
        if (body := await body_of(request, MOST_BYTES)) is None:
            return self._refuse(413, f"The limit is {MOST_BYTES // 10**6} MB.", "one is too large")
        return await run_in_threadpool(self._answer, request.headers.get("content-type", ""), body)

    def _refuse(self, status: int, answer: str, why: str) -> Response:
        self._note(f"I am refusing uploads from the radio feed: {why}.")
        return PlainTextResponse(answer, status, {"Connection": "close"})

    def _answer(self, content_type: str, body: bytes) -> Response:
        if not (fields := _fields(content_type, body)):
            return self._refuse(400, "Not a multipart form.", "they are not in Rdio Scanner's form")
        text = {
            name: value[:20_000].decode(errors="replace").strip() for name, value in fields.items() if name != "audio"
        }
        if self._address.key and not hmac.compare_digest(text.get("key", "").encode(), self._address.key.encode()):
            return self._refuse(401, "Invalid API key.", "the key is wrong")
        self._note(None)
        if not text.get("talkgroup"):  # SDRTrunk tests the connection by waiting for these words
            return PlainTextResponse("Incomplete call data: no talkgroup", 417)
        audio, start = fields.get("audio", b""), _start(text)
        if len(audio) <= _EMPTY_WAV or not start:
            lacking = "audio" if start else "datetime"
            return self._refuse(417, f"Incomplete call data: no {lacking}", f"one had no {lacking}")
        names = (text["talkgroup"], text.get("talkgroupLabel", ""), *re.findall(r"\d+", text.get("patches", "")))
        if (wanted := self._address.talkgroup) and wanted.lower() not in map(str.lower, names):
            return PlainTextResponse(_IMPORTED)
        if hash((audio, start)) in self._seen:
            return PlainTextResponse("duplicate call rejected")
        self._seen.append(hash((audio, start)))
        try:
            self._take(Upload(audio, start, names, _sources(text), _seconds(text)))
        except InputError:
            return self._refuse(417, "Incomplete call data: no audio", "one was not readable as sound")
        return PlainTextResponse(_IMPORTED)
