"""Replay recordings that were dropped on the page, in a process of their own."""

import logging
import multiprocessing
import os
import re
import shutil
import signal
import threading
from collections.abc import AsyncIterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from assistant.app.home import Home
from assistant.errors import InputError
from assistant.hearing.engine import EngineChoice
from assistant.incident.policy import Policy
from assistant.journal.about import About, write_about
from assistant.recordings.collection import Selection, collect
from assistant.replaying import Observer, Replay
from assistant.roster.model import Roster, Unit
from assistant.understanding.dispatch import read_page

MOST_BYTES, MOST_FILES = 2_000_000_000, 5000
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")


class _Progress(Observer):
    def __init__(self, pipe: Any, seconds: float) -> None:
        self._pipe, self._seconds, self._done, self._sent = pipe, seconds, 0.0, 0

    def progressed(self, seconds: float) -> None:
        self._done += seconds
        if (percent := min(99, int(100 * self._done / max(self._seconds, 1)))) > self._sent:
            self._sent = percent
            self._pipe.send({"percent": percent})


def _replay(
    pipe: Any,
    dropped: Path,
    folder: Path,
    there: list[str],
    units: tuple[Unit, ...],
    policy: Policy,
    engine: EngineChoice,
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.disable()
    if hasattr(os, "nice"):
        os.nice(10)  # an incident may be started meanwhile
    try:
        files = sorted(dropped.iterdir())
        collection = collect(files if len(files) == 1 else [dropped], Selection())
        progress = _Progress(pipe, sum(call.seconds for call in collection.calls))
        department = Roster(units)
        roster = Roster(department.units.get(name) or Unit(unit=name, crew=None) for name in there)
        result = Replay(collection, roster, policy, engine, folder, observer=progress, department=department).run()
        began = result["started"] or datetime.now().isoformat(timespec="seconds")
        write_about(folder, About(name=f"Replay of {files[0].name}"[:80], began=began))
        skipped = [f"{Path(row['file']).name}: {row['reason']}" for row in result["skipped"]]
        pipe.send({"percent": 100, "incident": folder.name, "skipped": skipped[:20]})
    except (InputError, OSError) as error:
        pipe.send({"error": str(error).replace(f"{dropped}{os.sep}", "").replace(str(dropped), "What was dropped")})


class Replays:
    """One at a time: `begin`, `receive` each file, then `run`."""

    def __init__(self, home: Home, engine: EngineChoice) -> None:
        self._home, self._engine, self._dropped = home, engine, home.folder / "dropped"
        self._process: Any = None
        self._bytes = self._files = 0
        self.progress: dict[str, Any] = {}

    def _refuse_if_busy(self) -> None:
        if self._process and self._process.is_alive():
            raise InputError("A replay is running. Wait for it to finish.")

    def begin(self) -> None:
        self._refuse_if_busy()
        shutil.rmtree(self._dropped, ignore_errors=True)
        self._dropped.mkdir()
        self._bytes = self._files = 0
        self.progress = {}

    async def receive(self, name: str, pieces: AsyncIterator[bytes]) -> None:
        self._refuse_if_busy()
        # A recorder's file names hold its times, so all that is safe of them is kept.
        safe = re.sub(r"[^\w .()+,=@-]", "_", name).strip(" .")[-150:]
        path = self._dropped / (f"_{safe}" if _RESERVED.match(safe) or not safe else safe)
        self._files += 1
        if self._files > MOST_FILES:
            raise InputError(f"That is over the limit of {MOST_FILES:,} files.")
        if path.exists():
            raise InputError(f"Two files are named {path.name}. Rename one.")
        with path.open("wb") as file:
            async for piece in pieces:
                self._bytes += len(piece)
                if self._bytes > MOST_BYTES:
                    raise InputError(f"That is over the limit of {MOST_BYTES // 10**9} GB. Use `radiopar replay`.")
                file.write(piece)

    def run(self, dispatch: str) -> None:
        self._refuse_if_busy()
        if not self._files:
            raise InputError("No file was dropped.")
        context, home = multiprocessing.get_context("spawn"), self._home
        there, unknown = read_page(dispatch, Roster(home.settings.units))
        if unknown or (dispatch.strip() and not there):
            raise InputError(f"Not understood as units: {', '.join(unknown) or dispatch}. Write each as 'Engine 61'.")
        ours, theirs = context.Pipe(duplex=False)
        job = (theirs, self._dropped, home.new_folder(), there, home.settings.units, home.policy(), self._engine)
        self._process, self.progress = context.Process(target=_replay, args=job, daemon=True), {"percent": 0}
        self._process.start()
        theirs.close()
        threading.Thread(target=self._follow, args=(ours,), daemon=True, name="replay").start()

    def _follow(self, pipe: Any) -> None:
        latest = self.progress
        with suppress(EOFError, OSError):
            while not {"incident", "error"} & set(latest := pipe.recv()):
                self.progress = latest
        self._process.join()
        shutil.rmtree(self._dropped, ignore_errors=True)
        self._files = 0
        self.progress = latest if {"incident", "error"} & set(latest) else {"error": "The replay stopped part way."}
