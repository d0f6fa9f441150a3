from pathlib import Path

import pytest

from script.benchmarks.fires import cases_in, faults, replay

CASES = [case for path in sorted(Path(__file__).with_name("fires").glob("*.toml")) for case in cases_in(path)]
KNOWN_MISSES = {"PAR 2: Engine 7 was not credited", "PAR 1: Rescue 75 was not credited"}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_whole_fire_is_followed_in_few_words(case):
    assert set(faults(case, replay(case))) <= KNOWN_MISSES
