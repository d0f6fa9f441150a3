"""The web server of the board and the app, on a thread of its own."""

import mimetypes
import socket
import threading

import ifaddr
import uvicorn
from starlette.types import ASGIApp

from assistant.board.access import Guard, new_tokens
from assistant.board.routes import Board
from assistant.board.sources import Source
from assistant.errors import InputError

# Windows takes these from its registry, where other programs change them, and the page would then be blank.
mimetypes.add_type("text/javascript", ".js")
mimetypes.add_type("text/css", ".css")


def _lan_addresses() -> list[str]:
    found = [ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips if isinstance(ip.ip, str)]
    return [address for address in found if not address.startswith(("127.", "169.254."))] or ["127.0.0.1"]


class Server:
    def __init__(self, app: ASGIApp, port: int, share: bool, any_port_if_taken: bool, title: str) -> None:
        listener = self._listen("0.0.0.0" if share else "127.0.0.1", port, any_port_if_taken)
        tokens, port = new_tokens() if share else {}, listener.getsockname()[1]
        shared = {
            f"{title} to {role}, on {host}": f"http://{host}:{port}/?token={token}"
            for host in _lan_addresses()
            for role, token in tokens.items()
        }
        self.local = f"http://127.0.0.1:{port}/" + (f"?token={tokens['command']}" if share else "")
        self.addresses = shared or {title: self.local}
        config = uvicorn.Config(
            Guard(app, tokens),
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


class BoardServer(Server):
    def __init__(self, source: Source, port: int, share: bool = False, any_port_if_taken: bool = False) -> None:
        self._board = Board(source)
        super().__init__(self._board.router, port, share, any_port_if_taken, "Board")

    def stop(self) -> None:
        self._board.close()
        super().stop()
