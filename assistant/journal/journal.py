"""The incident folder: a SQLite journal of entries, and the audio of each transmission."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from assistant.audio.sound import Samples, write_wav
from assistant.errors import InputError
from assistant.incident.events import Entry
from assistant.journal.schema import dump_entry, load_entry

VERSION = 2
"""Kept in SQLite's user_version. docs/incident-folder.md describes the format."""
_SCHEMA = f"""
BEGIN;
CREATE TABLE entries (number INTEGER PRIMARY KEY, at REAL NOT NULL, type TEXT NOT NULL, entry TEXT NOT NULL);
CREATE TABLE corrections (line INTEGER NOT NULL, text TEXT NOT NULL, reviewer TEXT NOT NULL, made TEXT NOT NULL);
PRAGMA user_version = {VERSION};
COMMIT;
"""


@dataclass(frozen=True)
class Correction:
    line: int
    text: str
    reviewer: str
    made: str


def journal_path(folder: Path) -> Path:
    return folder / "journal.sqlite"


def audio_path(folder: Path, line: int) -> Path:
    """Transmissions are numbered from 1 in the order they were heard."""
    return folder / "audio" / f"{line:06}.wav"


def _check_version(database: sqlite3.Connection, folder: Path) -> int:
    version = int(database.execute("PRAGMA user_version").fetchone()[0])
    if version > VERSION:
        raise InputError(f"{folder}: its journal is of format {version}, from a newer radiopar. Upgrade to open it.")
    return version


def _select(path: Path, folder: Path, sql: str) -> list[tuple]:
    # By its plain path: SQLite refuses the URI of a network share, and must be free to undo a write that a crash cut.
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA query_only = ON")
        return database.execute(sql).fetchall() if _check_version(database, folder) else []


def _query(folder: Path, sql: str) -> list[tuple]:
    path = journal_path(folder)
    if not path.is_file():
        raise InputError(f"{folder}: no incident is stored here. Give the folder that --incident named.")
    try:
        try:
            return _select(path, folder, sql)
        except sqlite3.OperationalError:
            # What a crash left cannot be put right on read-only media or a share, but a copy can.
            with tempfile.TemporaryDirectory() as copy:
                for part in folder.glob(f"{path.name}*"):
                    shutil.copyfile(part, Path(copy, part.name))
                return _select(journal_path(Path(copy)), folder, sql)
    except sqlite3.Error as error:
        raise InputError(
            f"{path}: the journal cannot be read ({error}). Keep the folder, and use a copy of it if you have one."
        ) from error


def _entries(folder: Path) -> list[Entry]:
    try:
        return [load_entry(row[0]) for row in _query(folder, "SELECT entry FROM entries ORDER BY number")]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{journal_path(folder)}: an entry is damaged ({type(error).__name__}). Use a copy if you have one."
        ) from error


def read_entries(folder: Path) -> list[Entry]:
    """Safe while another process is writing."""
    if not (entries := _entries(folder)):
        raise InputError(f"{folder}: the incident has not started yet.")
    return entries


def read_corrections(folder: Path) -> list[Correction]:
    return [
        Correction(*row) for row in _query(folder, "SELECT line, text, reviewer, made FROM corrections ORDER BY rowid")
    ]


class Journal:
    """The one writer of a folder. Whatever `save` has returned from is on the disk."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._made = [path for path in (folder, *folder.parents) if not path.exists()]
        self._lock = FileLock(folder / "writer.lock", timeout=0, thread_local=False)
        try:
            (folder / "audio").mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
            self._database = sqlite3.connect(journal_path(folder), check_same_thread=False)
            fresh = not _check_version(self._database, folder)
            # Not WAL, which needs memory shared with every reader and so fails on a network share.
            self._database.execute("PRAGMA journal_mode = TRUNCATE")
            self._database.execute("PRAGMA synchronous = FULL")
            if fresh:
                self._database.executescript(_SCHEMA)
        except Timeout as error:
            raise InputError(
                f"{folder}: another radiopar is writing this incident. Stop it, or use `radiopar status` to look."
            ) from error
        except (OSError, sqlite3.Error, NotImplementedError) as error:
            raise InputError(
                f"{folder}: the incident cannot be stored here ({error}). Choose another folder."
            ) from error
        self.earlier = _entries(folder)
        self._saved = len(self.earlier)

    def save(self, entries: Sequence[Entry]) -> None:
        """Write those of the entries that are new. After an OSError, calling again catches up."""
        rows = [(entry.number, entry.at, entry.event.type, dump_entry(entry)) for entry in entries[self._saved :]]
        if rows:
            self._write(
                "INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?)", rows, upgrades=self._saved == len(self.earlier)
            )
            self._saved += len(rows)

    def save_audio(self, line: int, samples: Samples) -> None:
        path = audio_path(self.folder, line)
        try:
            with path.open("wb") as file:
                write_wav(file, [samples])
                file.flush()
                os.fsync(file.fileno())
        except OSError:
            path.unlink(missing_ok=True)
            raise

    def correct(self, line: int, text: str, reviewer: str) -> None:
        made = datetime.now().astimezone().isoformat(timespec="seconds")
        self._write("INSERT INTO corrections VALUES (?, ?, ?, ?)", [(line, text, reviewer, made)])

    def _write(self, sql: str, rows: Sequence[tuple], upgrades: bool = False) -> None:
        try:
            with self._database:
                self._database.executemany(sql, rows)
                if upgrades:
                    self._database.execute(f"PRAGMA user_version = {VERSION}")
        except sqlite3.Error as error:
            raise OSError(str(error)) from error

    def close(self) -> None:
        # This leaves one plain file. A reader or a full disk may prevent it, which is harmless.
        with suppress(sqlite3.Error):
            self._database.execute("PRAGMA journal_mode = DELETE")
        self._database.close()
        self._lock.release()
        if self._made and not self._saved:
            self._remove_unused()

    def _remove_unused(self) -> None:
        """A start that failed leaves no empty incident behind."""
        with suppress(OSError):
            for path in (journal_path(self.folder), Path(self._lock.lock_file)):
                path.unlink(missing_ok=True)
            for path in (self.folder / "audio", *self._made):
                path.rmdir()
