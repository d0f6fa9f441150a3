"""The roster: units, their crews and their passports."""

import re
from collections.abc import Iterable
from itertools import combinations
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator, model_validator

from assistant.roster.callsign import CallSign, Key, key_of, sound_alike, spell_out, words_of
from assistant.roster.radio_ids import owner_of

MAX_UNITS, MAX_CREW = 500, 99
FROM_A_FILE = "from a file"
"""The validation context of a unit that a user wrote down."""
ROLES = {
    "chief": "chief|bc|dc|battalion chief|deputy chief",
    "officer": "officer|captain|capt|cpt|lieutenant|lt",
    "safety": "safety|safety officer",
    "driver": "driver|engineer|operator|chauffeur",
    "junior": "junior|explorer",
    "ems": "ems|ems only",
    "firefighter": "firefighter|ff",
}
_MEDICAL = {"e": "EMT", "emt": "EMT", "p": "paramedic", "paramedic": "paramedic", "medic": "paramedic"}


def _split(value: Any) -> Any:
    items = value if isinstance(value, list | tuple) else str(value).split("|")
    cleaned = (" ".join(str(item).split()) if isinstance(item, str | int) else item for item in items)
    return [item for item in cleaned if item != ""]


def _whole(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it must be a whole number")
    return re.sub(r"[.,]0{1,2}$", "", value.strip().lstrip("'")) if isinstance(value, str) else value


Count = Annotated[int, BeforeValidator(_whole)]
Text = Annotated[str, Field(max_length=80)]


class Member(BaseModel):
    """One name tag. As text: `Capt J. Ortiz *P`, or `Lee (driver, EMT, outside)`."""

    model_config = ConfigDict(frozen=True)

    name: Annotated[Text, Field(min_length=1)]
    role: str = "firefighter"
    medical: str | None = None
    outside: bool = False

    @model_validator(mode="before")
    @classmethod
    def _read_tag(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        notes = re.findall(r"\*\s*([EePp])\b", value)
        notes += [note.strip() for group in re.findall(r"\((.*?)\)", value) for note in re.split("[,;/]", group)]
        name = " ".join(re.sub(r"\*\s*[EePp]\b|\(.*?\)", " ", value).split())
        if titled := re.fullmatch(rf"({'|'.join(ROLES.values())})\.? (.+)", name, re.IGNORECASE):
            notes, name = [titled[1], *notes], titled[2]
        tag: dict[str, Any] = {"name": name}
        for note in map(str.lower, notes):
            if role := next((role for role, titles in ROLES.items() if note in titles.split("|")), None):
                tag["role"] = role
            tag |= {"medical": _MEDICAL[note]} if note in _MEDICAL else {"outside": True} if note == "outside" else {}
        return tag


class Unit(BaseModel):
    """A company. `crew` is None only for one that arrived without giving its staffing."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True, str_strip_whitespace=True)

    unit: Text
    crew: Annotated[Count, Field(ge=1, le=MAX_CREW)] | None
    outside: Annotated[Count, Field(ge=0)] = 0
    location: Text | None = None
    assignment: Text | None = None
    supervisor: Text | None = None
    members: Annotated[tuple[Member, ...], BeforeValidator(_split)] = ()
    aliases: Annotated[tuple[Text, ...], BeforeValidator(_split)] = ()
    radio_ids: Annotated[tuple[Text, ...], BeforeValidator(_split)] = ()
    agency: Text | None = None
    branch: Text | None = None
    """The branch that the unit's supervisor reports to."""

    @field_validator("unit")
    @classmethod
    def _spell_out(cls, name: str) -> str:
        if not words_of(name):
            raise ValueError("a call sign needs a word or a number")
        return spell_out(name)

    @model_validator(mode="before")
    @classmethod
    def _count_outside_tags(cls, row: Any) -> Any:
        if isinstance(row, dict) and "outside" not in row:
            return row | {"outside": sum(Member.model_validate(tag).outside for tag in _split(row.get("members", ())))}
        return row

    @model_validator(mode="after")
    def _check_counts(self, info: ValidationInfo) -> Self:
        if self.crew is not None and self.outside > self.crew:
            raise ValueError(f"outside ({self.outside}) is more than crew ({self.crew})")
        # During an incident a crew may shrink before anyone knows whose tag to take off.
        if info.context == FROM_A_FILE and self.crew is not None and len(self.members) > self.crew:
            raise ValueError(f"members names {len(self.members)} people, but crew is {self.crew}")
        return self


class Roster:
    """The units at an incident, and the exact lookup of what they are called."""

    def __init__(self, units: Iterable[Unit] = ()) -> None:
        self.units = {unit.unit: unit for unit in units}
        self.call_signs = {name: CallSign.of(name) for name in self.units}
        self._by_key = {
            key_of(words_of(said)): name for name, unit in self.units.items() for said in (*unit.aliases, name)
        }

    def matching(self, key: Key) -> list[str]:
        """Units that go by this call sign. A town left unsaid may leave several."""
        if key in self._by_key:
            return [self._by_key[key]]
        if len(key) == 1 and key[0].isdigit():
            return [name for name, sign in self.call_signs.items() if sign.number == int(key[0]) and not sign.part]
        return [
            name
            for name, sign in self.call_signs.items()
            if sign.town and key in (key_of(words_of(name))[-len(key) :], (*sign.town, str(sign.number)))
        ]

    def with_member(self, name: str) -> list[str]:
        """The units that carry someone of this name."""
        return [unit.unit for unit in self.units.values() if any(member.name == name for member in unit.members)]

    def with_radio(self, radio_id: str) -> str | None:
        return owner_of(radio_id, ((radio, name) for name, unit in self.units.items() for radio in unit.radio_ids))

    def sound_alikes(self) -> list[tuple[str, str]]:
        groups: dict[Key, list[str]] = {}
        for name, sign in self.call_signs.items():
            groups.setdefault((*sign.town, *sign.type), []).append(name)
        return [pair for names in groups.values() for pair in combinations(names, 2) if sound_alike(*pair)]
