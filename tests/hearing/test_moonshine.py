import numpy as np
import pytest

from assistant.audio.sound import RATE, silence
from assistant.audio.transmission import Transmission
from assistant.bench.scoring import interval, score
from assistant.grammar.lexicon import Grammar
from assistant.hearing.engine import EngineChoice
from assistant.hearing.judge import judge
from assistant.hearing.moonshine.network import Network
from assistant.hearing.moonshine.search import ONE_CLEAR_VOICE
from assistant.hearing.pool import read_all
from assistant.hearing.reading import Reading
from assistant.journal.schema import STORED
from assistant.messages import kinds as m
from assistant.roster.model import Roster, Unit
from assistant.simulation.noise import NOISES, noise
from assistant.simulation.radio import CHANNELS, transmit, trim
from assistant.voice.embedded import synthesise
from tests.support import CLIPS, ROSTER, radio, recognise

EXAMPLES = {
    "par_report": "Engine 61 has PAR",
    "group_report": "Division 2 has PAR except for Ladder 7",
    "read_back": "Command copies, Engine 61, PAR 3",
    "no_par": "Ladder 7 does not have PAR",
    "par_request": "All units, stand by for a PAR",
    "par_complete": "PAR complete, resume normal radio traffic",
    "hail": "Go for Ladder 7",
    "mayday": "Mayday, mayday, mayday, Ladder 7",
    "evacuate": "Evacuate, evacuate, evacuate",
    "emergency_traffic": "Command from Ladder 7, emergency traffic",
    "hazard": "We have had a collapse on the Charlie side",
    "defensive": "All units, we are going defensive",
    "under_control": "The fire is under control",
    "withdraw": "All companies, withdraw from the building",
    "acknowledgement": "Ladder 7 copies",
    "en_route": "Engine 25 responding with 4",
    "on_scene": "Engine 25 is on scene with 4",
    "staging": "Engine 25 is in staging",
    "assignment": "Ladder 7, you are assigned to Division 3",
    "entering": "Ladder 7 making entry with 4",
    "exiting": "Ladder 7 exiting the building with 4",
    "rehab": "Ladder 7 is going to rehab",
    "transfer": "Ladder 7, you are transferred to Division 3",
    "relieve": "Ladder 7, you are relieved",
    "release": "Rescue 3, you are released",
    "in_service": "Rescue 3 is back in service",
    "split": "Ladder 7 splitting the crew, Alpha with 2",
    "benchmark": "Engine 61, primary search all clear",
    "accountability_level": "All units, level 3 accountability",
    "command": "Computer, who is missing",
    "short_answer": "Ladder 7, affirmative",
    "retraction": "Ladder 7, scratch that",
    "mayday_cleared": "The mayday is cleared",
    "concern": "Ladder 7, I can't get out",
    "at_work": "Command from Squad 5, water on the fire",
    "role": "Ladder 7 is assuming command",
    "at_apparatus": "Ladder 7, our driver is at the pump",
    "air": "Ladder 7, we are at half air",
    "rescue": "We have located him",
    "other": "Bring the saw around to the back",
}


def test_each_kind_of_message_from_audio():
    hearings = {kind: recognise(radio(EXAMPLES[kind]))[0] for kind in {kind.kind for kind, _ in STORED.values()}}
    heard = {kind: hearing.messages[-(kind in ("air", "rescue"))] for kind, hearing in hearings.items()}
    assert [kind for kind, message in heard.items() if message.kind != kind] == []
    # Pairs such as "released" and "relieved" are rightly doubted on a radio, but never the calls that matter most.
    doubted = {kind for kind, message in heard.items() if message.doubt}
    assert len(doubted) <= 5
    assert not doubted & {"mayday", "evacuate", "emergency_traffic", "par_report", "par_request", "hazard"}


def test_the_fixture_clips():
    result = score(CLIPS, EngineChoice())
    for name, least in (("analog", 9), ("p25", 8), ("harsh", 3)):
        channel = result[name]
        assert channel["right"]["count"] >= least, channel["failures"]
        assert channel["right"]["count"] + channel["unsure"]["count"] + channel["missed"]["count"] == 10
        assert (channel["wrong"]["count"], channel["false_alarms"]["count"], channel["maydays_caught"]["count"]) == (
            0,
            0,
            2,
        )


def test_wilson_intervals():
    assert interval(0, 200) == (0, pytest.approx(0.0188, abs=1e-4))
    assert interval(50, 100) == pytest.approx((0.4038, 0.5962), abs=1e-4)


def clears(sound):
    return [
        h.text
        for h in recognise(sound)
        if h.verdict == "sure"
        and isinstance(h.message, m.Tally)
        and not h.message.missing
        and h.message.unit in ROSTER.units
    ]


