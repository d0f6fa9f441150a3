"""The live loop. It alone touches the incident; capture, recognition, speech and the boards reach it by queue."""

import logging
import queue
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from assistant.audio.decode import read_samples
from assistant.audio.devices import DeviceError
from assistant.audio.sound import RATE, Samples
from assistant.audio.transmission import Transmission
from assistant.board.view import Health, View, view
from assistant.errors import InputError
from assistant.grammar.lexicon import grammar_for
from assistant.hearing.listener import understand
from assistant.incident import events as ev
from assistant.incident.policy import Policy
from assistant.journal.journal import Journal, audio_path
from assistant.live.announcing import Announcing
from assistant.live.awake import stay_awake_until
from assistant.live.clock import Clock
from assistant.live.device_feed import DeviceFeed
from assistant.live.feed import Feed
from assistant.live.opening import Settings, open_incident
from assistant.live.pipe_feed import PipeFeed
from assistant.live.recogniser import Recogniser, Result
from assistant.live.recogniser_child import Draft, Job
from assistant.live.scribe import Scribe
from assistant.live.sources import open_feed
from assistant.live.speaker import Speaker
from assistant.live.watch import Watch
from assistant.messages import kinds as m
from assistant.messages.command import Command
from assistant.messages.hearing import Hearing, Messages, unheard
from assistant.roster.model import Roster

log = logging.getLogger(__name__)
BEAT_SECONDS = 0.1
BEHIND_SECONDS, MOST_BACKLOG_SECONDS = 15.0, 900.0
_PIPE_BACKLOG_JOBS = 4
_LONGEST_TIMER_HOLD = 20.0


