"""Routes for making and running drills."""

import io
import random
import re
from contextlib import suppress
from datetime import datetime

from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from assistant.app.classroom import Classroom, decode_speech
from assistant.app.home import Home
from assistant.app.station import Station
from assistant.app.web import Json, action, upload_of
from assistant.audio.sound import write_wav
from assistant.drill.generate import generate
from assistant.drill.records import Mode
from assistant.drill.results import read_record
from assistant.drill.scenario import read_scenario, ready_scenarios
from assistant.drill.script import Difficulty, read_key
from assistant.drill.studio import write_drill
from assistant.errors import InputError
from assistant.roster.model import Roster
from assistant.words.text import MOST_CHARACTERS

_MOST_COMPANIES, _LARGEST_SPEECH = 8, 5_000_000
_NAME = re.compile(r"\w[\w .-]*")


class _Wanted(BaseModel):
    scenario: str = ""
    difficulty: Difficulty = Difficulty.NORMAL
    seed: int | None = Field(default=None, ge=0, le=999_999)


class _Start(BaseModel):
    mode: Mode
    trainee: str = Field(min_length=1, max_length=80)


class Drills:
    def __init__(self, home: Home, station: Station) -> None:
        self._home, self._station = home, station
        self._folder, self._record = home.drills, home.training_record
        self._room: Classroom | None = None
        self.routes = [
            action("/drills", self._list),
            action("/drills/make", self._make),
            action("/drills/{name}/start", self._start),
            action("/drill/state", self._state),
            action("/drill/begin", lambda given: self._held().move("begin")),
            action("/drill/played", lambda given: self._held().move("played")),
            action("/drill/type", lambda given: self._held().move("turn", str(given.get("text"))[:MOST_CHARACTERS])),
            action("/drill/end", lambda given: self._held().end()),
            Route("/drill/speak", self._speak, methods=["POST"]),
        ]
        self.pages = [Route("/drill/radio/{number:int}", self._sound)]

    def _list(self, _: Json) -> Json:
        drills = []
        for path in sorted(self._folder.glob("*/answers.json"), reverse=True):
            with suppress(InputError):
                key = read_key(path.parent)
                facts = f"{key.difficulty}, {len(key.roster)} units, {key.policy.name} policy"
                drills.append({"id": path.parent.name, "title": key.title, "facts": facts})
        return {"drills": drills, "scenarios": list(ready_scenarios()), "record": read_record(self._record)}

    def _make(self, given: Json) -> Json:
        wanted = _Wanted.model_validate(given)
        seed = random.randint(1, 9999) if wanted.seed is None else wanted.seed
        units = self._home.settings.units
        if wanted.scenario:
            if wanted.scenario not in ready_scenarios():
                raise InputError("There is no such scenario.")
            script = read_scenario(str(ready_scenarios()[wanted.scenario]), None, None, seed, wanted.difficulty)
        elif units:
            sent = sorted(random.Random(seed).sample(range(len(units)), min(_MOST_COMPANIES, len(units))))
            script = generate(Roster(units[at] for at in sent), self._home.policy(), seed, wanted.difficulty)
        else:
            raise InputError("List your units first, or choose a ready scenario.")
        folder = self._folder / f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{seed}"
        write_drill(script, folder)
        return {"id": folder.name}

    def _start(self, given: Json, name: str) -> None:
        start = _Start.model_validate(given)
        if self._station.running:
            raise InputError("An incident is live. End it before a drill.")
        if not _NAME.fullmatch(name):
            raise InputError("There is no such drill.")
        if self._room:
            self._room.end()
        self._room = Classroom(self._folder / name, start.mode, start.trainee, self._station.engine, self._record)

    def _held(self) -> Classroom:
        if not self._room:
            raise InputError("No drill is running. Choose one under Drills.")
        return self._room

    def _state(self, _: Json) -> Json:
        room = self._held()
        # What it waits for is read first, so that the events hold whatever is to be played.
        return {"waits_for": room.waits_for, "briefing": room.briefing, "events": room.events[:], "result": room.result}

    async def _speak(self, request: Request) -> Response:
        speech = await run_in_threadpool(decode_speech, await upload_of(request, _LARGEST_SPEECH))
        self._held().move("turn", speech)
        return JSONResponse(None)

    def _sound(self, request: Request) -> Response:
        if (samples := self._held().sounds.get(request.path_params["number"])) is None:
            return PlainTextResponse("That has been played.", 404)
        write_wav(sound := io.BytesIO(), [samples])
        return Response(sound.getvalue(), media_type="audio/wav")
