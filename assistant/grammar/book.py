"""The grammar's templates, checked and parsed."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from assistant.errors import InputError
from assistant.grammar import template
from assistant.grammar.template import Node
from assistant.words.files import TEMPLATE_TABLES, local_file, malformed, read_files, word_lists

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


@dataclass(frozen=True, eq=False)
class Book:
    rules: dict[str, Node]
    phrases: dict[str, list[Node]]
    cues: dict[str, list[Node]]
    commands: dict[str, list[Node]]
    traffic: dict[str, list[Node]]
    words: dict[str, frozenset[str]]


def load_book() -> Book:
    return _load(local_file())


@cache
def _load(local: str) -> Book:
    tables: dict[str, dict[str, list[Node]]] = {name: defaultdict(list) for name in TEMPLATE_TABLES}
    for path, data in read_files(local).items():
        try:
            _merge(data, tables, known_keys_only=path == Path(local))
        except ValueError as error:
            raise malformed(path, error) from error
    used = {
        name for table in tables.values() for nodes in table.values() for n in nodes for name in template.references(n)
    }
    if undefined := used - set(tables["rules"]) - set(ROSTER_RULES):
        raise InputError(f"{local}: no rule is named {', '.join(sorted(undefined))}. Add it to [rules].")
    rules = {name: template.choice(nodes) for name, nodes in tables["rules"].items()}
    if local:
        for table in ("phrases", "cues"):
            _refuse_empty_phrases(local, tables[table], rules | dict.fromkeys(ROSTER_RULES, template.Choice(())))
    return Book(
        rules=rules,
        phrases=dict(tables["phrases"]),
        commands=dict(tables["commands"]),
        traffic=dict(tables["traffic"]),
        cues=dict(tables["cues"]),
        words=word_lists().words,
    )


def _refuse_empty_phrases(path: str, phrases: dict[str, list[Node]], rules: dict[str, Node]) -> None:
    for key, nodes in phrases.items():
        try:
            if any(words is None for words, _ in template.predict((template.choice(nodes),), rules)):
                raise InputError(f"{path}: a phrase of '{key}' can match no words at all. Make part of it required.")
        except RecursionError as error:
            raise InputError(f"{path}: a rule that '{key}' uses includes itself. Write it out instead.") from error


def _merge(data: dict[str, dict[str, Any]], tables: dict[str, dict[str, list[Node]]], known_keys_only: bool) -> None:
    for table in tables.keys() & data.keys():
        for key, value in data[table].items():
            if known_keys_only and table != "rules" and key not in tables[table]:
                raise ValueError(f"[{table}] has no meaning named '{key}'; choose from {', '.join(tables[table])}")
            tables[table][key] += [_parse(key, text) for text in (value if isinstance(value, list) else [value])]


def _parse(key: str, text: object) -> Node:
    try:
        return template.parse(str(text))
    except ValueError as error:
        raise ValueError(f"in {key} = '{text}', {error}") from error
