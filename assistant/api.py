"""The public Python API."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from assistant.hearing.engine import EngineChoice
from assistant.incident.effects import rebuild
from assistant.incident.summary import summarise
from assistant.journal.journal import read_entries
from assistant.policies import load_policy
from assistant.recordings.collection import Selection, collect
from assistant.replaying import Replay, hear_files
from assistant.roster.load import load_roster
from assistant.roster.model import Roster

StrPath = str | Path


def hear(
    file: StrPath, *, roster: StrPath | None = None, engine: str = "moonshine", model: StrPath | None = None
) -> list[dict[str, Any]]:
    """What each transmission in a recording says: the rows of `radiopar hear --json`. Raises InputError."""
    choice = EngineChoice(engine, Path(model) if model else None)
    return [hearing.to_json() for hearing in hear_files([file], load_roster(roster) if roster else Roster(), choice)]


def replay(
    inputs: StrPath | Iterable[StrPath],
    *,
    roster: StrPath | None = None,
    policy: StrPath = "standard",
    incident: StrPath | None = None,
    engine: str = "moonshine",
    model: StrPath | None = None,
) -> dict[str, Any]:
    """Run recordings, a folder or a transcript as one incident: `radiopar replay --json`. Raises InputError."""
    paths = [Path(inputs)] if isinstance(inputs, str | Path) else list(map(Path, inputs))
    units, rules = load_roster(roster) if roster else Roster(), load_policy(policy)
    choice = EngineChoice(engine, Path(model) if model else None)
    return Replay(collect(paths, Selection()), units, rules, choice, Path(incident) if incident else None).run()


def status(incident: StrPath) -> dict[str, Any]:
    """The state of a stored or running incident: `radiopar status --json`. Raises InputError."""
    return summarise(rebuild(read_entries(Path(incident))))
