"""Options and output that several commands share."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn

from assistant.errors import InputError
from assistant.incident.announcer import Verbosity
from assistant.roster.load import load_roster
from assistant.roster.model import Roster
from assistant.voice.synthesis import VoiceChoice

out = Console(highlight=False, markup=False, emoji=False)
err = Console(stderr=True, highlight=False, markup=False, emoji=False)

RosterFile = Annotated[
    Path | None,
    typer.Option("--roster", help="The units: CSV, XLSX, XML, TOML or JSON. Without it, units join as they arrive."),
]
PolicyName = Annotated[str, typer.Option("--policy", help="A built-in policy or a TOML file. See `radiopar policy`.")]
EngineName = Annotated[str, typer.Option("--engine", help="The recogniser: moonshine, or vosk with --model.")]
ModelFolder = Annotated[
    Path | None, typer.Option("--model", help="The engine's model folder. For a slow computer: tiny.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Write only JSON to standard output.")]
Silent = Annotated[bool, typer.Option("--silent", help="Say nothing aloud.")]
InputDevice = Annotated[
    str | None, typer.Option("--device", help="The input's name, or part of it. `radiopar doctor` lists them.")
]
OutputDevice = Annotated[
    str | None, typer.Option("--output-device", help="The speaker's or headset's name, or part of it.")
]
Voice = Annotated[VoiceChoice, typer.Option("--voice", help="auto takes the system's voice where it works.")]
Talkativeness = Annotated[Verbosity, typer.Option("--verbosity", help="How much is said.")]
StoredIncident = Annotated[Path, typer.Argument(metavar="DIR", help="An incident's folder.")]
Port = Annotated[int, typer.Option("--port", min=0, max=65535, help="The board's port; 0 takes any free one.")]
Share = Annotated[bool, typer.Option("--share", help="Open the board to the vehicle's network, behind tokens.")]
RawInput = Annotated[
    str | None,
    typer.Option(
        "--input",
        help="`-` takes 16-bit little-endian mono from standard input. "
        "Or a feed: udp://HOST:PORT, rtp://, simplestream:// or rdio://.",
    ),
]
RawRate = Annotated[
    int | None, typer.Option("--rate", min=4000, max=192_000, help="The sample rate of --input, in hertz.")
]
DEFAULT_PORT = 8761


def roster_from(path: Path | None) -> Roster:
    return load_roster(path) if path else Roster()


def check_raw_input(source: str | None, rate: int | None, device: str | None, other: str = "") -> None:
    if source not in (None, "-") or bool(source) != bool(rate) or (source and device):
        raise InputError(f"Give `--input - --rate HZ`{other}, and no --device. For a file, use `radiopar replay`.")


def print_json(value: Any) -> None:
    print(json.dumps(value), flush=True)


def progress_bar(wanted: bool = True) -> Progress:
    columns = ("{task.description}", BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    return Progress(
        *columns,
        console=err,
        transient=True,
        disable=not (wanted and err.is_terminal),
        redirect_stdout=sys.stdout.isatty(),
    )