def test_a_clipped_start_never_makes_another_unit():
    sound = radio("Engine 161, PAR 3")
    for start in np.arange(0.3, 1.3, 0.1):
        assert not clears(np.concatenate([silence(0.5), sound[int(start * RATE) :], silence(1)]))


def test_an_end_clipped_in_mid_word_never_makes_a_clear():
    """A cut in the pause between "three" and "one" leaves no trace, and cannot be caught."""
    pieces = [trim(synthesise(words)) for words in ("Engine sixty one, par three,", "one missing.")]
    sound = transmit(np.concatenate([pieces[0], silence(0.2), pieces[1]]), CHANNELS["analog"], np.random.default_rng(0))
    pause = RATE // 4 + len(pieces[0])
    for seconds in (-0.2, -0.15, 0.3, 0.35, 0.4, 0.5, 0.6):
        assert not clears(np.concatenate([sound[: pause + int(seconds * RATE)], silence(1)])), seconds


@pytest.mark.parametrize("kind", NOISES)
def test_noise_alone_means_nothing(kind):
    sound = (0.1 * noise(kind, 4 * RATE, np.random.default_rng(3))).astype(np.float32)
    assert {hearing.verdict for hearing in recognise(sound)} <= {"ignored"}


def test_a_mayday_late_in_a_long_transmission():
    talk = (
        "We have been pulling ceiling in the back bedroom for a while and the smoke is getting darker and it is hot. "
    )
    heard = recognise(radio(talk * 3 + "Mayday, mayday, Ladder 7"))
    assert isinstance(heard[-1].message, m.Mayday)


@pytest.mark.parametrize(
    ("rival", "sure"),
    [
        ("engine sixty one par two", False),
        ("engine sixty two par three", False),
        ("engine sixty one par three one missing", False),
        ("engine six one roof par three", True),
    ],
)
def test_a_close_rival_matters_only_if_it_means_something_else(rival, sure):
    message = judge([Reading("engine sixty one par three", 0), Reading(rival, -0.5)], Grammar(ROSTER)).message
    assert (message.unit, message.doubt is None) == ("Engine 61", sure)


@pytest.mark.parametrize(
    ("text", "fits", "raised"), [("mayday", (0,), True), ("mayday", (-3,), False), ("mayday mayday", (-2, 0), True)]
)
def test_a_faint_distress_word_must_be_repeated(text, fits, raised):
    message = judge([Reading(text, 0, sum(fits), fits)], Grammar(ROSTER)).message
    assert (isinstance(message, m.Mayday), bool(message.doubt)) == (raised, True)


@pytest.mark.parametrize(
    ("text", "fit", "spotter", "raised"),
    [
        ("mayday ladder seven", -0.3, -15, True),
        ("mayday ladder seven", -3, -15, False),
        ("mayday ladder seven", -3, 4, True),
        ("lady ladder seven", -3, 6, True),
        ("lady ladder seven", -3, 0, False),
        ("mayday mayday mayday", -6, -15, True),
    ],
)
def test_the_spotter_bears_out_a_faint_mayday_but_cannot_silence_a_clear_one(text, fit, spotter, raised):
    message = judge([Reading(text, 0, fit, (fit, 0, 0), "base", spotter)], Grammar(ROSTER)).message
    assert isinstance(message, m.Mayday) == raised


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("", 2.5, None),
        ("lady lady", 10, 1),
        ("lady lady", -5, 6),
        ("mayday mayday", -8, -8),
        ("may day may day may day", 0, -6),
    ],
)
def test_garbled_speech_is_a_possible_mayday_if_either_spotter_hears_one_or_it_is_written_twice(text, first, second):
    fits = (-1.5,) * len(text.split())
    message = judge([Reading(text, 0, sum(fits), fits, "base", first, second)], Grammar(ROSTER)).message
    assert (message.kind, bool(message.doubt)) == ("mayday", True)


def test_a_collapse_is_kept_however_garbled_the_call_sign():
    fits = (-3, -3, -1, 0, 0, 0, 0, 0)
    reading = Reading("themes rescue eighty we have had a collapse", 0, -7, fits, "base", -9)
    assert judge([reading], Grammar(ROSTER)).message.kind == "hazard"


def test_a_mayday_in_second_place_is_a_possible_mayday():
    message = judge([Reading("maybe ladder seven", 0), Reading("mayday ladder seven", -1)], Grammar(ROSTER)).message
    assert (message.kind, bool(message.doubt)) == ("mayday", True)


@pytest.mark.parametrize(("fit", "written"), [(-0.1, "by the par out back"), (-1.5, "by the ... out back")])
def test_a_par_that_the_model_only_guessed_is_written_as_a_gap(fit, written):
    reading = Reading("by the par out back", 0, fit, (0, 0, fit, 0, 0), "base")
    assert judge([reading], Grammar(ROSTER)).text == written


