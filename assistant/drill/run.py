"""Run a drill in one of its three modes, and keep the run as an incident."""

import random
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE, Samples
from assistant.drill.generate import Phrasebook
from assistant.drill.scenario import script_words
from assistant.drill.script import COMMAND, Key
from assistant.drill.studio import Studio, mix
from assistant.drill.trainee import Trainee
from assistant.incident import events as ev
from assistant.incident.announcer import Announcer
from assistant.incident.incident import Incident
from assistant.journal.journal import Journal
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, count_in, fields_as, missing_in, unheard
from assistant.messages.kinds import Voice
from assistant.roster.model import Roster
from assistant.understanding.names import units_named
from assistant.understanding.typed import read_line
from assistant.voice.synthesis import Synthesiser

TRAINEE = "trainee"
"""The `source` of what the trainee said."""
OFFICER_CALLS = 3
_REACTION_SECONDS, _PATIENCE_SECONDS = 0.6, 45.0


class Mode(StrEnum):
    LISTEN = "listen"
    COMMAND = "command"
    OFFICER = "officer"


class Brief(BaseModel):
    """What an officer was told of their crew, and the line on which they reported it."""

    unit: str
    count: int
    missing: int
    location: str
    assignment: str
    line: int | None = None


class Run(BaseModel):
    """run.json, beside the run's journal."""

    version: Literal[1] = 1
    mode: Mode | Literal["recording"]
    trainee: str
    date: str
    drill: str
    named: list[str] | None = None
    """Listen mode: who the trainee said was not accounted for. None if they gave no answer."""
    briefs: list[Brief] = []

    def save(self, folder: Path) -> None:
        (folder / "run.json").write_text(self.model_dump_json(indent=1), encoding="utf-8")


def report_faults(message: m.Message, brief: Brief, needs: tuple[str, ...]) -> list[str]:
    """What a report lacked, against the policy and the truth."""
    faults = [] if message.unit == brief.unit else ["your call sign"]
    if not isinstance(message, m.ParReport) or message.doubt:
        faults.append("a plain statement of PAR")
    if count_in(message) != brief.count and (count_in(message) is not None or "count" in needs):
        faults.append(f"your count of {brief.count}")
    if bool(missing_in(message)) != bool(brief.missing):
        faults.append("that a member is missing" if brief.missing else "that nobody is missing")
    return faults + [
        f"your {field}" for field in ("location", "assignment") if field in needs and not getattr(message, field, None)
    ]


