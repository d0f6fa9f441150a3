"""Wire recordings or transcripts to an incident."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path
from typing import Any

from assistant.audio.decode import AudioFile
from assistant.audio.sound import Samples
from assistant.errors import InputError
from assistant.grammar.lexicon import Grammar, grammar_for
from assistant.hearing.engine import EngineChoice
from assistant.hearing.listener import understand
from assistant.hearing.pool import read_all
from assistant.incident import events as ev
from assistant.incident.announcer import Announcer, closing_words
from assistant.incident.incident import Incident
from assistant.incident.policy import Policy
from assistant.incident.summary import summarise
from assistant.journal.journal import Journal
from assistant.messages.hearing import Hearing, unheard
from assistant.recordings import transcript
from assistant.recordings.calls import Call
from assistant.recordings.collection import Collection
from assistant.recordings.duplicates import Duplicates
from assistant.recordings.timeline import Timeline, transmissions_in
from assistant.recordings.transcript import read_transcript
from assistant.roster.model import Roster
from assistant.understanding.typed import read_line
from assistant.voice.phrasing import speaking_seconds

_STEP, _IDLE_AFTER = 0.5, 300.0
_WORTH_A_POOL = 150.0
"""Seconds of audio below which starting more processes costs more than it saves."""


class Observer:
    """Told of a replay as it goes. Each call may block, to pace it."""

    def progressed(self, seconds: float) -> None:
        """This much more audio has been read."""

    def heard(self, incident: Incident, hearing: Hearing, samples: Samples | None) -> None:
        """A transmission has been acted on."""

    def said(self, incident: Incident, said: ev.Said) -> None:
        """An announcement has been made."""


@dataclass
class Replay:
    collection: Collection
    roster: Roster
    policy: Policy
    engine: EngineChoice = field(default_factory=EngineChoice)
    folder: Path | None = None
    workers: int = 1
    announcer: Announcer = field(default_factory=lambda: Announcer(attended=False))
    observer: Observer = field(default_factory=Observer)
    department: Roster = field(default_factory=Roster)
    """Further units, which join only as they are heard."""

    def __post_init__(self) -> None:
        self._since = self.collection.span[0]
        clock = (self.collection.clock + timedelta(seconds=self._since)).isoformat() if self.collection.clock else None
        self.incident = Incident.begin(self.roster, self.policy, clock)
        self.incident.add_units(self.department, 0.0, "listed")
        state = self.incident.state
        self._grammar, self._roster_version = grammar_for(state.roster()), state.roster_version
        self._timeline = Timeline(self.collection, self.observer.progressed)
        self._last_traffic = self._voice_free = 0.0

    def run(self) -> dict[str, Any]:
        journal = Journal(self.folder) if self.folder else None
        try:
            if journal and journal.earlier:
                raise InputError(f"{self.folder}: it already holds an incident. Give --incident a new folder.")
            self._run(journal)
        finally:
            if journal:
                journal.close()
        return summarise(self.incident.state) | {"skipped": self.collection.skipped}

    def _run(self, journal: Journal | None) -> None:
        for line, (hearing, samples) in enumerate(
            self._typed() if self.collection.transcripts else self._recorded(), 1
        ):
            hearing = replace(
                hearing, start=round(hearing.start - self._since, 2), end=round(hearing.end - self._since, 2)
            )
            self._wait_until(hearing.start)
            self.incident.hear(hearing)
            self._last_traffic = max(self._last_traffic, hearing.end)
            if journal and samples is not None and len(samples):
                journal.save_audio(line, samples)
            self.observer.heard(self.incident, hearing, samples)
            self._say(self.announcer.distress(self.incident.state, hearing.end), hearing.end)
            if journal:
                journal.save(self.incident.entries)
        self._finish(max(self._last_traffic, min(self._timeline.end, self.collection.span[1]) - self._since))
        if journal:
            journal.save(self.incident.entries)

    def _current_grammar(self) -> Grammar:
        if self._roster_version != self.incident.state.roster_version:
            self._grammar, self._roster_version = (
                grammar_for(self.incident.state.roster()),
                self.incident.state.roster_version,
            )
        return self._grammar

    def _typed(self) -> Iterator[tuple[Hearing, None]]:
        lines = [(line, path) for path in self.collection.transcripts for line in read_transcript(path)]
        for line, path in sorted(lines, key=lambda pair: pair[0].start):
            if self._since <= line.start <= self.collection.span[1]:
                yield (
                    Hearing(
                        line.start,
                        line.end,
                        line.text,
                        read_line(line.text, self._current_grammar()),
                        source=str(path),
                        typed=True,
                    ),
                    None,
                )

    def _recorded(self) -> Iterator[tuple[Hearing, Samples]]:
        duplicates = Duplicates()
        workers = self.workers if sum(call.seconds for call in self.collection.calls) > _WORTH_A_POOL else 1
        for transmission, readings in read_all(self._timeline, self.engine, self._grammar, workers):
            if hearing := duplicates.sift(transmission, understand(transmission, readings, self._current_grammar())):
                yield hearing, transmission.samples

    def _wait_until(self, end: float) -> None:
        """Let the clock run through a gap in the traffic, saying what a live assistant would."""
        now = self._last_traffic
        while (now := now + (_STEP if now - self._last_traffic < _IDLE_AFTER else 20 * _STEP)) < end:
            self.incident.tick(now)
            if now >= self._voice_free:
                self._say(self.announcer.routine(self.incident.state, now, now - self._last_traffic), now)

    def _say(self, said: ev.Said | None, now: float) -> None:
        if said:
            self.incident.record(said, now)
            self._voice_free = now + speaking_seconds(said.text)
            self.observer.said(self.incident, said)

    def _finish(self, end: float) -> None:
        self._wait_until(end)
        self.incident.tick(end)
        self.incident.record(ev.Marked(name="ended", value=end), end)
        for said in closing_words(self.incident.state, self.announcer, end):
            self._say(said, end)


def hear_files(
    paths: Sequence[str | Path],
    roster: Roster,
    engine: EngineChoice,
    progress: Callable[[float], None] = lambda seconds: None,
) -> Iterator[Hearing]:
    """Each file is judged alone."""
    grammar = grammar_for(roster)
    for path in paths:
        if Path(path).suffix.lower() in transcript.SUFFIXES:
            for line in read_transcript(Path(path)):
                yield Hearing(
                    line.start, line.end, line.text, read_line(line.text, grammar), source=str(path), typed=True
                )
            continue
        with AudioFile(Path(path)) as audio:
            call, silent = Call(Path(path), audio.seconds), True
        spoken = transmissions_in(call, advance=lambda seconds, _: progress(seconds))
        for transmission, readings in read_all(spoken, engine, grammar):
            silent = False
            yield replace(understand(transmission, readings, grammar), source=str(path))
        if silent:
            yield Hearing(0.0, round(call.seconds, 2), "", unheard("no speech was found"), source=str(path))
