"""Run a drill in one of its three modes, and keep the run as an incident."""

import random
import re
from dataclasses import replace
from pathlib import Path

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE, Samples
from assistant.drill.answers import outstanding_in
from assistant.drill.briefing import briefing, opening_news
from assistant.drill.companies import Companies, Reply
from assistant.drill.crews import Phrasebook, expected, is_inside, with_work
from assistant.drill.intents import Intent
from assistant.drill.officer import report_faults, verdict_on
from assistant.drill.parting import orders_in
from assistant.drill.records import REPEATED, TRAINEE, Brief, Mode, Run
from assistant.drill.scenario import script_words
from assistant.drill.script import Key
from assistant.drill.short_names import hails_one_of_several
from assistant.drill.studio import Studio, mix
from assistant.drill.trainee import Trainee
from assistant.hearing.alarms import SURE
from assistant.incident import events as ev
from assistant.incident.announcer import Announcer
from assistant.incident.incident import Incident
from assistant.incident.wording import listing
from assistant.journal.journal import Journal
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, Messages, unheard
from assistant.messages.kinds import COMMAND, Voice
from assistant.roster.model import Roster
from assistant.understanding.typed import read_line
from assistant.voice.synthesis import Synthesiser

OFFICER_CALLS = 3
_REACTION_SECONDS, _PATIENCE_SECONDS = 0.6, 45.0
_AT_ONCE = "(two radios at once)"
_YES = re.compile(r"(?i)(?<!not )\b(y|ye[sp]|yeah|yup|ok|okay|correct|right|affirm\w*)\b")
_NOBODY = re.compile(r"(?i)\b(nobody|no ?one|none|every(body|one)|all)\b")
_COMMANDS_OWN = (m.Hail, m.Evacuate, m.Withdraw, m.Defensive, m.UnderControl, m.MaydayCleared)


