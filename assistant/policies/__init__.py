"""The built-in policies, and a department's own file on top of one."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from rapidfuzz import process

from assistant.errors import InputError
from assistant.incident.policy import Policy
from assistant.textfile import read_text

BUILT_IN = ("standard", "full-report", "timed", "supervisor", "roll-call", "has-par")
_FOLDER = Path(__file__).parent


def load_policy(name: str | Path = "standard") -> Policy:
    """A built-in name, or the path of a TOML file."""
    if str(name).lower() not in BUILT_IN and not Path(name).is_file():
        raise InputError(f"The policy '{name}' is neither a file nor one of: {', '.join(BUILT_IN)}.")
    try:
        return Policy.model_validate(_settings(str(name)) | {"name": Path(name).stem.lower()})
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(map(str, fault["loc"]))
        if fault["type"] == "extra_forbidden":
            nearest = process.extract(key, list(Policy.model_fields), limit=1)[0][0]
            raise InputError(f"{name}: there is no setting '{key}'. Did you mean '{nearest}'?") from error
        raise InputError(
            f"{name}: {key} is {fault['input']!r}: {fault['msg'].lower()}. See `radiopar policy`."
        ) from error


def _settings(name: str) -> dict[str, Any]:
    path = _FOLDER / f"{name.lower()}.toml" if name.lower() in BUILT_IN else Path(name)
    try:
        own = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}. Correct the syntax there.") from error
    if name.lower() == "standard":
        return own
    base = str(own.pop("extends", "standard")).strip().lower()
    if base not in BUILT_IN:
        raise InputError(f"{path}: extends is {base!r}. Choose one of: {', '.join(BUILT_IN)}.")
    inherited = _settings(base)
    if isinstance(crews := own.get("minimum_crew"), dict):
        own["minimum_crew"] = inherited["minimum_crew"] | {kind.lower(): least for kind, least in crews.items()}
    return inherited | own


def policy_toml(policy: Policy) -> str:
    """Every setting with its explanation, ready to save and edit."""
    lines = [f"extends = {json.dumps(policy.name if policy.name in BUILT_IN else 'standard')}"]
    for line in read_text(_FOLDER / "standard.toml").splitlines():
        if setting := re.fullmatch(r"(\w+) = .*?(?: +(# .*))?", line):
            line = f"{f'{setting[1]} = {json.dumps(getattr(policy, setting[1]))}':<33} {setting[2] or ''}".rstrip()
        lines.append(line)
    return "\n".join([*lines, *(f"{json.dumps(kind)} = {least}" for kind, least in policy.minimum_crew.items()), ""])
