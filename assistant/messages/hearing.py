"""Messages with their evidence: what both the recogniser and a transcript hand to the incident."""

from collections.abc import Hashable
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from assistant.messages.kinds import (
    Concern,
    Defensive,
    Distress,
    GroupReport,
    Hazard,
    Message,
    NoPar,
    Other,
    Retraction,
    ShortAnswer,
    Tally,
    Withdraw,
)
from assistant.roster.radio_ids import as_decimal

Verdict = Literal["sure", "unsure", "ignored"]
Messages = tuple[Message, ...]
"""All that one transmission says, the gravest first. Never empty."""
_BOARD_FIELDS = {"unit", "count", "supervisor", "everyone", "command", "others", "role", "level", "at_apparatus"}
_BOARD_FIELDS |= {"units", "ended", "left"}


@dataclass(frozen=True)
class Hearing:
    start: float
    end: float
    text: str
    messages: Messages
    rivals: tuple[str, ...] = ()
    """Other units that a doubtful transmission may have named."""
    radio_id: str | None = None
    source: str | None = None
    typed: bool = False
    corrected_from: str | None = None
    """The words first recorded, where a reviewer has since replaced them."""
    confidence: float | None = None
    """The chance that the first message is what was said. None for typed words, alarms and other talk."""

    @property
    def message(self) -> Message:
        return self.messages[0]

    @property
    def verdict(self) -> Verdict:
        if isinstance(self.message, Other):
            return "ignored"
        return "unsure" if self.reason else "sure"

    @property
    def reason(self) -> str | None:
        if isinstance(self.message, ShortAnswer):
            return self.message.doubt or "it is a report only if it answers a question"
        return self.message.doubt or ("not accountability traffic" if isinstance(self.message, Other) else None)

    def to_json(self) -> dict[str, Any]:
        """One line of `hear --json`. Every kind has the same keys."""
        message = self.message
        row = {"file": self.source, "start": self.start, "end": self.end, "text": self.text, "verdict": self.verdict}
        blank = {"kind": None, "unit": None, "count": None, "missing": 0}
        blank |= dict.fromkeys(("location", "assignment", "supervisor"))
        weighed = [word for concern in self.messages if isinstance(concern, Concern) for word in concern.weighed]
        return (
            row
            | {name: getattr(message, name, default) for name, default in blank.items()}
            | {"reason": self.reason, "radio_id": as_decimal(self.radio_id), "confidence": self.confidence}
            | ({"weighed": weighed} if weighed else {})
        )


def unheard(why: str | None = None) -> Messages:
    return (Other(doubt=why),)


def with_doubt(messages: Messages, doubt: str | None) -> Messages:
    """Cast the doubt on everything in the transmission."""
    return tuple(replace(message, doubt=message.doubt or doubt) for message in messages)


def fields_as(message: Message, kind: type[Message]) -> dict[str, Any]:
    """The values that it has as one of this kind, to make another message from."""
    return {field.name: getattr(message, field.name) for field in fields(kind)}


def missing_in(message: Message) -> int:
    return message.missing if isinstance(message, Tally) else 0


def reports_a_loss(message: Message) -> bool:
    mentions = message.mentions if isinstance(message, GroupReport) else ()
    return bool(missing_in(message) or any(mention.missing for mention in mentions))


def is_bad_news(message: Message) -> bool:
    """It can only withhold or withdraw a clear, so it is kept where good news would be thrown out."""
    grave = Distress | Concern | Hazard | Defensive | Withdraw | NoPar | Retraction
    return isinstance(message, grave) or reports_a_loss(message)


def only_bad_news(messages: Messages) -> Messages:
    """A supervisor's report keeps its losses, and no longer clears anyone."""
    return tuple(
        replace(said, everyone=False, count=None, mentions=tuple(named for named in said.mentions if named.missing))
        if isinstance(said, GroupReport)
        else said
        for said in messages
        if is_bad_news(said)
    )


def count_in(message: Message) -> int | None:
    return message.count if isinstance(message, Tally) else None


def gist(message: Message) -> Hashable:
    """What would change the board. Locations and assignments are weighed apart."""
    if isinstance(message, Other | Concern):
        return message.kind
    if isinstance(message, Distress):
        return message.kind, message.doubt
    mentions = message.mentions if isinstance(message, GroupReport) else ()
    return (
        message.kind,
        bool(missing_in(message)),
        *(getattr(message, field.name) for field in fields(message) if field.name in _BOARD_FIELDS),
        *(replace(mention, location=None) for mention in mentions),
    )
