"""Read the grammar's data files."""

import os
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from assistant.bundled import bundled
from assistant.errors import InputError
from assistant.grammar import template
from assistant.grammar.template import Node
from assistant.textfile import read_text

FILES = ("vocabulary", "emergencies", "reports", "movements", "commands", "traffic")
ROSTER_RULES = (
    "roster_type",
    "roster_town",
    "roster_name",
    "roster_place",
    "roster_area",
    "roster_task",
    "roster_member",
    "wake",
)
LOCAL_GRAMMAR = "RADIOPAR_GRAMMAR"
"""Environment variable naming a department's own file of further phrases."""

_TEMPLATE_TABLES = ("rules", "phrases", "commands", "traffic")


@dataclass(frozen=True)
class Book:
    rules: dict[str, Node]
    phrases: dict[str, list[Node]]
    commands: dict[str, list[Node]]
    traffic: dict[str, list[Node]]
    words: dict[str, frozenset[str]]
    abbreviations: dict[str, str]
    spellings: dict[str, str]


def load_book() -> Book:
    return _load(os.environ.get(LOCAL_GRAMMAR, ""))


@cache
def _load(local: str) -> Book:
    tables: dict[str, dict[str, list[Node]]] = {name: defaultdict(list) for name in _TEMPLATE_TABLES}
    plain: dict[str, dict[str, str]] = {"words": {}, "abbreviations": {}, "spellings": {}}
    for path in [bundled("grammars") / f"{name}.toml" for name in FILES] + ([Path(local)] if local else []):
        try:
            _merge(tomllib.loads(read_text(path)), tables, plain, known_keys_only=str(path) == str(Path(local)))
        except ValueError as error:
            raise InputError(f"{path}: {error}. See docs/grammar.md for the format.") from error
    used = {
        name for table in tables.values() for nodes in table.values() for n in nodes for name in template.references(n)
    }
    if undefined := used - set(tables["rules"]) - set(ROSTER_RULES):
        raise InputError(f"{local}: no rule is named {', '.join(sorted(undefined))}. Add it to [rules].")
    rules = {name: template.choice(nodes) for name, nodes in tables["rules"].items()}
    if local:
        _refuse_empty_phrases(local, tables["phrases"], rules | dict.fromkeys(ROSTER_RULES, template.Choice(())))
    return Book(
        rules=rules,
        phrases=dict(tables["phrases"]),
        commands=dict(tables["commands"]),
        traffic=dict(tables["traffic"]),
        words={name: frozenset(text.split()) for name, text in plain["words"].items()},
        abbreviations=plain["abbreviations"],
        spellings=plain["spellings"],
    )


def _refuse_empty_phrases(path: str, phrases: dict[str, list[Node]], rules: dict[str, Node]) -> None:
    for key, nodes in phrases.items():
        try:
            if any(words is None for words, _ in template.predict((template.choice(nodes),), rules)):
                raise InputError(f"{path}: a phrase of '{key}' can match no words at all. Make part of it required.")
        except RecursionError as error:
            raise InputError(f"{path}: a rule that '{key}' uses includes itself. Write it out instead.") from error


def _merge(
    data: dict[str, object],
    tables: dict[str, dict[str, list[Node]]],
    plain: dict[str, dict[str, str]],
    known_keys_only: bool,
) -> None:
    for table, entries in data.items():
        if not isinstance(entries, dict) or table not in (*tables, *plain):
            raise ValueError(f"[{table}] is not one of {', '.join((*tables, *plain))}")
        for key, value in entries.items():
            if table in plain:
                before = plain[table].get(key, "") if table == "words" else ""
                plain[table][key] = f"{before} {value}".strip()
            elif known_keys_only and table != "rules" and key not in tables[table]:
                raise ValueError(f"[{table}] has no meaning named '{key}'; choose from {', '.join(tables[table])}")
            else:
                tables[table][key] += [_parse(key, text) for text in (value if isinstance(value, list) else [value])]


def _parse(key: str, text: object) -> Node:
    try:
        return template.parse(str(text))
    except ValueError as error:
        raise ValueError(f"in {key} = '{text}', {error}") from error
