"""A message with its evidence: what both the recogniser and a transcript hand to the incident."""

from dataclasses import dataclass
from typing import Any, Literal

from assistant.grammar.message import Kind, Message

Verdict = Literal["sure", "unsure", "ignored"]


@dataclass(frozen=True)
class Hearing:
    start: float
    end: float
    text: str
    message: Message
    rivals: tuple[str, ...] = ()
    """Other units that a doubtful transmission may have named."""
    radio_id: str | None = None
    source: str | None = None
    typed: bool = False
    corrected_from: str | None = None
    """The words first recorded, where a reviewer has since replaced them."""

    @property
    def verdict(self) -> Verdict:
        if self.message.kind == Kind.OTHER:
            return "ignored"
        return "unsure" if self.message.doubt else "sure"

    @property
    def reason(self) -> str | None:
        return self.message.doubt or ("not accountability traffic" if self.verdict == "ignored" else None)

    def to_json(self) -> dict[str, Any]:
        """One line of `hear --json`."""
        message = self.message
        row = {"file": self.source, "start": self.start, "end": self.end, "text": self.text, "verdict": self.verdict}
        fields = ("kind", "unit", "count", "missing", "location", "assignment", "supervisor")
        return row | {name: getattr(message, name) for name in fields} | {"reason": self.reason}
