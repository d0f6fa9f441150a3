from contextlib import closing
from itertools import dropwhile

import pytest

from assistant.drill.marking import Marker
from assistant.drill.records import Mode, new_run
from assistant.drill.run import Exercise
from assistant.drill.studio import write_drill
from assistant.journal.journal import Journal, read_entries
from script.benchmarks.trainees import MuteStudio, Scripted


@pytest.fixture
def play(tmp_path):
    """Lines are parted by bars. Returns the score, the marks that cost points, and what the companies answered."""

    def run(script, lines, mode=Mode.COMMAND):
        key = write_drill(script, tmp_path, MuteStudio)
        place, record = new_run(tmp_path, mode, "A", key.title)
        with closing(Journal(place)) as journal:
            trainee = Scripted(key, {}, lambda _: iter(lines.split("|")))
            Exercise(key, journal, trainee, record, False, MuteStudio).hold(tmp_path)
        entries = read_entries(place)
        result, heard = (
            Marker(entries, record, key).result(),
            [e.event.hearing for e in entries if e.event.type == "heard"],
        )
        heard = dropwhile(lambda hearing: hearing.source != "trainee", heard)
        radio = [hearing.text for hearing in heard if hearing.source != "trainee"]
        return result["score"], [mark["text"] for mark in result["marks"] if mark["points"]], radio

    return run
