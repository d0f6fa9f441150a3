"""What a recorder says about each of its files: when it was spoken, on what talkgroup and by which radio."""

import json
import logging
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Any

from assistant.audio.decode import AudioFile
from assistant.audio.transmission import LATE_ID
from assistant.recordings.stamps import stamp_in
from assistant.textfile import read_text

log = logging.getLogger(__name__)
TO_THE_MINUTE = 120.0
"""The clock error of a file whose name gives no seconds."""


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
    stale: float = 0.0
    """Seconds at its head beyond the length that the recorder gives, which are left from an earlier call."""
    set_aside: str | None = None
    """Why it is only to be searched for bad news."""


_TRUNK_RECORDER = re.compile(r"(\d+)-(\d{10}(?:\.\d{3})?)_\d+")
_SDRTRUNK = re.compile(r"(\d{8})_(\d{6})")
_SALVAGED = re.compile(r'"(emergency|call_length|call_length_ms)"\s*:\s*(\d{1,9})\s*[,}]')
"""What is worth having from a JSON that was only half written."""
_LARGEST_MDC_ID = 0xFFFF
_UNIDEN_TALKGROUP = re.compile(rb"unid.{612}TGID:([\w-]+)", re.DOTALL)


def call_stem(path: Path) -> Path:
    """The name that all encodings of one call share."""
    return path.with_name(re.sub(r"(?i)(\.raw)?\.\w+$", "", path.name))


def read_sidecar(stem: Path) -> dict[str, Any]:
    """trunk-recorder's JSON, or nothing."""
    for path in (stem.with_name(stem.name + suffix) for suffix in (".json", ".JSON")):
        if path.is_file():
            try:
                data = json.loads(text := read_text(path))
            except (json.JSONDecodeError, RecursionError):
                return {"broken": True} | {key: float(value) for key, value in _SALVAGED.findall(text)[::-1]}
            except ValueError:
                return {"broken": True}
            return data if isinstance(data, dict) and {"start_time", "talkgroup", "srcList"} & set(data) else {}
    return {}


def read_call(path: Path, zone: tzinfo | None) -> Call:
    """`zone` is that of the recorder's clock; None is this computer's. `path` is the JSON, if no audio was kept."""
    sidecar, call, tags = read_sidecar(call_stem(path)), Call(path, 0.0), {}
    if path.suffix.lower() != ".json":
        with AudioFile(path) as audio:
            call, tags = Call(path, audio.seconds), audio.tags
    if named := _TRUNK_RECORDER.match(path.name):
        call = replace(call, start=float(named[2]), talkgroups=(named[1],))
    if sidecar.get("broken"):
        call = _with_stated_length(replace(call, emergency=bool(sidecar.get("emergency"))), sidecar)
    elif sidecar:
        try:
            return _from_trunk_recorder(call, sidecar)
        except (TypeError, ValueError, AttributeError, OverflowError) as error:
            log.warning("%s: its JSON does not hold trunk-recorder's fields (%s).", path, error)
            call = replace(call, set_aside="its JSON could not be read", emergency=sidecar.get("emergency") == 1)
    return call if named else _from_sdrtrunk(call, tags, zone) or _from_scanner(call, tags, zone)


def _radio(value: object, analog: bool = False) -> str | None:
    """On an analog channel an ID comes by MDC-1200."""
    digits = str(value).removesuffix(".0")
    if not digits.isdecimal() or not (number := int(digits[:20])):
        return None
    return f"0x{number:04X}" if analog and number <= _LARGEST_MDC_ID else str(number)


