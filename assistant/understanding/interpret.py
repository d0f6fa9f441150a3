"""From words to messages. Typed and recognised words both come this way."""

from dataclasses import replace

from assistant.grammar.lexicon import Grammar
from assistant.messages import kinds as m
from assistant.messages.hearing import Messages, missing_in, only_bad_news, reports_a_loss
from assistant.messages.kinds import Voice
from assistant.understanding.clearing import mayday_cleared
from assistant.understanding.emergencies import emergencies
from assistant.understanding.line import COURTESIES, Line
from assistant.understanding.movements import milestones, movements
from assistant.understanding.names import fields_of, qualified_name
from assistant.understanding.orders import read_order
from assistant.understanding.parties import Parties, parties_of
from assistant.understanding.reports import reports
from assistant.understanding.requests import completion, request, still_owed
from assistant.understanding.rescue import air, rescue_step
from assistant.understanding.roles import appointments
from assistant.understanding.second_hand import doubts_in_talk
from assistant.understanding.trouble import concern
from assistant.words.text import Utterance

_STAFFING = (m.EnRoute, m.OnScene, m.Entering)
"""With these, "PAR 4" tells the size of the crew and is no answer to a roll call."""


def interpret(utterance: Utterance, grammar: Grammar) -> Messages:
    if utterance.words[: len(grammar.wake)] != grammar.wake:
        return _traffic(utterance, grammar)
    order = read_order(utterance, len(grammar.wake), grammar)
    # "Computer room ceiling collapsed" is no order.
    news = () if order.command else only_bad_news(_traffic(utterance, grammar))
    return news or (order,)


def _traffic(utterance: Utterance, grammar: Grammar) -> Messages:
    line = Line(utterance, grammar)
    parties = parties_of(line)
    alarms = emergencies(parties, line)
    distress = [alarm for alarm in alarms if isinstance(alarm, m.Distress)]
    moved = movements(parties, line)
    roll_call = _roll_call(parties, line, next((said for said in moved if said.unit == parties.unit), None))
    appointed = appointments(parties, line)
    if appointed or any(isinstance(said, m.Tally) for said in roll_call):
        moved = [said for said in moved if not isinstance(said, m.AtWork)]
    occurrences = [alarm for alarm in alarms if not isinstance(alarm, m.Distress)]
    calls_one = any(isinstance(call, m.Mayday) and not call.secondhand for call in distress)
    cleared = None if calls_one else mayday_cleared(parties, line)
    already_raised = distress or cleared or any(reports_a_loss(said) for said in roll_call)
    businesslike = bool(appointed) or any(isinstance(said, m.ParRequest) for said in roll_call)
    worry = None if already_raised else concern(utterance, parties, line, businesslike)
    if worry or distress:
        why = "it is part of a distress call" if distress else "it speaks of someone in trouble"
        roll_call = [_withheld(said, why) for said in roll_call if not isinstance(said, m.Retraction)]
    firm = [said for said in roll_call if not isinstance(said, m.Retraction | m.ShortAnswer)]
    slight = [said for said in roll_call if said not in firm]
    messages = [*distress, *firm, cleared, *occurrences, worry, *moved, *appointed, *milestones(parties, line)]
    said = tuple(filter(None, [*messages, *slight])) or (_small_talk(parties, line),)
    doubts = [] if any(map(_settles_a_crew, said)) else doubts_in_talk(line)
    return *said, *doubts, *filter(None, [rescue_step(parties, line), air(parties, line)])


def _settles_a_crew(message: m.Message) -> bool:
    """A doubtful read-back changes nothing, since it may only echo the crew."""
    if isinstance(message, m.ReadBack) and message.doubt and not message.missing:
        return False
    return isinstance(message, m.Tally | m.NoPar | m.Retraction | m.Concern | m.Distress)


def _withheld(message: m.Message, why: str) -> m.Message:
    answers = isinstance(message, m.Tally | m.ShortAnswer) and not missing_in(message)
    return replace(message, doubt=message.doubt or why) if answers else message


def _roll_call(parties: Parties, line: Line, moved: m.Message | None) -> list[m.Message]:
    answers = reports(parties, line)
    if not any(map(reports_a_loss, answers)):
        on_an_errand = isinstance(moved, m.EnRoute) and line.cues("an_errand")
        if isinstance(moved, _STAFFING) and not (moved.doubt or on_an_errand or _only_says_where(parties)):
            return []
        if called := completion(parties, line) or request(parties, line):
            # "Rescue 3 from command, PAR of two" may ask or repeat, and is taken as both.
            repeated = [said for said in answers if isinstance(said, m.ReadBack) and said.count is not None]
            return [*repeated, called, *still_owed(called, line)]
    # "Engine 4 out with 3" is an exit, and "Engine 4, Division 2" an assignment.
    counted_elsewhere = isinstance(moved, m.Movement) and not isinstance(moved, m.Assignment | m.AtWork)
    counted_elsewhere &= not (isinstance(moved, m.Entering) and _only_says_where(parties))
    return [said for said in answers if not (counted_elsewhere and isinstance(said, m.ShortAnswer))]


def _only_says_where(parties: Parties) -> bool:
    """ "We're inside, PAR 4" answers a roll call. "Going inside, PAR 4" does not."""
    moves = [phrase for phrase in parties.body if phrase.tag in ("entering", "en_route", "on_scene")]
    return all(phrase.words[-1] in ("inside", "interior") and not phrase.text.count("ing ") for phrase in moves)


def _small_talk(parties: Parties, line: Line) -> m.Message:
    tags, who = {phrase.tag for phrase in parties.body}, parties.fields()
    if parties.unit and tags <= COURTESIES:
        answers = "go_ahead" in tags and "calling" not in tags
        return m.Hail(**who, answers=answers, by_number=None if answers else parties.by_number, doubt=parties.doubt)
    short_names = line.lists["rigs"].union(*(sign.town for sign in line.grammar.roster.call_signs.values()))
    rigs = [phrase.text for phrase in line.phrases if phrase.text in short_names and phrase.tag != "vocative"]
    if len(rigs) == 1 and all(phrase.tag in COURTESIES or phrase.text in rigs for phrase in line.phrases):
        return m.Hail(voice=parties.voice, rig=rigs[0])
    last = line.phrases[-1] if line.phrases else None
    if last and last.tag == "unit" and last.start in line.utterance.stops and line.phrases[0].tag in ("copy", "filler"):
        # "Copy, Engine 4. Ladder 7?" goes on to the next unit.
        called = qualified_name(last, line)
        return m.Hail(unit=called.unit, voice=Voice.COMMAND, doubt=called.doubt)
    polite = tags <= COURTESIES | {"copy"}
    if parties.unit and polite and parties.voice != Voice.COMMAND and line.phrases[0].tag != "copy":
        return m.Acknowledgement(**who, doubt=parties.doubt)
    kind = m.Courtesy if polite and not (parties.unit or parties.doubt or parties.area) else m.Other
    return kind(**who, **fields_of(parties.body, line, parties.area))
