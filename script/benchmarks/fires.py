"""Score whole typed incidents: python -m script.benchmarks.fires tests/incident/fires/*.toml"""

import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import assistant

MOST_WORDS = 250


def cases_in(path: Path) -> list[dict[str, Any]]:
    return list(tomllib.loads(path.read_text("utf-8"))["case"])


def replay(case: dict[str, Any]) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        (roster := Path(folder, "roster.csv")).write_text(case["roster"], "utf-8")
        (traffic := Path(folder, "traffic.txt")).write_text(case["traffic"], "utf-8")
        return assistant.replay(traffic, roster=roster)


def words_spoken(result: dict[str, Any]) -> int:
    return sum(len(said["text"].split()) for said in result["announcements"])


def faults(case: dict[str, Any], result: dict[str, Any]) -> Iterator[str]:
    rounds = [held["units"] for held in result["rounds"] if len(held["units"]) > 2]
    if len(rounds) != len(case["history"]):
        yield f"{len(rounds)} rounds, not {len(case['history'])}"
    for number, (wanted, units) in enumerate(zip(case["history"], rounds, strict=False), 1):
        cleared = {name for name, unit in units.items() if unit["status"] == "accounted"}
        yield from (f"PAR {number}: {name} was cleared" for name in wanted.get("not_accounted", ()) if name in cleared)
        yield from (f"PAR {number}: {name} was not credited" for name in wanted["accounted"] if name not in cleared)
        yield from (f"{name} was chased" for name in case.get("never_chased", ()) if name in set(units) - cleared)
    if (commanders := [held["unit"] for held in result["roles"] if held["role"] == "Command"]) != case["command"]:
        yield f"command was held by {commanders}"
    inside = [name for name, unit in result["roster"].items() if unit["entered"] is not None]
    if set(inside) != set(case["inside_at_end"]):
        yield f"{inside} were inside at the end"
    if (maydays := sum(alert["kind"] == "mayday" for alert in result["alerts"])) != case["maydays"]:
        yield f"{maydays} maydays, not {case['maydays']}"
    if words_spoken(result) > MOST_WORDS:
        yield f"{words_spoken(result)} words were spoken"


if __name__ == "__main__":
    for incident in (case for name in sys.argv[1:] for case in cases_in(Path(name))):
        outcome = replay(incident)
        print(f"{incident['name']}: {words_spoken(outcome)} words.", *faults(incident, outcome), sep="\n  ")
