import pytest

from tests.support import ALL_CALL, Fireground


def test_one_prompt_when_a_crew_passes_the_limit_with_its_last_air():
    fire = Fireground("Engine 14 going in", 600, "Engine 14, we're at half a bottle", 590)
    assert fire.listening(900) == ["Engine 14: inside for 20 minutes. Last air: half a bottle, 10 minutes ago."]


@pytest.mark.parametrize(
    "entry",
    [
        "Engine 14 making entry",
        "engine fourteens going back in",
        "Ladder 7 and Engine 14 are heading inside",
        "Engine 14, PAR 3, second floor",
    ],
)
def test_the_clock_starts_on_ordinary_words(entry):
    assert Fireground(entry).state.companies["Engine 14"].entered == 5


@pytest.mark.parametrize(
    "words",
    [
        ["Engine 14 is out of the house"],
        ["Engine 14, we're coming out for bottles"],
        ["engine 14 is off the roof"],
        ["Engine 14 has PAR in the front yard"],
        ["Division 2 to command, Engine 14 is out of the building"],
        ["Engine 14 from command, go to rehab", "Engine 14 copies"],
        ["All units, evacuate the building", ALL_CALL, "Engine 14 has PAR"],
    ],
)
def test_the_clock_stops_on_ordinary_words(words):
    fire = Fireground("Engine 14 going in", *words, 3000)
    assert (fire.state.companies["Engine 14"].entered, "work_time" in fire.alerts) == (None, False)


@pytest.mark.parametrize(
    "words",
    [
        "Engine 14, the victim is out of the building",
        "Engine 14, Birch is out of the building",
        "Engine 14 is out of water",
        "Engine 14, are you out of the building?",
        "Engine 14 from command, go to rehab",
        "All units, evacuate the building",
    ],
)
def test_the_clock_runs_on_until_the_crew_is_out(words):
    assert Fireground("Engine 14 going in", words).state.companies["Engine 14"].entered == 5


def test_a_policy_sets_the_limit(tmp_path):
    (policy := tmp_path / "ours.toml").write_text("work_minutes = 5")
    assert Fireground("Engine 14 going in", 301, policy=policy).alerts == ["work_time"]


def test_a_wildland_crew_is_not_timed_as_if_it_wore_cylinders():
    assert Fireground("Brush 4 on scene with 2", "Brush 4 going in", 1300).state.unresolved("work_time") == []
