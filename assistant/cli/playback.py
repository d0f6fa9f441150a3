"""Show and speak a replay as it runs."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from rich.live import Live

from assistant.audio.sound import Samples
from assistant.board import terminal
from assistant.board.view import View, view
from assistant.cli.options import out, print_json, progress_bar
from assistant.incident.events import Said
from assistant.incident.incident import Incident
from assistant.messages.hearing import Hearing
from assistant.replaying import Observer, Replay
from assistant.voice.output import SpeechOutput

_LONG_SECONDS = 120


class Presenter(Observer):
    def __init__(self, speech: SpeechOutput, as_json: bool, speed: float | None = None) -> None:
        """`speed` paces the replay, 1 being real time, and plays the traffic too."""
        self._speech, self._as_json, self._speed = speech, as_json, speed
        self._advance: Callable[[float], None] = lambda seconds: None
        self._live: Live | None = None
        self._shown, self._zero = 0, 0.0
        self.view: View | None = None

    def present(self, replay: Replay) -> dict[str, Any]:
        seconds = sum(call.seconds for call in replay.collection.calls)
        self.view = view(replay.incident.state, 0)
        with ExitStack() as stack:
            stack.callback(self._speech.close)
            if self._speed and out.is_terminal and not self._as_json:
                self._live = stack.enter_context(
                    Live(terminal.draw(self.view), console=out, auto_refresh=False, transient=True)
                )
            else:
                bar = stack.enter_context(progress_bar(seconds > _LONG_SECONDS))
                task = bar.add_task("Listening", total=seconds)
                self._advance = lambda done: bar.advance(task, done)
            summary = replay.run()
            self._show(replay.incident)
            if self._live:
                self._live.stop()
            self._conclude(replay, summary)
        return summary

    def _conclude(self, replay: Replay, summary: dict[str, Any]) -> None:
        if self._as_json:
            print_json(summary)
            return
        state = replay.incident.state
        out.print(terminal.draw(view(state, state.now), height=10_000, lines=0))
        out.print(terminal.plain(state.announcements[-1][1], "bold"))
        notes = [
            f"Second 0 is {state.clock}." if state.clock else "",
            f"Files skipped: {len(summary['skipped'])}." if summary["skipped"] else "",
        ]
        for note in filter(None, [*notes, replay.folder and f"Stored in {Path(replay.folder)}"]):
            out.print(note)

    def progressed(self, seconds: float) -> None:
        self._advance(seconds)

    def heard(self, incident: Incident, hearing: Hearing, samples: Samples | None) -> None:
        if self._speed:
            self._wait_for(hearing.start)
            if samples is not None:
                self._speech.play(samples)
            self._wait_for(hearing.end)
        self._show(incident)

    def said(self, incident: Incident, said: Said) -> None:
        self._wait_for(incident.state.now)
        self._show(incident)
        self._speech.say(said)

    def _wait_for(self, moment: float) -> None:
        if self._speed:
            self._zero = self._zero or time.monotonic() - moment / self._speed
            wait = self._zero + moment / self._speed - time.monotonic()
            time.sleep(max(0.0, wait))
            self._zero -= min(0.0, wait)

    def _show(self, incident: Incident) -> None:
        if self._speed:
            self.view = view(incident.state, incident.state.now)
        if self._live and self.view:
            self._live.update(terminal.draw(self.view, out.height), refresh=True)
        elif not self._as_json:
            for line in filter(None, map(terminal.log_line, incident.entries[self._shown :])):
                out.print(line, soft_wrap=True)
        self._shown = len(incident.entries)
