"""Read a web request, within a limit."""

from starlette.requests import Request


async def body_of(request: Request, most: int) -> bytes | None:
    """None past `most` bytes. Counted as it comes: a chunked body need not be the length that its header gives."""
    body = bytearray()
    async for piece in request.stream():
        body += piece
        if len(body) > most:
            return None
    return bytes(body)
