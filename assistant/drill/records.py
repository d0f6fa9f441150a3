"""What is kept of a run beside its journal, and the marks that it earns."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

TRAINEE, REPEATED = "trainee", "trainee, asked to repeat"
"""The `source` of what the trainee said, and of what the recogniser was not sure of."""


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


def new_run(drill: Path, mode: Mode | Literal["recording"], trainee: str, title: str) -> tuple[Path, Run]:
    now = datetime.now().astimezone()
    name = f"{now:%Y-%m-%d_%H-%M-%S}.{now.microsecond // 1000:03}"
    return drill / "runs" / name, Run(mode=mode, trainee=trainee, date=now.isoformat(timespec="seconds"), drill=title)


@dataclass(frozen=True)
class Mark:
    kind: str
    text: str
    rule: str
    at: float
    points: int = 0
    unit: str | None = None
    line: int | None = None
    seconds: float | None = None


FAILING = 55
"""The points for leaving someone unaccounted for. One such mark fails a drill."""
