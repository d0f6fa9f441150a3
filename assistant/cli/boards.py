"""Serving the command board."""

import sys
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from assistant.cli import options as opt
from assistant.cli.options import err

if TYPE_CHECKING:
    from assistant.board.sources import Source


def print_addresses(addresses: dict[str, str], share: bool) -> None:
    import segno

    for label, address in addresses.items():
        err.print(f"{label}: {address}", soft_wrap=True)
        if share:
            segno.make(address, error="l").terminal(sys.stderr, compact=True)


@contextmanager
def serving(source: "Source", port: int, share: bool, open_browser: bool = False) -> Iterator[None]:
    from assistant.board.server import BoardServer

    server = BoardServer(source, port, share, any_port_if_taken=port == opt.DEFAULT_PORT)
    print_addresses(server.addresses, share)
    if open_browser and err.is_terminal:
        threading.Thread(target=webbrowser.open, args=(next(iter(server.addresses.values())),), daemon=True).start()
    try:
        yield
    finally:
        server.stop()


def wait_for_interrupt() -> None:
    err.print("Press Ctrl-C to stop.")
    with suppress(KeyboardInterrupt):
        while not threading.Event().wait(0.5):
            pass


def board(folder: opt.StoredIncident, port: opt.Port = opt.DEFAULT_PORT, share: opt.Share = False) -> None:
    """Show a stored incident on the command board, with a slider through time."""
    from assistant.board.sources import StoredBoard

    with serving(StoredBoard(folder), port, share):
        wait_for_interrupt()
