"""One incident, as each kind of recorder would keep it, gives one result."""

import json
import struct
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import assistant
from assistant.audio.decode import AudioFile, read_samples
from assistant.audio.segment import transmissions
from assistant.audio.sound import RATE, silence
from assistant.errors import InputError
from assistant.policies import load_policy
from assistant.recordings.collection import Selection, collect
from assistant.replaying import Replay
from assistant.roster.load import load_roster
from tests.support import DEMO, DEMO_RESULT, ROSTER, encode, radio, radiopar_json, statuses

ZONE = "America/Denver"
START = datetime(2026, 3, 1, 23, 59, 30, tzinfo=ZoneInfo(ZONE))
EPOCH = int(START.timestamp())
CALLS = list(transmissions([read_samples(DEMO / "incident.flac")]))


def replay(*inputs, roster=None, **selection):
    return Replay(
        collect(inputs, Selection(timezone=ZONE, **selection)),
        roster or load_roster(DEMO / "roster.csv"),
        load_policy(),
    ).run()


def trunk_recorder(folder, name, pieces, talkgroup=4107, **extra):
    """`pieces` are (seconds from START, radio ID, sound), joined with no gaps."""
    start, position, sources = EPOCH + int(pieces[0][0]), 0.0, []
    for at, source, sound in pieces:
        sources.append({"src": source, "time": EPOCH + int(at), "pos": round(position, 2)})
        position += len(sound) / RATE
    path = encode(
        folder / f"{talkgroup}-{start}_852462500.0-call_{name}.wav", np.concatenate([sound for *_, sound in pieces])
    )
    path.with_suffix(".json").write_text(
        json.dumps({"start_time": start, "talkgroup": talkgroup, "srcList": sources} | extra)
    )
    return path


def uniden(folder, at, sound, radio_id=""):
    path = encode(folder / f"{START + timedelta(seconds=at):%Y-%m-%d_%H-%M-%S}.wav", sound)
    end = f"{START + timedelta(seconds=at + len(sound) / RATE):%Y%m%d%H%M%S}"
    fields = {b"INAM": "Fireground 2", b"ICMT": "4107", b"ICRD": end, b"ITCH": f"UID:{radio_id}" if radio_id else ""}
    info = b"INFO" + b"".join(
        key + struct.pack("<I", 32) + (text.encode() + b"\0UID:99 old").ljust(32, b"\0") for key, text in fields.items()
    )
    data = path.read_bytes()
    body = (
        b"WAVELIST" + struct.pack("<I", len(info)) + info + b"unid" + struct.pack("<I", 2048) + bytes(2048) + data[12:]
    )
    path.write_bytes(b"RIFF" + struct.pack("<I", len(body) + 5000) + body)


def as_trunk_recorder(folder):
    for first in range(0, len(CALLS), 4):
        pieces = [(call.start, -1, call.samples) for call in CALLS[first : first + 4]]
        path = trunk_recorder(folder / "north/2026/3/1", first, pieces)
        encode(path.with_suffix(".m4a"), read_samples(path), "aac", 16000)
    trunk_recorder(folder / "south/2026/3/1", 90, [(CALLS[1].start + 1, -1, CALLS[1].samples)])


def as_sdrtrunk(folder):
    for call in CALLS:
        encode(
            folder / f"{START + timedelta(seconds=call.end + 0.5):%Y%m%d_%H%M%S}_Elm_County__TO_4107_FROM_71.MP3",
            call.samples,
            "libmp3lame",
            16000,
        )


def as_uniden(folder):
    for call in CALLS:
        uniden(folder, call.start, call.samples)


def as_logger_export(folder):
    encode(folder / "export_0042.WAV", read_samples(DEMO / "incident.flac"), "pcm_mulaw")


def as_numbered_files(folder):
    for number, call in enumerate(CALLS, 1):
        encode(folder / f"call {number}.flac", call.samples, "flac")


def typed_lines():
    return [
        (60 * int(line[:2]) + int(line[3:5]), line[6:]) for line in (DEMO / "incident.txt").read_text().splitlines()
    ]


def as_typed(folder):
    rows = [f"[{at // 60}:{at % 60:02}] - {text}" for at, text in typed_lines()]
    (folder / "log.TXT").write_bytes("\r\n".join(["Radio log, Elm Street", "", *rows]).encode("utf-16"))


def as_srt(folder):
    cues = [
        f"{n}\n00:{at // 60:02}:{at % 60:02},000 --> 00:{at // 60:02}:{at % 60:02},"
        f"900\n<i>{text.replace(', ', ',' + chr(10), 1)}</i>\n"
        for n, (at, text) in enumerate(typed_lines(), 1)
    ]
    (folder / "log.srt").write_text("\n".join(cues))


def as_vtt(folder):
    cues = [
        f"{at // 60:02}:{at % 60:02}.000 --> {at // 60:02}:{at % 60:02}.900 align:start\n<v Speaker 1>{text}\n"
        for at, text in typed_lines()
    ]
    (folder / "log.vtt").write_text("\n".join(["WEBVTT\n", "NOTE Engine 23 has PAR\n", *cues]))


@pytest.mark.parametrize(
    "write", [as_trunk_recorder, as_sdrtrunk, as_uniden, as_logger_export, as_numbered_files, as_typed, as_srt, as_vtt]
)
def test_one_incident_in_every_form(tmp_path, write):
    write(tmp_path)
    result = replay(tmp_path)
    assert (len(result["rounds"]), statuses(result), result["skipped"]) == (1, DEMO_RESULT, [])
    assert [alert["kind"] for alert in result["alerts"]] == ["missing_member", "par_due", "closed_incomplete"]
    if write in (as_trunk_recorder, as_sdrtrunk, as_uniden):
        opened = datetime.fromisoformat(result["started"]) + timedelta(seconds=result["rounds"][0]["opened"])
        assert abs((opened - START).total_seconds() - CALLS[1].end) < 2
        assert result["started"].endswith("-07:00")


