import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import assistant
from assistant.errors import InputError
from assistant.journal.journal import Journal, journal_path, read_entries
from assistant.journal.review import reviewed_entries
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