class Exercise:
    """The companies' words go into the incident as written, so their marks never depend on recognising them."""

    def __init__(self, key: Key, journal: Journal, trainee: Trainee, run: Run, prompts: bool) -> None:
        self._key, self._journal, self._trainee, self._run = key, journal, trainee, run
        self._roster = Roster(key.roster)
        self._incident = Incident.begin(self._roster, key.policy, run.date)
        self._studio = Studio(list(self._roster.units), key.seed, key.difficulty)
        self._book = Phrasebook(self._roster, key.policy, random.Random(key.seed))
        self._synthesiser = Synthesiser() if prompts else None
        self._now = 0.0

    def hold(self, drill: Path) -> None:
        try:
            if self._run.mode == Mode.LISTEN:
                self._listen(drill)
            elif self._run.mode == Mode.COMMAND:
                self._command()
            else:
                self._officer()
        finally:
            self._incident.record(ev.Marked(name="ended", value=self._now), self._now)
            self._journal.save(self._incident.entries)
            self._run.save(self._journal.folder)

    def _enter(self, hearing: Hearing, samples: Samples | None) -> None:
        start = max(hearing.start, self._now)
        self._now = start + hearing.end - hearing.start
        self._incident.hear(replace(hearing, start=round(start, 2), end=round(self._now, 2)))
        if samples is not None:
            self._journal.save_audio(len(self._incident.state.lines), samples)
        self._journal.save(self._incident.entries)

    def _radio(self, speaker: str, text: str) -> None:
        samples, start = (
            self._studio.voice(speaker, text),
            max(self._now + _REACTION_SECONDS, self._trainee.clock.now()),
        )
        self._trainee.play(samples, text)
        message = read_line(script_words(speaker, text), self._trainee.grammar)
        self._enter(Hearing(start, start + len(samples) / RATE, text, message, source=speaker, typed=True), samples)
        self._trainee.clock.reach(self._now)

    def _prompt(self) -> None:
        announcer, state = Announcer(attended=False), self._incident.state
        while self._synthesiser and (
            said := announcer.distress(state, self._now) or announcer.routine(state, self._now, float("inf"))
        ):
            self._incident.record(said, self._now)
            self._trainee.show(f"Assistant: {said.text}")
            self._trainee.play(self._synthesiser.speech(said.text), said.text, caption=False)

    def _listen(self, drill: Path) -> None:
        traffic, lines = read_samples(drill / "traffic.wav"), self._key.lines
        for start in dict.fromkeys(line.start for line in lines):
            first, *others = (line for line in lines if line.start == start)
            text = "(two radios at once)" if others else first.text
            self._trainee.play(traffic[round(self._now * RATE) : round(first.end * RATE)], text)
            message = unheard() if others else read_line(script_words(first.speaker, text), self._trainee.grammar)
            self._enter(
                Hearing(start, first.end, text, message, typed=True),
                traffic[round(start * RATE) : round(first.end * RATE)],
            )
            self._prompt()
        self._trainee.show("Who is not accounted for? Name each unit, or say 'nobody'.")
        if turn := self._trainee.turn(patience=_PATIENCE_SECONDS):
            self._run.named = units_named(turn[0].text, self._trainee.grammar)
            # A spoken list has pauses in it.
            while not turn[0].typed and (turn := self._trainee.turn(patience=4)):
                self._run.named += units_named(turn[0].text, self._trainee.grammar)

    def _command(self) -> None:
        self._trainee.show(f"You are command. On scene: {', '.join(self._roster.units)}.")
        self._trainee.show(
            "Run the PAR. 'PAR complete' ends the drill; so does Enter at a microphone, or `done` when typing."
        )
        surprises = [
            problem for problem in self._key.problems if problem.kind in ("mayday", "collapse") and problem.say
        ]
        self._answering = {problem.unit for problem in surprises if problem.unit}
        self._stand_ins = {
            problem.unit: problem
            for problem in self._key.problems
            if problem.kind in ("sound_alike", "double") and problem.say
        }
        replies, asked = 0, None
        while turn := self._trainee.turn("Command: ", _PATIENCE_SECONDS):
            hearing, samples = turn
            messages = tuple(map(_as_command, hearing.messages))
            message = messages[0]
            self._enter(replace(hearing, messages=messages, source=TRAINEE), samples)
            if isinstance(message, m.ParComplete):
                return
            called = message.unit or (asked if isinstance(message, m.ParRequest) and not message.everyone else None)
            asked = called if isinstance(message, m.Hail) else None
            if isinstance(message, m.ParRequest) and message.supervisor in self._key.replies:
                self._radio(str(message.supervisor), self._key.replies[str(message.supervisor)])
            elif called and isinstance(message, m.ParRequest | m.Hail):
                replies += self._answer(called, hailed=isinstance(message, m.Hail))
            if surprises and replies >= max(1, len(self._key.replies) // (len(surprises) + 1)):
                problem, replies = surprises.pop(0), 0
                self._answering.discard(problem.unit or "")
                self._radio(problem.unit or next(iter(self._key.replies), "Radio"), problem.say or "")
            self._prompt()

    def _answer(self, name: str, hailed: bool) -> bool:
        """Returns whether the company gave its report."""
        unit, reply = self._roster.units.get(name), self._key.replies.get(name)
        if unit and not reply and (name in self._answering or self._key.units.get(name) == "accounted"):
            reply = self._book.say("report", unit)
        if not hailed and (stand_in := self._stand_ins.pop(name, None)):
            self._wrong_radio(name, str(stand_in.say), reply)
        elif reply:
            self._radio(name, f"Go for {name}" if hailed else reply)
            return not hailed
        return False

    def _wrong_radio(self, name: str, other: str, reply: str | None) -> None:
        """Another company answers in a silent one's place, or keys on top of its reply."""
        speaker = read_line(other, self._trainee.grammar)[0].unit or "Radio"
        if not reply:
            self._radio(speaker, other)
            return
        samples, text, start = (
            mix(self._studio.voice(name, reply), self._studio.voice(speaker, other)),
            "(two radios at once)",
            self._now + _REACTION_SECONDS,
        )
        self._trainee.play(samples, text)
        self._enter(Hearing(start, start + len(samples) / RATE, text, unheard(), typed=True), samples)

    def _officer(self) -> None:
        rng = random.Random(self._key.seed)
        units = (
            rng.sample(self._key.roster * OFFICER_CALLS, OFFICER_CALLS)
            if len(self._key.roster) < OFFICER_CALLS
            else rng.sample(self._key.roster, OFFICER_CALLS)
        )
        for index, unit in enumerate(units):
            expected, (location, assignment) = self._book.expected(unit), self._book.work(unit)
            missing = int(index == OFFICER_CALLS - 1 and expected > 1)
            brief = Brief(
                unit=unit.unit, count=expected - missing, missing=missing, location=location, assignment=assignment
            )
            self._run.briefs.append(brief)
            trouble = " You cannot find one of your crew." if missing else ""
            self._trainee.show(
                f"You are {unit.unit}: {location}, {assignment}. You count {brief.count}, yourself included.{trouble}"
            )
            self._radio(COMMAND, self._book.say("call", unit))
            if not (turn := self._trainee.turn(patience=_PATIENCE_SECONDS)):
                self._trainee.show("No reply was heard.")
                continue
            self._enter(replace(turn[0], source=TRAINEE), turn[1])
            brief.line = len(self._incident.state.lines)
            faults = report_faults(turn[0].message, brief, self._key.policy.report_needs)
            self._trainee.show(f"Your report lacked {', '.join(faults)}." if faults else "That report was complete.")
            self._prompt()


def _as_command(message: m.Message) -> m.Message:
    """The trainee is known to be command, and the companies answer a call that the recogniser only doubts."""
    if isinstance(message, m.ParReport):
        message = m.ReadBack(**fields_as(message, m.CrewReport))
    if isinstance(message, m.ParRequest | m.Hail | m.ParComplete):
        return replace(message, voice=Voice.COMMAND, doubt=None)
    own = "the trainee said it" if isinstance(message, m.ReadBack) else None
    return replace(message, voice=Voice.COMMAND, doubt=message.doubt or own)
