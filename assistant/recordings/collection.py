"""Gather files and folders of recordings into one timeline."""

import logging
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from assistant.audio import decode
from assistant.errors import InputError
from assistant.recordings import transcript
from assistant.recordings.calls import TO_THE_MINUTE, Call, call_stem, read_call, read_sidecar

log = logging.getLogger(__name__)
MAX_FILES = 50_000
_PREFERRED = (".wav", ".flac")


@dataclass(frozen=True)
class Selection:
    talkgroups: Sequence[str] = ()
    since: str | None = None
    until: str | None = None
    timezone: str | None = None
    start: str | None = None
    """The time of day at which a recording with no clock of its own begins."""

    @property
    def zone(self) -> tzinfo | None:
        try:
            return ZoneInfo(self.timezone) if self.timezone else None
        except (ZoneInfoNotFoundError, ValueError, OSError) as error:
            raise InputError(
                f"There is no time zone '{self.timezone}'. Give --timezone a name such as America/Denver."
            ) from error


@dataclass
class Collection:
    calls: list[Call] = field(default_factory=list)
    transcripts: list[Path] = field(default_factory=list)
    clock: datetime | None = None
    """The time of day at second zero."""
    span: tuple[float, float] = (0.0, float("inf"))
    skipped: list[dict[str, str]] = field(default_factory=list)

    def skip(self, path: Path, reason: str) -> None:
        reason = reason.removeprefix(f"{path}: ")
        self.skipped.append({"file": str(path), "reason": reason})
        log.warning("Skipped %s: %s", path, reason)


def _natural(path: Path) -> list[tuple[int, str]]:
    return [(int(part), "") if part.isdigit() else (0, part.lower()) for part in re.split(r"(\d+)", str(path))]


def _expand(given: Path) -> list[Path]:
    if not given.exists():
        raise InputError(f"{given}: no such file or folder. Check the path.")
    if not given.is_dir():
        return [given]
    files = []
    for path in given.rglob("*"):
        if path.is_file() and not path.name.startswith("."):
            files.append(path)
        if len(files) > MAX_FILES:
            raise InputError(f"{given}: more than the limit of {MAX_FILES} files. Give the folder of one day.")
    files.sort(key=_natural)
    audio = [path for path in files if path.suffix.lower() in decode.SUFFIXES]
    typed = [path for path in files if path.suffix.lower() in transcript.SUFFIXES]
    if not audio and not typed:
        raise InputError(f"{given}: it holds no recordings or transcripts. Check the folder.")
    return (
        audio + [path for path in files if path.suffix.lower() == ".json" and read_sidecar(call_stem(path))]
        if audio
        else typed
    )


def collect(inputs: Sequence[Path], selection: Selection) -> Collection:
    files = list(dict.fromkeys(path for given in inputs for path in _expand(given)))
    collection = Collection(transcripts=[path for path in files if path.suffix.lower() in transcript.SUFFIXES])
    if collection.transcripts and len(collection.transcripts) < len(files):
        raise InputError(
            f"{collection.transcripts[0]}: a transcript cannot be replayed together with audio. Give one or the other."
        )
    calls = [] if collection.transcripts else _read_calls(files, collection, selection.zone)
    if timed := [call for call in calls if call.start is not None]:
        untimed, calls = [call for call in calls if call.start is None], _in_order(timed)
        after = max((call.start or 0) + call.seconds for call in calls)
        for call in untimed:
            calls.append(replace(call, start=after, set_aside="it has no time"))
            after += call.seconds
    elif len(calls) > 1:
        log.warning("No date or time was found for these recordings. They are taken in order of name, 2 s apart.")
    collection.calls = _on_talkgroups(calls, selection.talkgroups)
    for call in collection.calls:
        if call.set_aside:
            collection.skip(call.path, f"{call.set_aside}, so it was only searched for distress.")
    if selection.start and not timed:
        collection.clock = _moment(selection.start, None, selection.zone)
    elif timed:
        collection.clock = datetime.fromtimestamp(collection.calls[0].start or 0).astimezone(selection.zone)
    _limit_span(collection, selection)
    return collection


