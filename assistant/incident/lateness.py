"""A transmission that arrives after later ones. Its bad news stands, and its good news may be out of date."""

from dataclasses import replace

from assistant.incident import events as ev
from assistant.incident.state import State
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, missing_in

_SLACK_SECONDS = 0.5
_GRAVE = ("missing_member", "concern", "withdraw")


def is_overtaken(state: State, hearing: Hearing) -> bool:
    heard = (entry.event.hearing.start for entry in state.traffic if isinstance(entry.event, ev.Heard))
    return max(heard, default=0.0) > hearing.end


def as_of_now(state: State, hearing: Hearing) -> Hearing:
    def doubted(message: m.Message) -> m.Message:
        bad_news = isinstance(message, m.Alarm | m.NoPar | m.Retraction) or missing_in(message)
        if bad_news or message.doubt or _still_holds(state, message, hearing):
            return message
        return replace(message, doubt="it was spoken before things changed")

    return replace(hearing, messages=tuple(map(doubted, hearing.messages)))


def _still_holds(state: State, message: m.Message, hearing: Hearing) -> bool:
    since = hearing.end + _SLACK_SECONDS
    company = state.companies.get(message.unit or "")
    if isinstance(message, m.Tally | m.ShortAnswer):
        grave = any(alert.at > since and (alert.urgent or alert.kind in _GRAVE) for alert in state.alerts)
        reopened = bool(state.rounds and state.rounds[-1].opened > since)
        if grave or reopened or (company and company.last.at > since):
            return False
    if not is_overtaken(state, hearing):
        return True
    # Out of its place in the exchange, only what needs no context can be trusted.
    if isinstance(message, m.ParRequest):
        return message.everyone and not (state.rounds and state.rounds[-1].changed > since)
    return isinstance(message, m.Other | m.Courtesy) or (isinstance(message, m.ParReport) and bool(company))
