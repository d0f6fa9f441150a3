"""The `app` command."""

import threading
import webbrowser
from contextlib import closing
from pathlib import Path
from typing import Annotated

import filelock
import typer

from assistant.cli import options as opt
from assistant.cli.boards import print_addresses
from assistant.cli.options import err
from assistant.hearing.engine import EngineChoice
from assistant.processes import on_stopping_signals


def app(
    home: Annotated[
        Path | None, typer.Option(help="Where settings and incidents are kept. Default: radiopar in your home folder.")
    ] = None,
    port: opt.Port = opt.DEFAULT_PORT,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    share: opt.Share = False,
    shortcut: Annotated[bool, typer.Option("--shortcut", help="Put a shortcut on the desktop, and stop.")] = False,
    engine: opt.EngineName = "moonshine",
    model: opt.ModelFolder = None,
) -> None:
    """Do everything from a browser: set up, run incidents and drills, and review them."""
    from assistant.app.home import DEFAULT_HOME, Home
    from assistant.app.shortcut import make_shortcut
    from assistant.app.site import build_site
    from assistant.app.station import Station
    from assistant.board.server import Server

    kept = Home(home or DEFAULT_HOME)
    if shortcut:
        err.print(f"Wrote {make_shortcut(kept.folder)}", soft_wrap=True)
        return
    lock, address = filelock.FileLock(kept.folder / "app.lock"), kept.folder / "app.address"
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        err.print(f"It is already running: {address.read_text()}", soft_wrap=True)
        _open(address.read_text(), no_browser).join(10)
        return
    quitting = threading.Event()
    on_stopping_signals(quitting.set)
    with closing(Station(kept, EngineChoice(engine, model))) as station:
        server = Server(build_site(kept, station, quitting), port, share, port == opt.DEFAULT_PORT, "radiopar")
        address.touch(0o600)  # when shared, it holds the token
        address.write_text(server.local)
        print_addresses(server.addresses, share)
        _open(server.local, no_browser)
        while not quitting.wait(0.5):
            pass
    server.stop()


def _open(address: str, no_browser: bool) -> threading.Thread:
    """A browser's launcher may not return until the browser closes."""
    thread = threading.Thread(target=lambda: no_browser or webbrowser.open(address), daemon=True)
    thread.start()
    return thread
