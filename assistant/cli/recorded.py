"""The commands that work on recordings."""

import os
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from assistant.audio.decode import AudioFile
from assistant.board import terminal
from assistant.bundled import bundled
from assistant.cli import options as opt
from assistant.cli.boards import serving, wait_for_interrupt
from assistant.cli.options import out
from assistant.cli.playback import Presenter
from assistant.hearing.engine import EngineChoice
from assistant.incident.announcer import Announcer, Verbosity
from assistant.messages.hearing import Hearing
from assistant.policies import load_policy
from assistant.recordings import transcript
from assistant.recordings.collection import Selection, collect
from assistant.replaying import Replay, hear_files
from assistant.voice.output import SpeechOutput
from assistant.voice.synthesis import VoiceChoice

_DEMO_SPEED = 5.0


def demo(
    as_json: opt.AsJson = False,
    silent: opt.Silent = False,
    board: Annotated[bool, typer.Option("--board", help="Show it on the command board too, at real speed.")] = False,
    port: opt.Port = opt.DEFAULT_PORT,
    voice: opt.Voice = VoiceChoice.AUTO,
    engine: opt.EngineName = "moonshine",
    model: opt.ModelFolder = None,
) -> None:
    """Replay a bundled recording through the recogniser, and say who is unreported."""
    from assistant.board.sources import ReplayBoard

    folder = bundled("audio_fixtures") / "demo"
    speed = 1.0 if board else _DEMO_SPEED if out.is_terminal and not as_json else None
    presenter = Presenter(SpeechOutput(aloud=not silent, voice=voice), as_json, speed)
    collection, roster = collect([folder / "incident.flac"], Selection()), opt.roster_from(folder / "roster.csv")
    with ExitStack() as stack:
        store = Path(stack.enter_context(tempfile.TemporaryDirectory())) if board else None
        run = Replay(collection, roster, load_policy(), EngineChoice(engine, model), store, observer=presenter)
        if store:
            source = ReplayBoard(store, lambda: presenter.view)
            stack.enter_context(serving(source, port, share=False, open_browser=True))
        presenter.present(run)
        if store:
            source.finish()
            wait_for_interrupt()


def hear(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Recordings, each judged alone.")],
    roster: opt.RosterFile = None,
    as_json: opt.AsJson = False,
    engine: opt.EngineName = "moonshine",
    model: opt.ModelFolder = None,
) -> None:
    """Show what each transmission says, with no incident around it."""
    units, choice, seconds = opt.roster_from(roster), EngineChoice(engine, model), 0.0
    for path in map(Path, files):
        if path.suffix.lower() not in transcript.SUFFIXES:
            with AudioFile(path) as audio:
                seconds += audio.seconds
    with opt.progress_bar(seconds > 60) as bar:
        task = bar.add_task("Listening", total=seconds)
        for hearing in hear_files(files, units, choice, lambda done: bar.advance(task, done)):
            if as_json:
                opt.print_json(hearing.to_json())
            else:
                out.print(terminal.plain(_describe(hearing), terminal.VERDICT_STYLES[hearing.verdict]), soft_wrap=True)


def _describe(hearing: Hearing) -> str:
    row = hearing.to_json()
    fields = [f"{key} {row[key]}" for key in ("count", "missing") if row[key]] + [
        row["location"],
        row["assignment"],
        row["reason"],
        f"weighed most: {', '.join(row['weighed'])}" if "weighed" in row else None,
    ]
    meaning = "; ".join(filter(None, [row["kind"], row["unit"], *fields]))
    return f'{hearing.source} {hearing.start:.1f}s {hearing.verdict}: "{hearing.text}" ({meaning})'


def replay(
    inputs: Annotated[
        list[Path], typer.Argument(metavar="INPUT...", help="Recordings, folders of them, or transcripts.")
    ],
    roster: opt.RosterFile = None,
    policy: opt.PolicyName = "standard",
    incident: Annotated[
        Path | None, typer.Option(help="Store the incident in this new folder, for `report` and `board`.")
    ] = None,
    speak: Annotated[bool, typer.Option("--speak", help="Say the announcements aloud.")] = False,
    say_to: Annotated[Path | None, typer.Option(help="Write the announcements to this WAV file.")] = None,
    realtime: Annotated[
        bool, typer.Option("--realtime", help="Play at real speed, with the traffic and the voice on.")
    ] = False,
    talkgroup: Annotated[
        list[str] | None, typer.Option(help="Keep to this talkgroup, by number or name. Repeatable.")
    ] = None,
    since: Annotated[
        str | None, typer.Option("--from", help="Start here: a time of day, or MM:SS into a plain recording.")
    ] = None,
    until: Annotated[str | None, typer.Option("--to", help="Stop here.")] = None,
    timezone: Annotated[
        str | None, typer.Option(help="The recorder's zone, such as America/Denver. Default: this computer's.")
    ] = None,
    start: Annotated[str | None, typer.Option(help="When a plain recording began, such as 2026-03-01T09:30.")] = None,
    jobs: Annotated[int | None, typer.Option(min=1, max=64, help="Cores to use. Default: all, up to 8.")] = None,
    verbosity: opt.Talkativeness = Verbosity.NORMAL,
    voice: opt.Voice = VoiceChoice.AUTO,
    output_device: opt.OutputDevice = None,
    as_json: opt.AsJson = False,
    engine: opt.EngineName = "moonshine",
    model: opt.ModelFolder = None,
) -> None:
    """Run recordings, a folder of them, or a transcript as one incident."""
    units, rules, choice = opt.roster_from(roster), load_policy(policy), EngineChoice(engine, model)
    collection = collect(inputs, Selection(talkgroup or (), since, until, timezone, start))
    presenter = Presenter(
        SpeechOutput(speak or realtime, say_to, voice, output_device), as_json, 1.0 if realtime else None
    )
    workers = jobs or min(8, os.cpu_count() or 1)
    presenter.present(
        Replay(collection, units, rules, choice, incident, workers, Announcer(verbosity, attended=False), presenter)
    )
