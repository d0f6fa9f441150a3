"""An order from the commander to the assistant."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Command:
    """By voice, keyboard or board. Names are those of grammars/commands.toml."""

    name: str
    unit: str | None = None
    count: int | None = None
    location: str | None = None
    assignment: str | None = None
    supervisor: str | None = None
    source_unit: str | None = None
    member: str | None = None
    role: str | None = None
    text: str | None = None
    units: tuple[str, ...] = ()
    alert: int | None = None
    seen: int | None = None
    """The entry of the unit's status that the commander was looking at."""
