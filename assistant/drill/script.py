"""A drill as it is written: who says what, and the right answers."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from assistant.errors import InputError
from assistant.incident.events import Status
from assistant.incident.policy import Policy
from assistant.roster.model import Roster, Unit
from assistant.textfile import read_text

ProblemKind = Literal["silent", "short", "sound_alike", "double", "mayday", "collapse"]


class Difficulty(StrEnum):
    EASY = "easy"
    NORMAL = "normal"
    HARD = "hard"


@dataclass(frozen=True)
class Line:
    speaker: str
    text: str
    wait: float | None = None
    """Seconds of quiet before it; None leaves that to chance."""
    over: bool = False
    """Keyed on top of the line before."""
    recording: Path | None = None
    problem: ProblemKind | None = None


class Problem(BaseModel):
    kind: ProblemKind
    unit: str | None = None
    at: float = 0.0
    say: str | None = None
    """The words that a simulated company uses to raise it."""


@dataclass
class Script:
    title: str
    roster: Roster
    policy: Policy
    seed: int
    difficulty: Difficulty
    lines: list[Line] = field(default_factory=list)
    units: dict[str, Status] = field(default_factory=dict)
    """The right answers for the last round."""
    replies: dict[str, str] = field(default_factory=dict)
    """What each company says when called. One that is left out stays silent."""
    problems: list[Problem] = field(default_factory=list)
    dispatch: str = ""


class TimedLine(BaseModel):
    start: float
    end: float
    speaker: str
    text: str


class Key(BaseModel):
    """answers.json. It is made from the script, never by the recogniser."""

    version: Literal[1] = 1
    title: str
    seed: int
    difficulty: Difficulty
    units: dict[str, Status]
    problems: list[Problem]
    replies: dict[str, str]
    lines: list[TimedLine]
    roster: list[Unit]
    policy: Policy
    dispatch: str = ""


def read_key(folder: Path) -> Key:
    path = folder / "answers.json"
    if not path.is_file():
        raise InputError(f"{folder}: no drill is here. Make one with `radiopar drill make`.")
    try:
        return Key.model_validate_json(read_text(path))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(
            f"{path}: {'.'.join(map(str, fault['loc']))}: {fault['msg']}. Make the drill again, or upgrade radiopar."
        ) from error
