"""Routes for the first run, the pre-shift check and the department's list."""

import tempfile
from dataclasses import asdict
from pathlib import Path

from pydantic import TypeAdapter
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from assistant.app.home import Home
from assistant.app.shortcut import make_shortcut
from assistant.app.station import Station
from assistant.app.web import Json, action, upload_of
from assistant.errors import InputError
from assistant.live.doctor import voice_and_speaker
from assistant.roster.columns import MEANINGS, Layout
from assistant.roster.load import LayoutError, read_roster, unsayable
from assistant.roster.model import Unit
from assistant.roster.spellings import written_out
from assistant.textfile import MAX_BYTES

_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers", ".toml", ".json", ".xml")
_CHOSEN = TypeAdapter(dict[str, str])


def _header(layout: Layout) -> str:
    return "|".join(layout.headings)


def _columns(layout: Layout) -> list[Json]:
    return [
        {
            "heading": heading,
            "meaning": meaning,
            "samples": [str(row[at])[:40] for row in layout.body[:20] if at < len(row) and row[at]][:3],
        }
        for at, (heading, meaning) in enumerate(zip(layout.headings, layout.meanings, strict=True))
        if heading
    ]


class SettingUp:
    def __init__(self, home: Home, station: Station) -> None:
        self._home, self._station = home, station
        self.routes = [
            action("/settings", self._settings),
            action("/devices", lambda given: station.devices()),
            action("/check", self._check),
            action("/voice", self._voice),
            action("/units", self._add_unit),
            action("/shortcut", lambda given: {"path": str(make_shortcut(home.folder))}),
            Route("/roster", self._roster, methods=["POST"]),
        ]

    def _settings(self, changes: Json) -> Json:
        if changes:
            self._home.change(changes)
        settings = self._home.settings
        sound_alikes = self._home.department.sound_alikes()
        warnings = [f"{first} and {second} sound alike. Have them say each digit." for first, second in sound_alikes]
        return settings.model_dump(mode="json") | {
            "policies": self._home.policies(),
            "warnings": unsayable(list(settings.units)) + warnings,
        }

    def _check(self, _: Json) -> Json:
        if not (meter := self._station.meter()):
            return {"level": None, "checks": []}
        return {"level": round(meter.level_db), "checks": [row and asdict(row) for row in self._station.checks(meter)]}

    def _voice(self, _: Json) -> Json:
        if self._station.running:
            raise InputError("An incident is live, and has the speaker.")
        return asdict(list(voice_and_speaker(self._home.settings.output))[-1])

    def _add_unit(self, given: Json) -> Json:
        unit = Unit(unit=written_out(str(given.get("unit", ""))[:200]), crew=given.get("crew", 0))
        return self._settings({"units": (*self._home.settings.units, unit)})

    async def _roster(self, request: Request) -> Response:
        """Say what a file would give. Nothing is kept until the page saves it."""
        name, data = request.query_params.get("name", "")[-100:], await upload_of(request, MAX_BYTES)
        chosen = _CHOSEN.validate_json(request.query_params.get("columns", "{}"))
        if not set(chosen.values()) <= {*MEANINGS, *Unit.model_fields}:
            raise InputError("That is not something that a column can hold.")
        return JSONResponse(await run_in_threadpool(self._understand, name, data, chosen))

    def _understand(self, name: str, data: bytes, chosen: dict[str, str]) -> Json:
        suffix = next((suffix for suffix in _SUFFIXES if name.lower().endswith(suffix)), ".csv")
        with tempfile.TemporaryDirectory(dir=self._home.folder) as scratch:
            (path := Path(scratch, f"roster{suffix}")).write_bytes(data)
            found = self._read(path, name, chosen)
            remembered = self._home.settings.columns.get(found.get("header", ""))
            return self._read(path, name, remembered) if remembered and not chosen else found

    @staticmethod
    def _read(path: Path, name: str, chosen: dict[str, str]) -> Json:
        found: Json = {"meanings": MEANINGS, "units": None, "notes": []}
        try:
            understood = read_roster(path, chosen)
        except LayoutError as error:
            notes = [str(error).replace(str(path), name)] if error.layout.is_clear else []
            return found | {"header": _header(error.layout), "columns": _columns(error.layout), "notes": notes}
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from error
        units = [unit.model_dump(mode="json") for unit in understood.roster.units.values()]
        layout = understood.layout
        return found | {
            "header": _header(layout),
            "columns": _columns(layout),
            "units": units,
            "notes": understood.notes[:50],
        }
