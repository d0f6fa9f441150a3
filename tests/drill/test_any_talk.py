"""Whatever a trainee says, and of whomever, the drill goes on and is marked."""

import random
import re

import pytest

from assistant.drill.generate import generate
from assistant.drill.records import Mode
from assistant.drill.script import Difficulty
from assistant.policies import BUILT_IN, load_policy
from assistant.roster.model import Roster, Unit
from tests.support import ROOT

CREWS = {"Engine 3": 4, "Engine 18": 3, "Ladder 6": 4, "Rescue 2": 3, "Medic 7": 2}
ROSTER = Roster(Unit(unit=name, crew=crew) for name, crew in CREWS.items())
NAMES = [*CREWS, "Engine 4", "Engine 80", "Ladder 7", "Elm Tanker 9", "Engine 3 Alpha", "Division 2"]
CALL_SIGN = re.compile(r"(Engine|Ladder|Truck|Rescue|Squad|Medic|Tower|Quint) \d+")
TALK = [
    line
    for path in sorted((ROOT / "script/training/commanders").glob("*.txt"))
    for line in path.read_text("utf-8").splitlines()
    if line[:1].isalpha() and "|" not in line
]
EVERYONE = "|".join(f"{name}, PAR" for name in CREWS)


@pytest.mark.parametrize("seed", range(12))
def test_orders_at_random_are_answered_only_by_the_drills_own_units(play, seed):
    rng = random.Random(seed)
    script = generate(ROSTER, load_policy(BUILT_IN[seed % len(BUILT_IN)]), seed, Difficulty.HARD)
    lines = (" ".join(rng.sample(TALK, rng.randint(1, 2))) for _ in range(20))
    talk = CALL_SIGN.sub(lambda _: rng.choice(NAMES), "|".join(lines))
    mode = (Mode.COMMAND, Mode.COMMAND, Mode.LISTEN, Mode.OFFICER)[seed % 4]
    score, _, radio = play(script, f"All units, PAR|{talk}" if mode == Mode.COMMAND else talk, mode)
    assert 0 <= score <= 100
    assert not [text for text in radio if "Elm" in text]


@pytest.mark.parametrize(
    "again",
    [
        "I heard Engine 4. I'm calling Engine 3. Engine 3, are you there?",
        "Sorry, Engine 4, that wasn't for you. Engine 3, Engine 3, command, your PAR please",
        "Engine 4, disregard. Command to Engine 3, do you have PAR?",
    ],
)
def test_a_stranger_may_be_put_right_by_name(play, again):
    lines = f"All units, PAR|{EVERYONE}|Engine 18, who are you missing?|{again}|Rescue 2, go find Engine 3"
    assert play(generate(ROSTER, load_policy(), 11, Difficulty.EASY), lines)[:2] == (100, [])


@pytest.mark.parametrize("policy", BUILT_IN)
def test_calling_one_crew_again_after_all_have_answered_starts_no_new_par(play, policy):
    found = "Engine 18, who are you missing?|Engine 3, PAR|Rescue 2, go find Engine 3"
    lines = f"All units, PAR|{EVERYONE}|{found}|{'Dispatch, stand by|' * 15}Ladder 6, PAR|PAR complete"
    assert play(generate(ROSTER, load_policy(policy), 11, Difficulty.EASY), lines)[:2] == (100, [])


def test_a_par_that_left_out_one_crew_names_it(play):
    mayday = "Ladder 6, command copies your mayday|All units, clear the channel|Rescue 2, go get Ladder 6 on Division 2"
    rest = "Engine 18, PAR|Engine 18, PAR|Rescue 2, go find Engine 18|Ladder 6, PAR|Rescue 2, PAR"
    lines = f"All units, PAR|Medic 7, PAR|{mayday}|Engine 3, PAR|Engine 3, who are you missing?|{rest}"
    lost = play(generate(ROSTER, load_policy(), 12, Difficulty.NORMAL), lines)[1]
    assert lost == ["A PAR was due: a mayday. It had no new report from Medic 7."]
