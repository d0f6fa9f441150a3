"""What a recorder says about each of its files: when it was spoken, on what talkgroup and by which radio."""

import json
import re
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Any

from assistant.audio.decode import AudioFile
from assistant.errors import InputError
from assistant.textfile import read_text


@dataclass(frozen=True)
class Piece:
    """One transmission inside a file that joins several."""

    position: float
    time: float
    radio_id: str | None


@dataclass(frozen=True)
class Call:
    path: Path
    seconds: float
    start: float | None = None
    """Seconds since the epoch."""
    talkgroups: tuple[str, ...] = ()
    """Its number first, then its names and patches."""
    radio_id: str | None = None
    pieces: tuple[Piece, ...] = ()
    emergency: bool = False
    clock_error: float = 2.5


_TRUNK_RECORDER = re.compile(r"(\d+)-(\d{10}(?:\.\d{3})?)_\d+")
_SDRTRUNK = re.compile(r"(\d{8})_(\d{6})")
_STAMPS = (
    (re.compile(r"(?<!\d)(\d{4})-?(\d\d)-?(\d\d)[_ T-](\d\d)[-_.]?(\d\d)[-_.]?(\d\d)(?!\d)"), "YmdHMS"),
    (re.compile(r"^(\d\d)-(\d\d)-(\d\d) (\d\d)-(\d\d)-(\d\d)"), "mdyHMS"),
    (re.compile(r"^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)-\d+-\d+$"), "YmdHM"),
)


def call_stem(path: Path) -> Path:
    """The name that all encodings of one call share."""
    return path.with_name(re.sub(r"(?i)(\.raw)?\.\w+$", "", path.name))


def read_sidecar(stem: Path) -> dict[str, Any]:
    """trunk-recorder's JSON, or nothing. A broken one is an error: without it a joined file would be mistimed."""
    for path in (stem.with_name(stem.name + suffix) for suffix in (".json", ".JSON")):
        if path.is_file():
            try:
                data = json.loads(read_text(path))
            except (ValueError, RecursionError):
                return {"broken": True}
            return data if isinstance(data, dict) and {"start_time", "talkgroup", "srcList"} & set(data) else {}
    return {}


def read_call(path: Path, zone: tzinfo | None) -> Call:
    """`zone` is that of the recorder's clock; None is this computer's."""
    sidecar = read_sidecar(call_stem(path))
    if sidecar.get("encrypted"):
        raise InputError(f"{path}: the call is encrypted.")
    with AudioFile(path) as audio:
        call, tags = Call(path, audio.seconds), audio.tags
    if named := _TRUNK_RECORDER.match(path.name):
        call = replace(call, start=float(named[2]), talkgroups=(named[1],))
    if sidecar and not sidecar.get("broken"):
        try:
            return _from_trunk_recorder(call, sidecar)
        except (TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{path}: its JSON does not hold trunk-recorder's fields ({error}).") from error
    return call if named else _from_sdrtrunk(call, tags, zone) or _from_scanner(call, tags, zone)


def _radio(value: object) -> str | None:
    return str(value) if str(value).isdigit() and int(str(value)) > 0 else None


def _from_trunk_recorder(call: Call, data: dict[str, Any]) -> Call:
    start = float(data["start_time_ms"]) / 1000 if data.get("start_time_ms") else data.get("start_time", call.start)
    sources = sorted(data.get("srcList") or [], key=lambda source: float(source.get("pos", 0)))
    pieces: list[Piece] = []
    if start is None and sources:
        start = sources[0].get("time")
    for source in sources if start is not None else ():
        position = float(source.get("pos", 0)) if pieces else 0.0
        # Times are whole seconds, so a piece may seem to start before the last has ended.
        earliest = pieces[-1].time + position - pieces[-1].position if pieces else float(start or 0)
        pieces.append(Piece(position, max(earliest, float(source.get("time", 0))), _radio(source.get("src"))))
    names = [data.get("talkgroup"), data.get("talkgroup_tag"), *data.get("patched_talkgroups", [])]
    talkgroups = tuple(str(name) for name in names if name) or call.talkgroups
    return replace(
        call,
        start=start and float(start),
        talkgroups=talkgroups,
        pieces=tuple(pieces),
        emergency=bool(data.get("emergency")),
    )


def _epoch(text: str, form: str, zone: tzinfo | None) -> float | None:
    try:
        return datetime.strptime(text, form).replace(tzinfo=zone).timestamp()
    except (ValueError, OSError, OverflowError):
        return None


def _from_sdrtrunk(call: Call, tags: dict[str, str], zone: tzinfo | None) -> Call | None:
    """SDRTrunk stamps a file when it writes it, which is at the end of the call."""
    name, stamp = call_stem(call.path).name, _SDRTRUNK.match(call.path.name)
    marked = re.search("_TO_|_FROM_|audio_recording_no_metadata", name) or tags.get("genre") == "Scanner Audio"
    exact = re.search(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d+", " ".join(tags.values()))
    end = _epoch(exact[0], "%Y-%m-%d %H:%M:%S.%f", zone) if exact else None
    end = end or (_epoch(stamp[1] + stamp[2], "%Y%m%d%H%M%S", zone) if stamp else None)
    if not marked or not end:
        return None
    title = tags.get("title", "")
    talkgroups = (
        re.findall(r"_TO_P?([^_]+)", name) + re.findall(r"\d+", title.split('"')[0]) + re.findall(r'"([^"]+)"', title)
    )
    radio = re.search(r"_FROM_(\d+)", name) or re.match(r"(\d+)", tags.get("artist", ""))
    return replace(
        call, start=end - call.seconds, talkgroups=tuple(dict.fromkeys(talkgroups)), radio_id=_radio(radio and radio[1])
    )


def _from_scanner(call: Call, tags: dict[str, str], zone: tzinfo | None) -> Call:
    """Uniden, ProScan, archives and loggers name a file by its start. Uniden's tag holds the end."""
    start = None
    for pattern, fields in _STAMPS:
        if not start and (found := pattern.search(call.path.stem)):
            start = _epoch(" ".join(found.groups()), " ".join(f"%{field}" for field in fields), zone)
            # Archives are named to the minute, and each overlaps the next.
            call = call if "S" in fields else replace(call, clock_error=120.0)
    if (
        not start
        and re.fullmatch(r"\d{14}", tags.get("date", ""))
        and (end := _epoch(tags["date"], "%Y%m%d%H%M%S", zone))
    ):
        start = end - call.seconds
    radio = re.search(r"UID:(\d+)", " ".join(tags.values()))
    uniden = re.fullmatch(r"\d{14}", tags.get("date", ""))
    names = (tags.get("comment", "").removeprefix("TGID:"), tags.get("title", "")) if uniden else ()
    return replace(
        call,
        start=start,
        talkgroups=tuple(name.strip() for name in names if name.strip()),
        radio_id=_radio(radio and radio[1]),
    )
