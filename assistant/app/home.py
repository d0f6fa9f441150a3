"""The user's own folder: what the app remembers, and its incidents."""

import json
import re
import threading
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from assistant.errors import InputError
from assistant.feeds.address import Address, is_a_feed, parse
from assistant.incident.policy import Policy
from assistant.journal.about import About, read_about
from assistant.journal.journal import journal_path
from assistant.policies import BUILT_IN, load_policy
from assistant.roster.load import refuse_clashes
from assistant.roster.model import MAX_UNITS, Roster, Unit
from assistant.textfile import read_text, replace_text

DEFAULT_HOME = Path.home() / "radiopar"
OWN_POLICY = "policy.toml"
_VERSION = 1


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    version: Literal[1] = 1
    set_up: bool = False
    input: str | None = Field(default=None, max_length=300)
    output: str | None = Field(default=None, max_length=300)
    """The names of sound devices. None is the system's default. The input may be the URL of a feed."""
    microphone: str | None = Field(default=None, max_length=300)
    """The commander's own, for spoken orders. None takes them from the radio channel."""
    policy: str = "standard"
    units: tuple[Unit, ...] = Field(default=(), max_length=MAX_UNITS)
    """The department's list, with today's staffing."""
    staffed: str | None = None
    """When that was last changed, in ISO 8601."""
    columns: dict[str, dict[str, str]] = {}
    """For each header row that had to be asked about, the meaning of each heading."""

    @property
    def address(self) -> Address | None:
        return parse(self.input) if self.input and is_a_feed(self.input) else None

    @field_validator("policy")
    @classmethod
    def _is_offered(cls, name: str) -> str:
        if name not in (*BUILT_IN, OWN_POLICY):
            raise ValueError("there is no such policy")
        return name


def first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    where = next((part for part in reversed(fault["loc"]) if isinstance(part, str)), "it")
    return f"{where}: {fault['msg'].removeprefix('Value error, ').lower()}."


class Home:
    def __init__(self, folder: Path) -> None:
        self.folder, self._file, self._lock = folder, folder / "settings.json", threading.Lock()
        self.incidents, self.drills = folder / "incidents", folder / "drills"
        self.training_record = folder / "training-record.csv"
        self.incidents.mkdir(parents=True, exist_ok=True)
        self.settings = self._read() if self._file.exists() else Settings()

    def _read(self) -> Settings:
        try:
            stored = json.loads(read_text(self._file))
            if stored["version"] > _VERSION:
                raise InputError(f"{self._file}: it is from a newer radiopar. Upgrade, or give --home another folder.")
            return Settings.model_validate(stored)
        except (ValueError, KeyError, TypeError) as error:
            cause = first_fault(error) if isinstance(error, ValidationError) else f"{error}."
            raise InputError(f"{self._file}: {cause} Correct it, or move it away to set up again.") from error

    def change(self, changes: dict[str, Any]) -> None:
        with self._lock:
            staffed = {"staffed": datetime.now().isoformat(timespec="minutes")} if "units" in changes else {}
            settings = Settings.model_validate(dict(self.settings) | staffed | changes)
            if "input" in changes and is_a_feed(settings.input):
                parse(settings.input or "")
            refuse_clashes("The list", [(f"line {at}", unit) for at, unit in enumerate(settings.units, 1)])
            replace_text(self._file, settings.model_dump_json(indent=1))
            self.settings = settings

    def keep_radios(self, used: Roster) -> None:
        """Take up the radio IDs that were tied to the department's units during an incident."""
        listed = self.department

        def with_its_radios(unit: Unit) -> Unit:
            tied = used.units[unit.unit].radio_ids if unit.unit in used.units else ()
            new = tuple(radio for radio in tied if radio not in unit.radio_ids and not listed.with_radio(radio))
            return unit.model_copy(update={"radio_ids": unit.radio_ids + new})

        if (units := tuple(map(with_its_radios, self.settings.units))) != self.settings.units:
            self.change({"units": units, "staffed": self.settings.staffed})

    @property
    def department(self) -> Roster:
        return Roster(self.settings.units)

    def policies(self) -> dict[str, str]:
        own = {OWN_POLICY: "Your department's own file"} if (self.folder / OWN_POLICY).is_file() else {}
        return {name: load_policy(name).description for name in BUILT_IN} | own

    def policy(self) -> Policy:
        return load_policy(self.folder / OWN_POLICY if self.settings.policy == OWN_POLICY else self.settings.policy)

    def new_folder(self) -> Path:
        stamp = datetime.now().strftime("%Y-%m-%d_%H-%M-%S")
        names = (stamp, *(f"{stamp}_{number}" for number in range(2, 100)))
        return next(self.incidents / name for name in names if not (self.incidents / name).exists())

    def incident(self, name: str) -> Path:
        if not re.fullmatch(r"\w[\w .-]*", name) or not journal_path(self.incidents / name).is_file():
            raise InputError("There is no such incident.")
        return self.incidents / name

    def past(self) -> dict[str, About]:
        """The latest first."""
        folders = (folder for folder in self.incidents.iterdir() if journal_path(folder).is_file())
        return {folder.name: read_about(folder) for folder in sorted(folders, reverse=True)}
