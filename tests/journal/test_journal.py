import json
import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import fields
from pathlib import Path

import pytest

import assistant
from assistant.errors import InputError
from assistant.incident.incident import Incident
from assistant.journal.journal import Journal, journal_path, read_entries
from assistant.journal.review import reviewed_entries
from assistant.journal.schema import STORED
from assistant.messages import kinds
from assistant.messages.hearing import Hearing
from assistant.report.writers import write_report
from tests.support import ALL_CALL, DEMO, Fireground, statuses


def test_a_journal_of_format_1_opens_whole(tmp_path):
    """format-1.sql is what that release stored. It must never be regenerated."""
    dump = Path(__file__).with_name("format-1.sql").read_text()
    with closing(sqlite3.connect(journal_path(tmp_path))) as database:
        database.executescript(dump)
    assert len(read_entries(tmp_path)) == dump.count('INSERT INTO "entries"')
    assert statuses(assistant.status(tmp_path)) == {
        "Engine 61": "accounted",
        "Engine 14": "short",
        "Ladder 7": "unsure",
        "Rescue 3": "accounted",
        "Truck 9": "unreported",
    }
    write_report(tmp_path, tmp_path / "report.html")
    assert "First recorded as" in (tmp_path / "report.html").read_text("utf-8")


def test_a_newer_or_damaged_journal_is_refused_and_left_alone(tmp_path):
    with closing(sqlite3.connect(journal_path(tmp_path))) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="newer radiopar"):
        Journal(tmp_path)
    journal_path(tmp_path).write_bytes(b"rubbish" * 200)
    with pytest.raises(InputError, match="cannot be read"):
        assistant.status(tmp_path)
    assert journal_path(tmp_path).read_bytes() == b"rubbish" * 200


@pytest.mark.skipif(os.name == "nt", reason="uses a file system layer that SQLite has only on Unix")
def test_a_folder_on_a_network_share_is_written_and_read_at_once(tmp_path, monkeypatch):
    connect = sqlite3.connect

    def over_a_share(path, uri=False, **options):
        """SQLite's dot-file layer has no shared memory, as a share has none. A share's URI would name its host."""
        target = str(path).replace("file://", "file://station") if uri else f"{path.as_uri()}?vfs=unix-dotfile"
        return connect(target, uri=True, **options)

    monkeypatch.setattr(sqlite3, "connect", over_a_share)
    folder, fire = tmp_path / "Elm St #2 (50%?)", Fireground(ALL_CALL, "Ladder 7 has PAR")
    with closing(Journal(folder)) as journal:
        journal.save(fire.incident.entries)
        assert statuses(assistant.status(folder))["Ladder 7"] == "accounted"
        assert not list(folder.glob("*-wal"))


@pytest.mark.parametrize("mode", ["WAL", "TRUNCATE"])
def test_a_folder_left_by_a_crash_in_mid_write_opens_even_where_it_cannot_be_changed(tmp_path, monkeypatch, mode):
    running, left = tmp_path / "running", tmp_path / "left"
    with closing(Journal(running)) as journal:
        journal.save(entries := Fireground(ALL_CALL, "Ladder 7 has PAR").incident.entries)
    with closing(sqlite3.connect(journal_path(running))) as database:
        database.executescript(f"PRAGMA journal_mode = {mode}; PRAGMA cache_size = 1")
        database.execute("UPDATE entries SET entry = hex(zeroblob(50000))")
        shutil.copytree(running, left)
    connect = sqlite3.connect
    monkeypatch.setattr(
        sqlite3, "connect", lambda path: connect(path.as_uri() + "?mode=ro" * (path.parent == left), uri=True)
    )
    assert read_entries(left) == entries


def test_a_crew_set_smaller_than_its_name_tags_is_stored_and_opens_again(tmp_path):
    with closing(Journal(tmp_path)) as journal:
        journal.save(Fireground("!set Engine 14 crew to 2").incident.entries)
    assert assistant.status(tmp_path)["roster"]["Engine 14"]["expected"] == 2


def test_a_replay_never_writes_over_an_incident(stored_demo):
    with pytest.raises(InputError, match="already holds an incident"):
        assistant.replay(DEMO / "incident.txt", incident=stored_demo)


def test_running_again_keeps_orders_undoings_and_acknowledgements(tmp_path):
    fire = Fireground(
        ALL_CALL,
        "static",
        "!confirm E61",
        "!confirm R3",
        "!undo",
        "Mayday, Ladder 7",
        "!ack",
        "Computer, add Truck 9 with 3",
    )
    with closing(Journal(tmp_path)) as journal:
        journal.save(fire.incident.entries)
        journal.correct(2, "more static", "reviewer")

    def rest(entries):
        return [entry for entry in entries if entry.event.type != "heard"]

    assert rest(reviewed_entries(tmp_path)) == rest(fire.incident.entries)


def test_a_journal_of_format_1_is_resumed_with_its_rows_untouched(tmp_path):
    with closing(sqlite3.connect(journal_path(tmp_path))) as database:
        database.executescript(Path(__file__).with_name("format-1.sql").read_text())
        rows = database.execute("SELECT * FROM entries").fetchall()
        with closing(Journal(tmp_path)) as journal:
            incident = Incident(journal.earlier)
            incident.hear(Hearing(900, 900, "Truck 9 has PAR", (kinds.ParReport(unit="Truck 9"),)))
            journal.save(incident.entries)
        assert database.execute("SELECT * FROM entries").fetchall()[: len(rows)] == rows
        assert database.execute("PRAGMA user_version").fetchone() == (2,)
    assert read_entries(tmp_path) == incident.entries
    old = [json.loads(row[3])["event"]["hearing"]["message"] for row in rows if row[2] == "heard"]
    new = [entry.event.hearing.to_json() for entry in incident.entries if entry.event.type == "heard"]
    keys = ("kind", "unit", "count", "missing")
    assert [[row[key] for key in keys] for row in new[:-1]] == [[message[key] for key in keys] for message in old]


def test_every_message_and_each_of_its_fields_has_a_stored_name():
    types = {kind for kind in vars(kinds).values() if isinstance(kind, type) and hasattr(kind, "kind")}
    assert {kind: {"unit", "voice", "doubt", *keys.split()} for kind, keys in STORED.values()} == {
        kind: {field.name for field in fields(kind)} for kind in types
    }


def test_running_again_keeps_a_timers_alert_from_after_the_last_transmission(tmp_path):
    fire = Fireground(ALL_CALL, "static", 200)
    with closing(Journal(tmp_path)) as journal:
        journal.save(fire.incident.entries)
        journal.correct(2, "more static", "reviewer")
    alerts = [entry.event.kind for entry in reviewed_entries(tmp_path) if entry.event.type == "alerted"]
    assert alerts == ["no_reply"] * 4