def pieces_of(sources: Iterable[Mapping[str, Any]], start: float, analog: bool = False) -> tuple[Piece, ...]:
    pieces: list[Piece] = []
    for source in sorted(sources, key=lambda source: float(source.get("pos", 0))):
        position, radio = float(source.get("pos", 0)) if pieces else 0.0, _radio(source.get("src"), analog)
        # Times are whole seconds, so a piece may seem to start before the last has ended.
        earliest = pieces[-1].time + position - pieces[-1].position if pieces else start
        time = max(earliest, float(source.get("time", 0)))
        if pieces and radio and not pieces[-1].radio_id and time - pieces[-1].time <= LATE_ID:
            pieces[-1] = replace(pieces[-1], radio_id=radio)
        else:
            pieces.append(Piece(position, time, radio))
    return tuple(pieces)


def with_length(call: Call, seconds: float | None, slack: float = 1.0) -> Call:
    """Sound beyond the length that the recorder gives is at the head, and left from an earlier call."""
    if seconds is None or (stale := call.seconds - seconds) <= slack:
        return call
    later = (replace(piece, position=piece.position + stale) for piece in call.pieces[1:])
    return replace(call, pieces=(*call.pieces[:1], *later), stale=stale)


def _with_stated_length(call: Call, data: dict[str, Any]) -> Call:
    if exact := data.get("call_length_ms"):
        return with_length(call, float(exact) / 1000, 0.5)
    return with_length(call, None if (rounded := data.get("call_length")) is None else float(rounded))


def _from_trunk_recorder(call: Call, data: dict[str, Any]) -> Call:
    start = float(data["start_time_ms"]) / 1000 if data.get("start_time_ms") else data.get("start_time", call.start)
    sources = data.get("srcList") or []
    if start is None and sources:
        start = sources[0].get("time")
    pieces = pieces_of(sources, float(start), data.get("audio_type") == "analog") if start is not None else ()
    names = [data.get("talkgroup"), data.get("talkgroup_tag"), *data.get("patched_talkgroups", [])]
    call = replace(
        call,
        start=start and float(start),
        talkgroups=tuple(str(name) for name in names if name) or call.talkgroups,
        pieces=pieces,
        emergency=bool(data.get("emergency")),
    )
    return _with_stated_length(call, data)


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
        re.findall(r"_TO_(?:\d+_\d+_(?=\d))?P?([^_]+)", name)
        + re.findall(r"\d+", title.split('"')[0])
        + re.findall(r'"([^"]+)"', title)
    )
    radio = re.search(r"_FROM_(?:\d+_\d+_(?=\d))?(\d+)", name) or re.match(r"(\d+)", tags.get("artist", ""))
    return replace(
        call, start=end - call.seconds, talkgroups=tuple(dict.fromkeys(talkgroups)), radio_id=_radio(radio and radio[1])
    )


def _from_scanner(call: Call, tags: dict[str, str], zone: tzinfo | None) -> Call:
    """Uniden, ProScan, DSD-FME, archives and loggers name a file by its start. Uniden's tag holds the end."""
    name, uniden = call.path.stem, re.fullmatch(r"\d{14}", tags.get("date", ""))
    if stamp := stamp_in(name, zone):
        # Archives are named to the minute, and each overlaps the next.
        call = replace(call, start=stamp[0], clock_error=call.clock_error if stamp[1] else TO_THE_MINUTE)
    elif uniden and (end := _epoch(uniden[0], "%Y%m%d%H%M%S", zone)):
        call = replace(call, start=end - call.seconds)
    radio = re.search(r"UID:(\d+)", " ".join(tags.values())) or re.search(r"_SRC_(\d+)", name)
    names = re.findall(r"_TGT_(\d+)", name)
    if uniden:
        names = [tags.get("comment", "").removeprefix("TGID:"), _uniden_talkgroup(call.path), tags.get("title", "")]
    return replace(
        call, talkgroups=tuple(dict.fromkeys(filter(None, map(str.strip, names)))), radio_id=_radio(radio and radio[1])
    )


def _uniden_talkgroup(path: Path) -> str:
    with path.open("rb") as file:
        found = _UNIDEN_TALKGROUP.search(file.read(4096))
    return found[1].decode() if found else ""