class Session:
    def __init__(
        self, journal: Journal, roster: Roster, policy: Policy, settings: Settings, loaded: Recogniser | None = None
    ) -> None:
        """With a recogniser already `loaded`, listening begins at once."""
        self._journal, self._settings = journal, settings
        self._inbox: queue.Queue[Callable[[], None]] = queue.Queue()
        self._pending: dict[Job, float] = {}
        self._stopping = threading.Event()
        self._dropped = False
        self.recogniser = loaded or Recogniser(settings.engine, tuple(roster.units.values()), settings.wake_word)
        self.recogniser.deliver = self._deliver
        self.incident, now = open_incident(journal, roster, policy)
        self.incident.add_units(settings.department, now, "listed")
        self._last_call = self._stored_call()
        self.clock = Clock(now)
        self.speaker = None if settings.silent else Speaker(self.clock, settings.output_device, settings.voice)
        self._announcing = Announcing(self.incident, settings.announcer, self.speaker, self.clock, self._save)
        try:
            self.feeds = self._open_feeds()
        except (DeviceError, InputError) as error:
            self.recogniser.stop()
            if isinstance(error, InputError):
                raise
            remedy = "Choose an input under Set up, or with --device: `radiopar doctor` lists them."
            raise InputError(f"Cannot listen: {error} {remedy}") from error
        self._scribe = Scribe(journal)
        self._watch = Watch(self.incident, self.feeds, self.recogniser, self.speaker)
        self._roster_version = -1
        self._share_roster()
        self.view: View = view(self.incident.state, now)
        """The latest board. It is replaced whole, so any thread may read it."""
        self.on_view: Callable[[], None] = lambda: None

    def _open_feeds(self) -> list[Feed]:
        settings, clock = self._settings, self.clock
        radio = (
            PipeFeed("radio", clock, self._submit, *settings.pipe)
            if settings.pipe
            else open_feed(settings.address, clock, self._submit)
            if settings.address
            else DeviceFeed("radio", clock, self._submit, settings.device)
        )
        return [
            radio,
            *(
                [DeviceFeed("command microphone", clock, self._submit, settings.command_device)]
                if settings.command_device
                else []
            ),
        ]

    def order(self, command: Command, by: str) -> None:
        """From any thread."""
        self._inbox.put(lambda: self._order(command, by))

    def type_in(self, text: str, messages: Messages) -> None:
        """Enter a transmission that a person heard. From any thread."""
        self._inbox.put(
            lambda: self._hear(Hearing(self.clock.now(), self.clock.now(), text, messages, typed=True), None)
        )

    def warn(self, topic: str, text: str) -> None:
        """Say once something that is wrong outside the session. From any thread."""
        self._inbox.put(lambda: self._watch.warn(topic, text, self.clock.now()))

    def stop(self) -> None:
        self._stopping.set()

    def run(self, show: Callable[[View, Sequence[ev.Entry]], None]) -> None:
        """Until stopped, or until piped input ends. `show` comes after saving, and must not wait."""
        shown, drawn = len(self._journal.earlier), 0.0
        stay_awake_until(self._stopping)
        for feed in self.feeds:
            feed.on_pause = lambda samples: self.recogniser.submit(Draft(samples))
            feed.start()
        try:
            while not self._stopping.is_set():
                finished = self.feeds[0].ended and not self._pending and self._inbox.empty()
                self._beat(finished)
                if len(self.incident.entries) > shown or time.monotonic() - drawn > 0.5:
                    show(self._new_view(), self.incident.entries[shown:])
                    shown, drawn = len(self.incident.entries), time.monotonic()
                if finished:
                    break
        finally:
            self._shut_down()
        show(self._new_view(), self.incident.entries[shown:])

    def _new_view(self) -> View:
        self.view = view(self.incident.state, self.clock.now(), self._health())
        self.on_view()
        return self.view

    def _shut_down(self) -> None:
        self._stopping.set()
        for feed in self.feeds:
            feed.stop()
        self.recogniser.stop()
        while not self._inbox.empty():
            self._inbox.get()()
        if self.speaker:
            self.speaker.interrupt()
        if waiting := [job for job in list(self._pending) if not job.commands_only]:
            for job in waiting:
                self._keep_unheard(job, "listening stopped before it was recognised")
            log.warning("Transmissions not yet recognised on stopping: %d. Their audio is kept.", len(waiting))
        self._save()
        if not self._scribe.close():
            log.warning("The end of the record could not be saved in %s.", self._journal.folder)

    def _deliver(self, result: Result) -> None:
        self._inbox.put(lambda: self._take(result))

    def _submit(self, feed: Feed, transmission: Transmission) -> None:
        """On a feed's thread. A pipe can wait for the recogniser; a device cannot."""
        if not len(transmission.samples):  # an emergency button waits for no recogniser
            pressed = understand(transmission, [], grammar_for(Roster()))
            self._inbox.put(lambda: self._hear(pressed, None))
            return
        while isinstance(feed, PipeFeed) and len(self._pending) >= _PIPE_BACKLOG_JOBS and not self._stopping.wait(0.01):
            pass
        self._dropped = self._backlog() > MOST_BACKLOG_SECONDS
        if not self._dropped:
            job = Job(
                transmission, self.speaker.overlapping(transmission) if self.speaker else (), feed is not self.feeds[0]
            )
            self._pending[job] = time.monotonic()
            self.recogniser.submit(job)

    def _backlog(self) -> float:
        return sum(len(job.transmission.samples) for job in list(self._pending)[1:]) / RATE

    def _health(self) -> Health:
        radio = self.feeds[0]
        silent_for = max(0.0, self.clock.now() - radio.last_traffic)
        return Health(
            round(radio.level_db),
            radio.busy_since is not None,
            round(silent_for),
            round(self._backlog()),
            radio.hearing and not self.recogniser.failed,
        )

    def _beat(self, finished: bool) -> None:
        with suppress(queue.Empty):
            self._inbox.get(timeout=BEAT_SECONDS)()
        self._watch.notice_sleep(self.clock.now())
        now = self._heard_up_to()
        self.incident.tick(now)
        self._watch.look(now, self._backlog() > BEHIND_SECONDS and not self._settings.pipe, self._dropped)
        if finished:
            self._announcing.finish(now)
        else:
            self._announcing.step(now, self.feeds[0], recognising=bool(self._pending))
        self._save()

    def _heard_up_to(self) -> float:
        """Timers wait for speech that is still being recognised, which may be the reply, but not for long."""
        now, busy = self.clock.now(), self.feeds[0].busy_since
        waiting = [
            job.transmission.start
            for job, since in list(self._pending.items())
            if time.monotonic() - since < _LONGEST_TIMER_HOLD
        ]
        return min(
            [
                max(0.0, now - self.feeds[0].lag),
                *waiting,
                *([busy] if busy and now - busy < _LONGEST_TIMER_HOLD else []),
            ]
        )

    def _take(self, result: Result) -> None:
        job, now = result.job, self.clock.now()
        if result.leaked and not job.commands_only:
            self._announcing.leaks = True
        if result.hearings is None:
            self._keep_unheard(job, "the recogniser failed on it")
            self._watch.warn("unheard", "I could not recognise a transmission. Have it repeated.", now)
        for hearing in result.hearings or ():
            is_order = isinstance(hearing.message, m.Order)
            if is_order and len(self.feeds) > 1 and not job.commands_only:
                hearing = replace(hearing, messages=unheard("orders are taken only from the command microphone"))
            if is_order or not job.commands_only:
                self._hear(hearing, job.transmission.samples)
        del self._pending[job]
        self._share_roster()
        result.done.set()

    def _keep_unheard(self, job: Job, why: str) -> None:
        """Its audio goes in the record, for a person to listen to."""
        if not job.commands_only:
            sound = job.transmission
            self._hear(Hearing(sound.start, sound.end, "", unheard(why)), sound.samples)

    def _hear(self, hearing: Hearing, samples: Samples | None) -> None:
        if samples is not None:
            self._scribe.keep_audio(len(self.incident.state.lines) + 1, samples)
            if isinstance(hearing.message, m.Distress):
                self._last_call = samples, hearing.text
        self.incident.hear(hearing)
        if isinstance(hearing.message, m.Order) and hearing.message.command and not hearing.message.doubt:
            self._after_order(hearing.message.command)

    def _order(self, command: Command, by: str) -> None:
        self.incident.order(command, by, self.clock.now())
        self._after_order(command)

    def _after_order(self, command: Command) -> None:
        self._share_roster()
        if self.speaker and command.name in ("acknowledge", "quiet") and self.speaker.saying:
            self._announcing.cut_short()
        if self.speaker and command.name == "play" and self._last_call:
            self._announcing.cut_short()
            self.speaker.play(*self._last_call)
        elif command.name == "play" and not self._last_call and any(a.urgent for a in self.incident.state.alerts):
            reply = ev.Noted(text="I have no recording of that call.", priority=ev.Priority.REPLY, topic="play")
            self.incident.record(reply, self.clock.now())

    def _stored_call(self) -> tuple[Samples, str] | None:
        state = self.incident.state
        calls = [
            (audio_path(self._journal.folder, state.lines.get(alert.evidence or 0, 0)), alert.text)
            for alert in state.alerts
            if alert.urgent
        ]
        with suppress(InputError):  # a crash may have cut the file short
            return next(((read_samples(path), text) for path, text in reversed(calls) if path.is_file()), None)
        return None

    def _share_roster(self) -> None:
        if self._roster_version != self.incident.state.roster_version:
            self._roster_version = self.incident.state.roster_version
            self.recogniser.units = tuple(self.incident.state.roster().units.values())

    def _save(self) -> None:
        self._scribe.save(self.incident.entries)
        self._watch.set_fault("disk", self._scribe.fault, self.incident.state.now)