def _in_order(calls: list[Call]) -> list[Call]:
    """Files that are named to the same minute follow one another."""
    placed, ends = [], dict[float, float]()
    for call in calls:
        named = start = call.start or 0
        if call.clock_error == TO_THE_MINUTE:
            start = ends[named] if ends.get(named, math.inf) < named + 60 else named
            ends[named] = start + call.seconds
        placed.append(replace(call, start=start))
    return sorted(placed, key=lambda call: call.start or 0)


def _read_calls(files: list[Path], collection: Collection, zone: tzinfo | None) -> list[Call]:
    encodings: dict[Path, list[Path]] = {}
    for path in files:
        encodings.setdefault(call_stem(path), []).append(path)
    calls = []
    for stem, paths in encodings.items():
        audio = [path for path in paths if path.suffix.lower() != ".json"]
        audio.sort(key=lambda path: (path.suffix.lower() not in _PREFERRED, ".raw." in path.name.lower()))
        readable, errors = [], []
        for path in audio:
            try:
                readable.append(read_call(path, zone))
            except InputError as error:
                if len(files) == 1:
                    raise
                errors.append((path, str(error)))
        if readable:
            longest = max(call.seconds for call in readable)
            calls.append(next(call for call in readable if call.seconds > longest - 0.5))
        else:
            encrypted = (
                "the call is encrypted." if read_sidecar(stem).get("encrypted") else "the call has no audio file."
            )
            collection.skip(*(errors[0] if errors else (paths[0], encrypted)))
            if read_sidecar(stem).get("emergency"):
                calls.append(read_call(stem.with_name(f"{stem.name}.json"), zone))
    if not calls:
        raise InputError(f"None of the {len(encodings)} recordings could be read. The reasons are listed above.")
    return calls


def _on_talkgroups(calls: list[Call], wanted: Sequence[str]) -> list[Call]:
    present = sorted({call.talkgroups[0] for call in calls if call.talkgroups})
    if not wanted:
        if len(present) > 1:
            log.warning(
                "These recordings hold the talkgroups %s. Use --talkgroup to keep to the incident's.",
                ", ".join(present),
            )
        return calls
    chosen = [call for call in calls if {name.lower() for name in wanted} & {name.lower() for name in call.talkgroups}]
    if not chosen:
        raise InputError(
            f"No recording is on the talkgroup {', '.join(wanted)}. Those found: {', '.join(present) or 'none'}."
        )
    unknown = [replace(call, set_aside="its talkgroup is not known") for call in calls if not call.talkgroups]
    return sorted(chosen + unknown, key=lambda call: call.start or 0)


def _moment(text: str, clock: datetime | None, zone: tzinfo | None) -> datetime:
    try:
        if clock and (found := re.fullmatch(r"(\d?\d):(\d\d)(?::(\d\d))?", text)):
            moment = clock.replace(hour=int(found[1]), minute=int(found[2]), second=int(found[3] or 0), microsecond=0)
            return moment + timedelta(days=clock - moment > timedelta(hours=12))
        moment = datetime.fromisoformat(text)
    except ValueError as error:
        raise InputError(
            f"'{text}' is not a time. Write it as 2026-03-01T09:30{', or 09:30' if clock else ''}."
        ) from error
    return moment if moment.tzinfo else moment.replace(tzinfo=zone) if zone else moment.astimezone()


def _limit_span(collection: Collection, selection: Selection) -> None:
    def seconds(text: str) -> float:
        if collection.clock:
            return _moment(text, collection.clock, selection.zone).timestamp() - collection.clock.timestamp()
        if not re.fullmatch(r"\d+(:\d\d){1,2}", text):
            raise InputError(f"'{text}' is not a time into the recording. Write MM:SS, or give --start.")
        return float(sum(int(part) * 60**power for power, part in enumerate(reversed(text.split(":")))))

    since = max(0.0, seconds(selection.since)) if selection.since else 0.0
    until = seconds(selection.until) if selection.until else float("inf")
    if until <= since:
        raise InputError("--to must be later than both --from and the start of the recording.")
    collection.span = since, until
