"""Score typed exchanges: python -m script.benchmarks.talk tests/understanding/talk/*.toml"""

import sys
import tempfile
import tomllib
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from assistant.policies import load_policy
from assistant.recordings.collection import Selection, collect
from assistant.replaying import Replay
from assistant.roster.load import load_roster

ALARMS = {"mayday", "evacuate", "emergency_traffic", "missing_member", "concern", "withdraw"}


def _typed(traffic: str, folder: Path) -> Path:
    (folder / "traffic.txt").write_text(traffic, "utf-8")
    return folder / "traffic.txt"


def score(path: Path, written: Callable[[str, Path], Path] = _typed) -> tuple[Counter[str], Counter[str], list[str]]:
    """How many cases of each kind hold, how many there are, and the names of those that clear a unit falsely."""
    book = tomllib.loads(path.read_text("utf-8"))
    held, false_clears = Counter[str](), []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "roster.csv").write_text(book["roster"], "utf-8")
        roster, policy = load_roster(Path(folder, "roster.csv")), load_policy()
        for case in book["case"]:
            traffic = collect([written(case["traffic"], Path(folder))], Selection())
            holds, falsely = _judge(case, Replay(traffic, roster, policy).run())
            held[case["kind"]] += holds and not falsely
            false_clears += [case["name"]] * falsely
    return held, Counter(case["kind"] for case in book["case"]), false_clears


def _judge(case: dict[str, Any], result: dict[str, Any]) -> tuple[bool, bool]:
    units = result["rounds"][-1]["units"] if result["rounds"] else {}
    cleared, wanted = (
        {name for name, unit in units.items() if unit["status"] == "accounted"},
        set(case.get("units", ())),
    )
    alarmed, one_round = any(alert["kind"] in ALARMS for alert in result["alerts"]), len(result["rounds"]) == 1
    holds = {"clear": one_round and wanted <= cleared and not alarmed, "alarm": alarmed, "quiet": not alarmed}
    return (holds | {"round": one_round, "hold": True})[case["kind"]], bool(cleared - wanted)


def describe(right: Counter[str], totals: Counter[str], wrong: list[str]) -> str:
    return ", ".join([*(f"{kind} {right[kind]}/{total}" for kind, total in totals.items()), f"false clears: {wrong}"])


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(name, describe(*score(Path(name))))
