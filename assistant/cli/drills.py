"""The `drill` commands."""

import getpass
import logging
import sys
from contextlib import closing, suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from assistant.audio.devices import DeviceError
from assistant.board.terminal import plain
from assistant.cli import options as opt
from assistant.cli.options import err, out
from assistant.drill.generate import generate
from assistant.drill.records import Mode, new_run
from assistant.drill.results import find_run, mark_run
from assistant.drill.run import Exercise
from assistant.drill.scenario import read_scenario, ready_scenarios, scenario_from_incident
from assistant.drill.script import Difficulty, read_key
from assistant.drill.studio import write_drill
from assistant.drill.trainee import SpeakingTrainee, Trainee
from assistant.errors import InputError
from assistant.grammar.lexicon import grammar_for
from assistant.hearing.engine import EngineChoice
from assistant.incident.wording import clock
from assistant.journal.journal import Journal
from assistant.policies import load_policy
from assistant.recordings.collection import Selection, collect
from assistant.replaying import Replay
from assistant.roster.model import Roster

log = logging.getLogger(__name__)
app = typer.Typer(help="Make, run and mark training drills.", no_args_is_help=True, rich_markup_mode=None)
TraineeName = Annotated[
    str | None, typer.Option("--trainee", help="The name for the training record. Default: your login name.")
]
Record = Annotated[
    Path | None,
    typer.Option(
        "--record", help="The CSV that results add up in. Default: training-record.csv in the drill's folder."
    ),
]
OwnPolicy = Annotated[str | None, typer.Option("--policy", help="A built-in policy or a TOML file.")]


@app.command()
def make(
    folder: Annotated[Path, typer.Option("--out", help="The folder for traffic.wav, script.txt and answers.json.")],
    roster: Annotated[Path | None, typer.Option(help="The units that take part.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same drill.")] = 1,
    policy: OwnPolicy = None,
    difficulty: Annotated[Difficulty | None, typer.Option(help="Default: normal.")] = None,
    scenario: Annotated[
        str | None, typer.Option(help=f"A scenario file, or one of: {', '.join(ready_scenarios())}.")
    ] = None,
    from_incident: Annotated[Path | None, typer.Option(help="A stored incident to turn into a drill.")] = None,
) -> None:
    """Build a drill with hidden problems from a roster, or from a scenario or a stored incident."""
    units, rules = opt.roster_from(roster) if roster else None, load_policy(policy) if policy else None
    if from_incident:
        if (folder / "scenario.txt").exists():
            raise InputError(
                f"{folder}: it already has a scenario.txt. Use it with --scenario, or give --out a new folder."
            )
        scenario = str(scenario_from_incident(from_incident, folder))
        log.warning(
            "The key comes from the words in %s, which may be misheard. Check them against the recordings.", scenario
        )
    if scenario:
        script = read_scenario(scenario, units, rules, seed, difficulty)
    elif units:
        script = generate(units, rules or load_policy(), seed, difficulty or Difficulty.NORMAL)
    else:
        raise InputError("A drill needs --roster, --scenario or --from-incident.")
    key = write_drill(script, folder)
    out.print(
        plain(
            f"Made '{key.title}' in {folder}: {len(key.lines)} transmissions in {clock(key.lines[-1].end)}. "
            f"Next: radiopar drill run {folder}"
        ),
        soft_wrap=True,
    )


@app.command()
def run(
    drill: Annotated[Path, typer.Argument(metavar="DIR", help="The drill's folder.")],
    mode: Annotated[
        Mode, typer.Option(help="listen: say who is missing. command: run the PAR. officer: give reports.")
    ] = Mode.LISTEN,
    trainee: TraineeName = None,
    typed: Annotated[
        bool, typer.Option("--typed", help="Type instead of speaking. This is automatic with no microphone.")
    ] = False,
    prompts: Annotated[bool, typer.Option("--prompts", help="Let the assistant give its own prompts.")] = False,
    device: opt.InputDevice = None,
    source: Annotated[
        str | None, typer.Option("--input", help="`-` takes 16-bit little-endian mono from standard input.")
    ] = None,
    rate: opt.RawRate = None,
    output_device: opt.OutputDevice = None,
    silent: Annotated[bool, typer.Option("--silent", help="Show the radio's words instead of playing them.")] = False,
    record: Record = None,
    as_json: opt.AsJson = False,
    engine: opt.EngineName = "moonshine",
    model: opt.ModelFolder = None,
) -> None:
    """Run a drill, then mark it."""
    key = read_key(drill)
    opt.check_raw_input(source, rate, device)
    console = err if as_json else out
    arguments = (
        grammar_for(Roster(key.roster)),
        not silent,
        output_device,
        lambda text: console.print(plain(text), soft_wrap=True),
    )
    person = Trainee(*arguments)
    if source or device or (not typed and sys.stdin.isatty()):
        try:
            speaking = SpeakingTrainee(*arguments)
            speaking.listen(EngineChoice(engine, model), device, rate)
            person = speaking
        except DeviceError as error:
            log.warning("No microphone: %s Type what you would say.", error)
    folder, details = new_run(drill, mode, trainee or getpass.getuser(), key.title)
    with closing(person), closing(Journal(folder)) as journal, suppress(KeyboardInterrupt):
        Exercise(key, journal, person, details, prompts).hold(drill)
    _show(mark_run(folder, record), as_json)


@app.command()
def score(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="DIR", help="A run, or a drill for its latest run. With --recording, where to keep the result."
        ),
    ],
    recording: Annotated[
        list[Path] | None, typer.Option(help="Audio or a transcript of a live drill held on real radios.")
    ] = None,
    roster: Annotated[
        Path | None, typer.Option(help="The units in the recording. Default: those of the drill in DIR.")
    ] = None,
    policy: OwnPolicy = None,
    trainee: TraineeName = None,
    record: Record = None,
    as_json: opt.AsJson = False,
    engine: opt.EngineName = "moonshine",
    model: opt.ModelFolder = None,
) -> None:
    """Mark a run or a recording, write its debrief, and add it to the training record."""
    if not recording:
        _show(mark_run(find_run(folder), record), as_json)
        return
    key = None if roster else read_key(folder)
    units = Roster(key.roster) if key else opt.roster_from(roster)
    rules = key.policy if key and not policy else load_policy(policy or "standard")
    collection = collect(recording, Selection())
    place, details = new_run(folder, "recording", trainee or getpass.getuser(), key.title if key else recording[0].name)
    Replay(collection, units, rules, EngineChoice(engine, model), place).run()
    details.save(place)
    _show(mark_run(place, record), as_json)


def _show(result: dict[str, Any], as_json: bool) -> None:
    if as_json:
        opt.print_json(result)
        return
    out.print(plain(f"{result['trainee']}: {result['score']} of 100, with {result['airtime']} s of airtime.", "bold"))
    for mark in result["marks"]:
        out.print(
            plain(
                f"{clock(mark['at'])} {-mark['points'] or 'ok':>4} {mark['text']} ({mark['rule']})",
                "red" if mark["points"] else "green",
            ),
            soft_wrap=True,
        )
    out.print(plain(f"Debrief: {result['debrief']}"), soft_wrap=True)
    out.print(plain(f"Training record: {result['record']}"), soft_wrap=True)