def test_gsm(caplog):
    (row,) = assistant.hear(DEMO.parent / "gsm.wav")
    assert "damaged" not in caplog.text
    assert row["text"] == "engine 61 division 1 fire attack par 3"
    assert (row["verdict"], row["unit"], row["count"]) == ("sure", "Engine 61", 3)


def test_several_cores_give_the_same_result(tmp_path):
    path = encode(tmp_path / "long.wav", np.concatenate([read_samples(DEMO / "incident.flac"), silence(100)]))
    assert radiopar_json("replay", path, "--roster", DEMO / "roster.csv", "--jobs", 2) == replay(path)


def test_bad_files_are_skipped_and_named_and_filters_apply(tmp_path):
    trunk_recorder(tmp_path, 1, [(0, 1, radio("All units, stand by for a PAR"))])
    trunk_recorder(tmp_path, 2, [(10, 7007, radio("Ladder 7 has PAR"))], talkgroup=9)
    trunk_recorder(tmp_path, 3, [(40, 7001, radio("Engine 61 has PAR"))])
    trunk_recorder(tmp_path, 4, [(20, 1, radio("PAR"))], encrypted=1).unlink()
    trunk_recorder(tmp_path, 5, [(21, 1, radio("PAR"))]).write_bytes(b"")
    trunk_recorder(tmp_path, 6, [(22, 1, radio("PAR"))]).write_bytes(b"RIFF\0\0")
    trunk_recorder(tmp_path, 7, [(23, 1, np.sin(np.arange(2 * RATE) * 0.4) / 2)])
    result = replay(tmp_path, roster=ROSTER, talkgroups=["4107"])
    reasons = {row["file"].rsplit("_", 1)[1][0]: row["reason"] for row in result["skipped"]}
    assert [
        word in reasons[name]
        for name, word in zip("4567", ("encrypted", "empty", "half-written", "no speech"), strict=True)
    ] == [True] * 4
    assert [name for name, status in statuses(result).items() if status == "accounted"] == ["Engine 61"]
    assert "accounted" not in statuses(replay(tmp_path, roster=ROSTER, talkgroups=["4107"], until="00:00:05")).values()
    assert replay(tmp_path, roster=ROSTER, since="23:59:38")["rounds"] == []


def test_a_copy_from_another_site_counts_once_but_two_radios_count_twice(tmp_path):
    for site, source, at in (("north", 7007, 0), ("south", 7007, 1), ("east", 7001, 2)):
        trunk_recorder(tmp_path / site, 1, [(at, source, radio("Mayday, mayday, mayday"))])
    assert [alert["unit"] for alert in replay(tmp_path, roster=ROSTER)["alerts"] if alert["kind"] == "mayday"] == [
        "Ladder 7",
        "Engine 61",
    ]


def test_archives_that_overlap_count_the_shared_traffic_once(tmp_path):
    mayday = radio("Mayday, mayday, mayday")
    encode(tmp_path / "202603010921-482113-9001.mp3", np.concatenate([silence(40), mayday, silence(2)]), "libmp3lame")
    encode(tmp_path / "202603010922-482114-9001.mp3", np.concatenate([silence(3), mayday, silence(2)]), "libmp3lame")
    assert [alert["kind"] for alert in replay(tmp_path)["alerts"]] == ["mayday", "par_due"]


def test_unidens_radio_id_is_read_up_to_its_first_nul(tmp_path):
    uniden(tmp_path, 0, radio("PAR"), "7007")
    uniden(tmp_path, 9, radio("PAR"))
    assert [(call.radio_id, call.talkgroups) for call in collect([tmp_path], Selection()).calls] == [
        ("7007", ("4107", "Fireground 2")),
        (None, ("4107", "Fireground 2")),
    ]


def test_a_transcript_with_speakers_and_times_of_day(tmp_path):
    lines = [
        "14:30:00 IC: All units stand by for a PAR",
        "14:30:05 Command: 61",
        "14:30:07 61 Officer: Go for 61",
        "14:30:09 Officer: PAR 3",
    ]
    (tmp_path / "log.txt").write_text(
        "\n".join([*lines, "14:30:15 L7: PAR 3,", "  one missing", "14:30:20 Command: Rescue 3, PAR 2"])
    )
    result = replay(tmp_path / "log.txt", roster=ROSTER)
    assert (result["elapsed"], list(statuses(result).values())) == (20, ["accounted", "unreported", "short", "unsure"])


@pytest.mark.parametrize(
    ("text", "error"),
    [("", "no line starts with a time"), ("00:05 a\n00:75 b", "line 2"), ("00:05 " + "a" * 2000, "limit")],
)
def test_bad_transcripts(tmp_path, text, error):
    (tmp_path / "log.txt").write_text(text)
    with pytest.raises(InputError, match=error):
        replay(tmp_path / "log.txt")


def test_tags_that_are_not_utf_8(tmp_path):
    path = encode(tmp_path / "call.wav", silence(1), tags={"title": "Ca?on City"})
    path.write_bytes(path.read_bytes().replace(b"Ca?on", "Cañon".encode("cp1252")))
    with AudioFile(path) as audio:
        assert audio.tags["title"] == "Cañon City"
