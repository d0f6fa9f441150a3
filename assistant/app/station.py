"""Start, resume and end live incidents, and stay ready for the next."""

import logging
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from assistant.app.home import Home
from assistant.app.meter import FeedMeter, Meter
from assistant.audio.devices import DeviceError, list_devices
from assistant.board.routes import Board
from assistant.errors import InputError
from assistant.grammar.lexicon import DEFAULT_WAKE_WORD
from assistant.hearing.engine import EngineChoice
from assistant.incident.events import Noted, Priority
from assistant.journal.about import About, read_about, write_about
from assistant.journal.journal import Journal
from assistant.live.board import LiveBoard
from assistant.live.doctor import Finding, disk
from assistant.live.opening import Settings
from assistant.live.recogniser import Recogniser
from assistant.live.session import Session
from assistant.roster.load import unsayable
from assistant.roster.model import Roster

log = logging.getLogger(__name__)
_DEVICES_FRESH_SECONDS = 10.0

_NO_MICROPHONE = "Your microphone is not plugged in, so anyone on the channel can give me orders."


@dataclass(frozen=True)
class Running:
    folder: Path
    session: Session
    source: LiveBoard
    board: Board
    thread: threading.Thread


class Station:
    def __init__(self, home: Home, engine: EngineChoice) -> None:
        self._home, self.engine = home, engine
        self._lock, self._loader = threading.RLock(), ThreadPoolExecutor(1)
        self._running: Running | None = None
        self._meter: Meter | None = None
        self._devices: tuple[float, dict[str, list[str]]] = (float("-inf"), {})
        self._spare = self._load_spare()

    def _load_spare(self) -> Future[Recogniser]:
        """Loading takes seconds, and the first words of an incident must not wait for it."""
        return self._loader.submit(Recogniser, self.engine, self._home.settings.units, DEFAULT_WAKE_WORD)

    @property
    def running(self) -> Running | None:
        return self._running if self._running and self._running.thread.is_alive() else None

    def start(self, resumed: Path | None = None) -> None:
        with self._lock:
            if running := self.running:
                if resumed in (None, running.folder):
                    return  # a second tap, or a second tablet
                raise InputError("Another incident is live. End it first.")
            if self._meter:
                self._meter.stop()
            folder, policy, kept = resumed or self._home.new_folder(), self._home.policy(), self._home.settings
            # An incident must not wait for the commander's microphone.
            microphone = kept.microphone if kept.microphone and kept.microphone in self.devices()["input"] else None
            settings = Settings(
                self.engine,
                device=kept.input,
                command_device=microphone,
                output_device=kept.output,
                department=self._home.department,
                address=kept.address,
            )
            journal, session = Journal(folder), None
            try:
                session = Session(journal, Roster(), policy, settings, self._spare.result())
            finally:
                if not session:
                    journal.close()
                    self._spare = self._load_spare()
            if kept.microphone and not microphone:
                warning = Noted(text=_NO_MICROPHONE, priority=Priority.ALERT, topic="microphone")
                session.incident.record(warning, session.clock.now())
            source = LiveBoard(session, folder)
            thread = threading.Thread(target=self._run, args=(session, journal), name="incident")
            self._running = Running(folder, session, source, Board(source), thread)
            thread.start()
            began = read_about(folder).began or datetime.now().isoformat(timespec="seconds")
            with suppress(OSError):  # the session announces a full disk
                self.describe(folder, began=began, unfinished=True)

    def _run(self, session: Session, journal: Journal) -> None:
        try:
            session.run(lambda board, entries: None)
        except Exception:  # the board shows that it is not live, and the start page offers to resume
            log.exception("The incident stopped.")
        finally:
            journal.close()
            with suppress(OSError, InputError):
                self._home.keep_radios(session.incident.state.roster())
            with suppress(RuntimeError):  # the app is closing
                self._spare = self._load_spare()

    def describe(self, folder: Path, **changes: object) -> None:
        about = About.model_validate(dict(read_about(folder)) | changes)
        if self._running and self._running.folder == folder:
            self._running.source.about = {"name": about.name, "address": about.address, "id": folder.name}
        write_about(folder, about)

    def end(self, folder: Path) -> None:
        with self._lock:
            if self._running and self._running.folder == folder:
                self._stop()
            self.describe(folder, unfinished=False)

    def _stop(self) -> None:
        if running := self._running:
            running.session.stop()
            running.thread.join()
            running.board.close()
            self._running = None

    def close(self) -> None:
        """A live incident is left unfinished, to be resumed."""
        with self._lock:
            self._loader.shutdown()
            self._stop()
            if self._meter:
                self._meter.stop()
            with suppress(InputError):
                self._spare.result().stop()

    def devices(self) -> dict[str, list[str]]:
        if time.monotonic() - self._devices[0] > _DEVICES_FRESH_SECONDS:
            try:
                self._devices = time.monotonic(), list_devices()
            except DeviceError:
                self._devices = time.monotonic(), {"input": [], "output": []}
        return self._devices[1]

    def meter(self) -> Meter | None:
        """None during an incident, which has the input."""
        with self._lock:
            if self.running:
                return None
            if not (self._meter and self._meter.device == self._home.settings.input and self._meter.watch()):
                if self._meter:
                    self._meter.stop()
                self._meter = (FeedMeter if self._home.settings.address else Meter)(self._home.settings.input)
            return self._meter

    def checks(self, meter: Meter) -> list[Finding | None]:
        """The pre-shift check. None stands for one that has no answer yet."""
        space = disk(self._home.folder)
        return [
            meter.finding(),
            self._speaker(),
            *self._microphone(),
            self._model(),
            self._units(),
            Finding("Disk", space.ok, space.detail, space.remedy),
        ]

    def _speaker(self) -> Finding:
        chosen, outputs = self._home.settings.output, self.devices()["output"]
        if chosen in outputs or (outputs and not chosen):
            return Finding("Speaker", True, f"{chosen or 'The default output'} is there.")
        return Finding(
            "Speaker", False, f"{chosen or 'A speaker'} is not there.", "Plug it in, or choose another under Set up."
        )

    def _microphone(self) -> list[Finding]:
        if not (chosen := self._home.settings.microphone):
            return []
        there = chosen in self.devices()["input"]
        detail = f"{chosen} is {'there' if there else 'not there'}."
        return [Finding("Microphone", there, detail, "Plug it in, or choose another under Set up.")]

    def _model(self) -> Finding | None:
        if not self._spare.done():
            return None
        if error := self._spare.exception():
            return Finding("Speech model", False, str(error), "Install radiopar again.")
        return Finding("Speech model", True, f"{self.engine.describe()} is loaded.")

    def _units(self) -> Finding:
        settings = self._home.settings
        try:
            self._home.policy()
        except InputError as error:
            return Finding("Policy", False, str(error), "Correct the file, or choose another under Set up.")
        if doubts := unsayable(list(settings.units)):
            return Finding("Units", False, doubts[0], "Change it under Units.")
        if not settings.units:
            return Finding("Units", False, "None is listed, so no count can be checked.", "List them under Units.")
        changed = (settings.staffed or "").replace("T", " at ")
        return Finding("Units", True, f"{len(settings.units)} listed. Staffing was last changed on {changed}.")
