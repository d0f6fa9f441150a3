"""An incident's name and address, kept beside its journal so that a list of incidents need not open each one."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from assistant.errors import InputError
from assistant.textfile import read_text, replace_text


class About(BaseModel):
    model_config = ConfigDict(frozen=True, str_strip_whitespace=True)

    version: Literal[1] = 1
    name: str = Field(default="", max_length=80)
    address: str = Field(default="", max_length=120)
    began: str = ""
    """In ISO 8601."""
    unfinished: bool = False
    """It was live, and nobody ended it."""

    @property
    def title(self) -> str:
        return ", ".join(filter(None, [self.name, self.address]))


def read_about(folder: Path) -> About:
    """The record matters more than its label, so a label that is absent or damaged is only blank."""
    try:
        return About.model_validate_json(read_text(folder / "about.json"))
    except (InputError, ValidationError):
        return About()


def write_about(folder: Path, about: About) -> None:
    replace_text(folder / "about.json", about.model_dump_json(indent=1))
