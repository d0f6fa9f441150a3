"""A transmission that arrives after later ones. Its bad news stands, and its good news may be out of date."""

from dataclasses import replace

from assistant.incident import events as ev
from assistant.incident.state import State
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, is_bad_news, missing_in

_SLACK_SECONDS = 0.5
_GRAVE = ("missing_member", "concern", "withdraw")


def is_overtaken(state: State, hearing: Hearing) -> bool:
    heard = (entry.event.hearing.start for entry in state.traffic if isinstance(entry.event, ev.Heard))
    return max(heard, default=0.0) > hearing.end


def as_of_now(state: State, hearing: Hearing) -> Hearing:
    def doubted(message: m.Message) -> m.Message:
        if (
            (is_bad_news(message) and not _clears_too(message))
            or message.doubt
            or _still_holds(state, message, hearing)
        ):
            return message
        return replace(message, doubt="it was spoken before things changed")

    return replace(hearing, messages=tuple(map(doubted, hearing.messages)))


def _clears_too(message: m.Message) -> bool:
    """A loss that a supervisor names stands even when the report is doubted, and the rest of it should be."""
    return isinstance(message, m.GroupReport) and not missing_in(message)


def _still_holds(state: State, message: m.Message, hearing: Hearing) -> bool:
    since = hearing.end + _SLACK_SECONDS
    company = state.companies.get(message.unit or "")
    if isinstance(message, m.Tally | m.ShortAnswer):
        grave = any(alert.at > since and (alert.urgent or alert.kind in _GRAVE) for alert in state.alerts)
        reopened = bool(state.rounds and state.rounds[-1].opened > since)
        # Live, a button that follows the words at once is acted on before they are recognised.
        doubted = company and (company.spoke_against or 0) > hearing.end - _SLACK_SECONDS > 0
        if grave or reopened or doubted or (company and company.last.at > since):
            return False
    if not is_overtaken(state, hearing):
        return True
    # Out of its place in the exchange, only what needs no context can be trusted.
    if isinstance(message, m.ParRequest):
        return message.everyone and not (state.rounds and state.rounds[-1].changed > since)
    return isinstance(message, m.Other | m.Courtesy) or (isinstance(message, m.ParReport) and bool(company))
