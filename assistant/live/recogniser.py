"""Recognition in a child process, so that a crash or a hang costs seconds and not the incident."""

import multiprocessing
import queue
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from assistant.audio.sound import RATE
from assistant.errors import InputError
from assistant.hearing.engine import EngineChoice
from assistant.live.recogniser_child import Draft, Job, serve
from assistant.messages.hearing import Hearing
from assistant.roster.model import Unit

START_SECONDS, ANSWER_SECONDS = 90.0, 8.0
"""How long the child may take to load, and to answer over and above the length of the audio."""


@dataclass(frozen=True)
class Result:
    job: Job
    hearings: list[Hearing] | None
    """None if the recogniser failed on it twice."""
    leaked: bool = False
    done: threading.Event = field(default_factory=threading.Event)
    """Set by the session once it has acted, so that the next job sees any change to the roster."""


class Recogniser:
    def __init__(self, choice: EngineChoice, units: tuple[Unit, ...], wake_word: str) -> None:
        """Raises InputError if the engine cannot be loaded."""
        self.units = units
        """The session replaces this when the roster changes."""
        self.failed = False
        self.deliver: Callable[[Result], None] = lambda result: None
        self._choice, self._wake_word = choice, wake_word
        self._jobs: queue.Queue[Job | Draft] = queue.Queue()
        self._stopping = False
        self._spawn()
        threading.Thread(target=self._run, daemon=True, name="recogniser").start()

    def submit(self, job: Job | Draft) -> None:
        self._jobs.put(job)

    def stop(self) -> None:
        self._stopping = True
        self._process.kill()
        self._process.join()

    def _spawn(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._units_sent = self.units
        self._process = context.Process(
            target=serve, args=(theirs, self._choice, self.units, self._wake_word), daemon=True
        )
        self._process.start()
        theirs.close()
        try:
            error = (
                self._pipe.recv()
                if self._pipe.poll(START_SECONDS)
                else InputError("The recogniser did not start in time.")
            )
        except (EOFError, OSError):
            error = InputError("The recogniser crashed while starting. Run `radiopar doctor`.")
        if error:
            self._process.kill()
            raise error

    def _restart(self) -> None:
        self.failed = not self._stopping
        while not self._stopping:
            self._process.kill()
            self._process.join()
            try:
                self._spawn()
            except InputError:
                threading.Event().wait(2)
            else:
                self.failed = False
                return

    def _ask(self, job: Job | Draft) -> tuple[list[Hearing], bool] | None:
        units = self.units
        # A frozen child blocks the send as well as the reply; killing it frees both.
        watchdog = threading.Timer(ANSWER_SECONDS + len(job.samples) / RATE, self._process.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            self._pipe.send((job, None if units is self._units_sent else units))
            self._units_sent = units
            return self._pipe.recv() if isinstance(job, Job) else None
        except (EOFError, OSError):
            self._restart()
            return None
        finally:
            watchdog.cancel()

    def _run(self) -> None:
        while not self._stopping:
            try:
                job = self._jobs.get(timeout=0.5)
            except queue.Empty:
                if not self._process.is_alive():
                    self._restart()
                continue
            if isinstance(job, Draft):
                if self._jobs.empty():
                    self._ask(job)
                continue
            answer = self._ask(job) or self._ask(job)
            if self._stopping:
                return
            result = Result(job, *answer) if answer else Result(job, None)
            self.deliver(result)
            result.done.wait(1)