@pytest.mark.parametrize(("fit", "raised"), [(-3, True), (-0.2, False)])
def test_firefighter_twice_with_an_unclear_word_after_each_is_a_possible_mayday(fit, raised):
    reading = Reading("firefighter tan firefighter tan ladder seven", 0, 2 * fit, (0, fit, 0, fit, 0, 0), "base")
    assert isinstance(judge([reading], Grammar(ROSTER)).message, m.Mayday) == raised


@pytest.mark.parametrize("best", ["tell more engine six", "bellport engine six", "command engine six"])
def test_a_town_on_the_roster_is_never_sure_against_a_reading_that_fits_better(best):
    grammar = Grammar(Roster(Unit(unit=name, crew=3) for name in ("Engine 6", "Pellmoor Engine 6")))
    readings = [Reading(f"{best} par three", 0), Reading("pellmoor engine six par three", -1)]
    message = judge(readings, grammar).message
    assert message.unit != "Pellmoor Engine 6" or message.doubt


@pytest.mark.parametrize(("words", "sure"), [("tell more engine six", False), ("command engine six", True)])
def test_a_town_heard_as_ordinary_words_does_not_clear_the_unit_that_has_no_town(words, sure):
    grammar = Grammar(Roster(Unit(unit=name, crew=3) for name in ("Engine 6", "Pellmoor Engine 6")))
    message = judge([Reading(f"{words} par three", 0)], grammar).message
    assert (message.unit, not message.doubt) == ("Engine 6", sure)


def test_garbled_speech_is_never_sure_even_with_no_rival():
    reading = Reading("engine sixty one par three", 0, -3, (-3, 0, 0, 0, 0))
    assert judge([reading], Grammar(ROSTER)).message.doubt


def under_a_report(words, pitch):
    """The report alone, and with the words 3 dB under it."""
    report, call = radio("Engine 61, Division 1, fire attack, PAR 3"), radio(words, pitch=pitch)
    return report, report + np.pad(call, (0, len(report) - len(call))) * (0.7 * report.std() / call.std())


@pytest.mark.parametrize("pitch", [0.45, 1.1])
def test_a_mayday_3_db_under_a_report_is_raised_and_the_report_clears_nobody(pitch):
    (heard,) = recognise(under_a_report("Mayday, mayday, mayday", pitch)[1])
    assert [(said.kind, bool(said.doubt)) for said in heard.messages] == [("mayday", True), ("par_report", True)]


def test_other_talk_under_a_report_is_no_mayday():
    (heard,) = recognise(under_a_report("Ladder 7, go ahead", 0.45)[1])
    assert not any(isinstance(said, m.Distress) for said in heard.messages)


def test_the_second_spotter_hears_firefighter_down_under_a_report_which_then_clears_nobody():
    report, both = under_a_report("Firefighter down, firefighter down", 0.45)
    network, (heard,) = Network(), recognise(both)
    assert network.faint_mayday(report) < -2 < 2 < network.faint_mayday(both)
    assert (any(isinstance(said, m.Alarm) for said in heard.messages), heard.verdict) == (True, "unsure")


def under_fire(words, seed, grammar):
    """The readings of the words under fire that is 12 dB louder."""
    call = radio(words)
    fire = noise("fire", len(call), np.random.default_rng(seed))
    drowned = call / call.std() + 4 * fire / fire.std()
    sound = (0.5 * drowned / np.abs(drowned).max()).astype(np.float32)
    ((_, readings),) = read_all([Transmission(sound, 0, len(sound) / RATE)], EngineChoice(), grammar)
    return readings


def test_the_second_spotter_listens_when_noise_leaves_no_words():
    """It tries noises until one will do, since which leave no words depends on how the processor rounds."""
    grammar = Grammar(ROSTER)
    heard = (under_fire("Mayday, mayday, mayday", seed, grammar) for seed in range(100))
    sure_of_no_words = (readings for readings in heard if not readings[0].text and readings[0].fit > ONE_CLEAR_VOICE)
    missed_by_the_first = (readings for readings in sure_of_no_words if readings[0].mayday < 2)
    assert any(judge(readings, grammar).message.kind == "mayday" for readings in missed_by_the_first)


def test_other_talk_drowned_in_noise_is_no_mayday():
    grammar = Grammar(ROSTER)
    heard = [judge(under_fire("Ladder 7, go ahead", seed, grammar), grammar) for seed in range(6)]
    assert "mayday" not in {judgement.message.kind for judgement in heard}


def test_noise_later_in_a_long_transmission_does_not_count_against_a_mayday_before_it():
    call = radio("Mayday, mayday, mayday, Ladder 7")
    fire = noise("fire", 8 * RATE, np.random.default_rng(0))
    sound = np.concatenate([call, silence(1), call.std() * fire / fire.std()]).astype(np.float32)
    ((_, readings),) = read_all([Transmission(sound, 0, len(sound) / RATE)], EngineChoice(), Grammar(ROSTER))
    assert readings[0].faint_mayday > 2
