"""What recorders get wrong. Their metadata is a hint, and the audio decides."""

import struct
from datetime import UTC, datetime

import numpy as np
import pytest

import assistant
from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE, silence, to_pcm
from assistant.recordings.collection import Selection, collect
from assistant.recordings.stamps import stamp_in
from tests.recordings.test_forms import replay, trunk_recorder, uniden
from tests.support import ALL_CALL, DEMO, ROSTER, encode, radio, recognise, statuses, traffic

MAYDAY = "Mayday, mayday, mayday, Rescue 3"


def cleared(result):
    return [unit for unit, status in statuses(result).items() if status == "accounted"]


def urgent(result):
    return [(row["kind"], row["unit"]) for row in result["alerts"] if row["kind"] in ("mayday", "emergency_traffic")]


def test_old_audio_at_a_files_head_clears_nobody_and_a_late_id_costs_nothing(tmp_path):
    trunk_recorder(tmp_path, 1, [(0, 1, radio(ALL_CALL))])
    old, new, split = radio("Ladder 7, PAR 4"), radio("Engine 61, PAR 3"), radio("Rescue 3, PAR 2")
    stale = np.concatenate([old, silence(0.6), new])
    trunk_recorder(tmp_path, 2, [(6, -1, stale)], call_length_ms=1000 * len(new) // RATE)
    trunk_recorder(tmp_path, 3, [(14, -1, split[:14000]), (14, 7003, split[14000:])])
    assert cleared(replay(tmp_path, roster=ROSTER)) == ["Engine 61", "Rescue 3"]


def test_old_audio_does_not_move_a_reply_into_a_later_round(tmp_path):
    new = radio("Engine 61, PAR 3")
    stale = np.concatenate([radio("Ladder 7, PAR 4"), silence(6), new])
    trunk_recorder(tmp_path, 1, [(0, -1, stale)], call_length_ms=1000 * len(new) // RATE)
    trunk_recorder(tmp_path, 2, [(3, 1, radio(ALL_CALL))])
    assert cleared(replay(tmp_path, roster=ROSTER)) == []


def test_a_half_written_json_still_gives_its_flag_and_its_length(tmp_path):
    path = trunk_recorder(tmp_path, 1, [(0, -1, silence(5))])
    path.with_suffix(".json").write_text('{"emergency": 1, "call_length": 0, "srcList": [{"emergency": 0, "sr')
    (call,) = collect([tmp_path], Selection()).calls
    assert (call.emergency, call.stale) == (True, pytest.approx(5))


def test_a_low_count_with_no_time_withdraws_a_clear(tmp_path):
    encode(tmp_path / "2026-03-01 093000.wav", traffic(ALL_CALL, "Engine 61, PAR 3", "Ladder 7, PAR 4"))
    encode(tmp_path / "copy.wav", traffic("Engine 61, PAR 2", "Rescue 3, PAR 2"))
    assert cleared(replay(tmp_path, roster=ROSTER)) == ["Ladder 7"]


def test_files_named_to_one_minute_follow_one_another(tmp_path):
    for part in (1, 2):
        encode(tmp_path / f"2026-03-01 0930 ({part}).wav", silence(4))
    first, second = collect([tmp_path], Selection()).calls
    assert (first.path.stem[-3:], second.start - first.start) == ("(1)", pytest.approx(4))


def test_no_flag_stops_the_search_for_distress(tmp_path):
    trunk_recorder(tmp_path, 1, [(0, 7007, silence(2))], emergency=1)
    trunk_recorder(tmp_path, 2, [(5, 7001, silence(2))], emergency=1, encrypted=1).unlink()
    trunk_recorder(tmp_path, 3, [(9, -1, radio(MAYDAY))], encrypted=1)
    trunk_recorder(tmp_path, 4, [(20, -1, radio("Mayday, mayday, mayday, Engine 14"))], srcList="none")
    encode(tmp_path / "copy.wav", traffic("Mayday, mayday, mayday, Engine 61", ALL_CALL))
    result = replay(tmp_path, roster=ROSTER, talkgroups=["4107"])
    buttons = [("emergency_traffic", unit) for unit in ("Ladder 7", "Engine 61")]
    assert urgent(result) == buttons + [("mayday", unit) for unit in ("Rescue 3", "Engine 14", "Engine 61")]
    assert result["rounds"] == []


def test_each_side_of_a_stereo_file_is_heard(tmp_path):
    sides = [radio("Engine 61, we have water on the fire on the first floor"), radio(MAYDAY, pitch=0.8) / 4]
    path = encode(tmp_path / "two.wav", [np.pad(side, (0, 6 * RATE - len(side))) for side in sides])
    assert urgent(replay(path, roster=ROSTER)) == [("mayday", "Rescue 3")]
    assert {row["unit"] for row in assistant.hear(path, roster=DEMO / "roster.csv")} == {"Engine 61", "Rescue 3"}


def test_a_mayday_butted_against_a_report_is_not_the_first_speakers():
    (heard,) = recognise(np.concatenate([radio("Ladder 7, PAR 4")[:-3000], radio("Mayday, mayday, mayday")[3000:]]))
    assert (heard.message.kind, heard.message.unit) == ("mayday", None)


@pytest.mark.parametrize("hertz", [67, 151.4, 254.1])
def test_a_squelch_tone_as_strong_as_the_speech_costs_no_reply(hertz):
    speech = radio("Engine 61, PAR 3")
    tone = speech.std() * 1.4 * np.sin(2 * np.pi * hertz / RATE * np.arange(len(speech)))
    (heard,) = recognise(np.concatenate([silence(1), speech + tone, silence(1)]).astype(np.float32))
    assert (heard.verdict, heard.message.unit) == ("sure", "Engine 61")


def test_a_big_endian_wav(tmp_path):
    samples = radio("PAR")
    data = np.frombuffer(to_pcm(samples), "<i2").astype(">i2").tobytes()
    head = struct.pack(
        ">4sI8sIHHIIHH4sI", b"RIFX", 36 + len(data), b"WAVEfmt ", 16, 1, 1, RATE, 2 * RATE, 2, 16, b"data", len(data)
    )
    (tmp_path / "sun.wav").write_bytes(head + data)
    assert np.allclose(read_samples(tmp_path / "sun.wav"), samples, atol=1e-3)


@pytest.mark.parametrize(
    "name",
    [
        "20260301213004",
        "FG2_2026-03-01T21-30-04",
        "2026.03.01 21.30.04 fireground",
        "Recording 2026-03-01 at 9.30.04 PM",
        "03-01-26 21-30-04 - Elm County",
        "3-1-2026 9_30_04 pm",
        "260301_213004",
        "4107-20260301T223004.000+0100",
        "20260301_213004_32496_P25_293_GROUP_TGT_501_SRC_707",
        "call_1772400604",
        "03012026_213004",
        "01-Mar-2026 21-30-04",
        "Fireground March 1, 2026 9.30.04 PM",
        "2026-Mar-01_21-30-04",
        "2026-03-01 (21-30-04)",
        "2026-03-01_FG2_21-30-04",
        "2026-03-01_21-30-04-1200",
        "20260301T163004-0500",
        "20260301213004000",
    ],
)
def test_the_time_is_read_from_an_ordinary_name(name):
    assert stamp_in(name, UTC) == (datetime(2026, 3, 1, 21, 30, 4, tzinfo=UTC).timestamp(), True)


def test_talkgroups_and_radios_in_names_and_in_unidens_own_chunk(tmp_path):
    encode(tmp_path / "20260301_090000_1_P25_293_GROUP_TGT_501_SRC_707.wav", silence(1))
    encode(tmp_path / "20260301_090010_Elm__TO_781824_1234_502_FROM_781824_1234_7001.wav", silence(1))
    uniden(tmp_path, 0, silence(1))
    data = bytearray((path := next(tmp_path.glob("2026-*"))).read_bytes().replace(b"4107", bytes(4)))
    data[(at := data.index(b"unid") + 616) : at + 8] = b"TGID:503"
    path.write_bytes(data)
    calls = collect([tmp_path], Selection()).calls
    assert sorted((call.talkgroups[0], call.radio_id) for call in calls) == [
        ("501", "707"),
        ("502", "7001"),
        ("503", None),
    ]


def test_a_folder_with_no_clock_draws_a_warning(tmp_path, caplog):
    for name in ("track 1852462500000000", "852462500"):
        encode(tmp_path / f"{name}.wav", silence(1))
    assert collect([tmp_path], Selection()).clock is None
    assert "No date or time" in caplog.text
