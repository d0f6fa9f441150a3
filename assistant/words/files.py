"""Read the files of grammars/, and a department's own, as plain tables."""

import os
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from assistant.bundled import bundled
from assistant.errors import InputError
from assistant.textfile import read_text

FILES = ("vocabulary", "emergencies", "reports", "remarks", "movements", "commands", "traffic")
LOCAL_GRAMMAR = "RADIOPAR_GRAMMAR"
"""Environment variable naming a department's own file of further phrases."""
TEMPLATE_TABLES = ("rules", "phrases", "cues", "commands", "traffic")
_WORD_TABLES = ("words", "abbreviations", "spellings")


@dataclass(frozen=True, eq=False)
class WordLists:
    words: dict[str, frozenset[str]]
    abbreviations: dict[str, str]
    spellings: dict[str, str]


def local_file() -> str:
    return os.environ.get(LOCAL_GRAMMAR, "")


def malformed(path: Path, fault: object) -> InputError:
    return InputError(f"{path}: {fault}. See docs/grammar.md for the format.")


@cache
def read_files(local: str) -> dict[Path, dict[str, dict[str, Any]]]:
    files, known = {}, (*TEMPLATE_TABLES, *_WORD_TABLES)
    for path in [bundled("grammars") / f"{name}.toml" for name in FILES] + ([Path(local)] if local else []):
        try:
            files[path] = tomllib.loads(read_text(path))
        except ValueError as error:
            raise malformed(path, error) from error
        for table, entries in files[path].items():
            if not isinstance(entries, dict) or table not in known:
                raise malformed(path, f"[{table}] is not one of {', '.join(known)}")
    return files


def word_lists() -> WordLists:
    return _word_lists(local_file())


@cache
def _word_lists(local: str) -> WordLists:
    lists = WordLists({}, {}, {})
    for tables in read_files(local).values():
        for name, words in tables.get("words", {}).items():
            text = " ".join(map(str, words)) if isinstance(words, list) else str(words)
            lists.words[name] = lists.words.get(name, frozenset()) | frozenset(text.split())
        for table, known in (("abbreviations", lists.abbreviations), ("spellings", lists.spellings)):
            known.update({short: str(full).strip() for short, full in tables.get(table, {}).items()})
    return lists
