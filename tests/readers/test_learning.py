import json

import pytest

from assistant.errors import InputError
from assistant.readers.lines import read_lines
from assistant.readers.reader import built_in_folder, load_readers
from assistant.readers.training import train
from tests.support import radiopar

CODE = "Engine 9 to command, we have a signal thirteen on the porch"


def test_the_shipped_readers_are_what_the_lines_give():
    trained, shipped = train(read_lines(sorted(built_in_folder().glob("*.txt")))), load_readers()
    assert trained.ordinary == shipped.ordinary
    for ours, theirs in ((trained.trouble, shipped.trouble), (trained.qualified, shipped.qualified)):
        assert max(abs(ours.get(name, 0) - theirs.get(name, 0)) for name in ours.keys() | theirs.keys()) < 0.012


def test_a_department_teaches_it_a_phrase_and_sees_which_words_weighed(tmp_path, monkeypatch):
    def heard():
        return json.loads(radiopar("hear", "log.txt", "--json", cwd=tmp_path).stdout)

    (tmp_path / "log.txt").write_text(f"00:01 {CODE}")
    lines = "[Trouble]\r\nLadder 2, signal thirteen\r\nwe have a signal thirteen upstairs\r\n"
    (tmp_path / "ours.txt").write_text(lines, encoding="utf-16")
    assert heard()["kind"] != "concern"
    assert radiopar("learn", "ours.txt", "--out", "ours.json.gz", cwd=tmp_path).returncode == 0
    monkeypatch.setenv("RADIOPAR_READERS", "ours.json.gz")
    taught = heard()
    assert (taught["kind"], taught["weighed"][0]) == ("concern", "signal")


@pytest.mark.parametrize(
    ("text", "error"), [("help me", "line 1.*no heading"), ("[danger]\nhelp", "not one of"), ("[trouble]", "no lines")]
)
def test_bad_lines_are_named(tmp_path, text, error):
    (tmp_path / "ours.txt").write_text(text)
    with pytest.raises(InputError, match=error):
        read_lines([tmp_path / "ours.txt"])