class Exercise:
    """The companies' words go into the incident as written, so their marks never depend on recognising them."""

    def __init__(
        self, key: Key, journal: Journal, trainee: Trainee, run: Run, prompts: bool, studio: type[Studio] = Studio
    ) -> None:
        self._key, self._journal, self._trainee, self._run = key, journal, trainee, run
        self._roster = with_work(Roster(key.roster))
        self._incident = Incident.begin(self._roster, key.policy, run.date)
        self._studio = studio(list(self._roster.units), key.seed, key.difficulty)
        self._synthesiser = Synthesiser() if prompts else None
        self._now = 0.0

    def hold(self, drill: Path) -> None:
        try:
            self._trainee.brief(briefing(self._key, self._run.mode))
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
        if samples is not None and samples.any():
            self._journal.save_audio(len(self._incident.state.lines), samples)
        self._journal.save(self._incident.entries)

    def _radio(self, reply: Reply) -> None:
        samples, text = self._studio.voice(reply.speaker, reply.text), reply.text
        messages = read_line(script_words(reply.speaker, text), self._trainee.grammar)
        if other := reply.keyed_over:
            samples, text, messages = mix(samples, self._studio.voice(other.speaker, other.text)), _AT_ONCE, unheard()
        start = max(self._now + _REACTION_SECONDS, self._trainee.clock.now())
        self._trainee.play(samples, text)
        end = start + len(samples) / RATE
        self._enter(Hearing(start, end, text, messages, source=reply.speaker, typed=True), samples)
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
            text = _AT_ONCE if others else first.text
            self._trainee.play(traffic[round(self._now * RATE) : round(first.end * RATE)], text)
            message = unheard() if others else read_line(script_words(first.speaker, text), self._trainee.grammar)
            sound = traffic[round(start * RATE) : round(first.end * RATE)]
            self._enter(Hearing(start, first.end, text, message, typed=True), sound)
            self._prompt()
        self._trainee.show("Who is not accounted for? Name each unit, or say 'nobody'.")
        while turn := self._trainee.answer(_PATIENCE_SECONDS):
            named = [name for name in outstanding_in(turn.text, self._trainee.grammar) if name in self._key.units]
            if self._run.named is not None and not named and _YES.search(turn.text):
                return
            if not named and not _NOBODY.search(turn.text):
                self._trainee.show("That names no unit. Give the list, or say 'nobody'.")
                continue
            self._run.named = named
            if turn.typed:
                return
            self._trainee.show(f"I heard: {listing(named) if named else 'nobody'}. Say yes, or give the list again.")

    def _command(self) -> None:
        companies, doubted, last = Companies(self._key), None, list[Intent]()
        for line in opening_news(self._key, self._trainee.grammar):
            self._radio(Reply(line.speaker, line.text))
        while turn := self._trainee.turn("Command: ", _PATIENCE_SECONDS):
            hearing, samples = turn
            orders = [self._in_this_round(order) for order in orders_in(hearing, self._trainee.grammar, last)]
            named = tuple(name for order in orders for name in order.units)
            unnamed = hails_one_of_several(hearing.text, self._roster)
            # The same call signs heard twice running are no longer in doubt.
            heard_twice = bool(named) and named == doubted
            if unnamed or (not heard_twice and all(_was_not_made_out(hearing, order) for order in orders)):
                self._enter(replace(hearing, messages=unheard("it was asked for again"), source=REPEATED), samples)
                self._radio(companies.ask_to_repeat(doubted := named, "which_unit" if unnamed else "say_again"))
                continue
            caller, doubted, last = companies.in_distress, None, orders
            replies = companies.respond(orders, hearing.text)
            closes = any(order.completes for order in orders) and not replies
            messages = _as_command(hearing, orders, caller, closes, self._asked_again_in_this_round())
            self._enter(replace(hearing, messages=messages, source=TRAINEE), samples)
            if closes:
                return
            for reply in replies:
                self._radio(reply)
            self._prompt()

    def _in_this_round(self, order: Intent) -> Intent:
        """To speak of a PAR that is under way neither closes it nor starts it afresh."""
        state = self._incident.state
        if not (held := state.rounds[-1] if state.rounds else None):
            return order
        is_stale = any(state.is_overtaken(name, answer) for name, answer in held.answers.items())
        if order.may_complete and held.complete and not is_stale:
            return replace(order, completes=True)
        is_under_way = state.round is held and held.everyone and held.closed is None and held.outstanding
        if order.asks_everyone and is_under_way and not is_stale:
            return replace(order, asks_everyone=False, asks_for_par=True)
        return order

    def _asked_again_in_this_round(self) -> list[str]:
        """Crews that may be called once more without it being taken for a new PAR of everyone."""
        state = self._incident.state
        if not state.round or not state.policy.one_call_opens_all:
            return []
        answered = state.round.having("accounted")
        return answered if any(not state.due_since(state.round.answers[name]) for name in answered) else []

    def _officer(self) -> None:
        rng, policy, units = random.Random(self._key.seed), self._key.policy, list(self._roster.units.values())
        book, chosen = Phrasebook(self._roster, policy, rng), (rng.sample(units, len(units)) * OFFICER_CALLS)
        # The last has lost a member, so is a crew that is inside if there is one.
        losing = max(chosen, key=lambda unit: (expected(unit, policy) > 1, is_inside(unit)))
        for unit in [*[unit for unit in chosen if unit is not losing or len(units) < 2][: OFFICER_CALLS - 1], losing]:
            missing = int(len(self._run.briefs) == OFFICER_CALLS - 1 and expected(unit, policy) > 1)
            brief = Brief(
                unit=unit.unit,
                count=expected(unit, policy) - missing,
                missing=missing,
                location=unit.location or "",
                assignment=unit.assignment or "",
            )
            self._run.briefs.append(brief)
            self._trainee.show(
                f"You are {unit.unit}: {brief.location}, {brief.assignment}. "
                + f"You count {brief.count}, yourself included."
                + " You cannot find one of your crew." * missing
            )
            self._radio(Reply(COMMAND, book.say("call", unit)))
            self._trainee.show(self._take_report(brief))
            self._prompt()

    def _take_report(self, brief: Brief) -> str:
        """A spoken report that seems wrong is asked for once more, and one that was not made out until it is."""
        verdict = "No reply was heard."
        while turn := self._trainee.turn(patience=_PATIENCE_SECONDS):
            hearing, first_try = turn[0], brief.line is None
            unclear = not hearing.typed and hearing.confidence is not None and hearing.confidence < SURE
            worded = (
                hearing if hearing.typed else replace(hearing, messages=read_line(hearing.text, self._trainee.grammar))
            )
            self._enter(replace(worded, source=TRAINEE), turn[1])
            brief.line = len(self._incident.state.lines)
            faults = report_faults(worded, brief, self._key.policy)
            verdict = f"{'Your' if faults else 'That'} report {verdict_on(faults)}."
            if hearing.typed or not faults or not (unclear or first_try):
                break
            self._radio(Reply(COMMAND, f"{brief.unit}, say again"))
        return verdict


def _was_not_made_out(hearing: Hearing, order: Intent) -> bool:
    """Spoken words that came to nothing, or that the recogniser doubts. An order that is plain needs no second try."""
    if hearing.typed:
        return False
    about_all = order.asks_everyone or order.completes or order.may_complete or order.clears_the_channel
    is_plain = about_all or order.asks_for_a_repeat or order.has("mayday", "rit", "copy", "everyone", "dispatch")
    unsure_whom = bool(hearing.rivals) or (hearing.message.doubt and not order.units and order.asks_for_par)
    came_to_nothing = not (order.units or order.asks_for_par or order.cues or order.acts.likely or order.spots)
    return not is_plain and bool(unsure_whom or came_to_nothing)


def _as_command(hearing: Hearing, orders: list[Intent], caller: str | None, closes: bool, again: list[str]) -> Messages:
    """The trainee is known to be command, so nothing that they say is a crew's report or a crew's trouble."""
    if closes:
        return (m.ParComplete(voice=Voice.COMMAND),)
    own: list[m.Message] = [m.Hail(unit=caller)] if caller and any(o.acknowledges(caller) for o in orders) else []
    for order in orders:
        if order.asks_everyone:
            own.append(m.ParRequest(everyone=True))
        elif order.asks_for_par:
            own += [m.Hail(unit=name) if name in again else m.ParRequest(unit=name) for name in order.units]
    own += [said for said in hearing.messages if isinstance(said, _COMMANDS_OWN)]
    return tuple(replace(said, voice=Voice.COMMAND, doubt=None) for said in own) or (m.Other(voice=Voice.COMMAND),)
