"""The `bench` command."""

from pathlib import Path
from typing import Annotated, Any

import typer
from rich.table import Table

from assistant.bench.scoring import score
from assistant.board.terminal import plain
from assistant.cli import options as opt
from assistant.cli.options import out
from assistant.hearing.engine import EngineChoice

_ROWS = {
    "right": "Reports sure and right",
    "unsure": "Reports unsure",
    "missed": "Reports missed",
    "wrong": "Accepted wrongly",
    "maydays_caught": "Maydays caught",
    "false_alarms": "False alarms",
    "hails_right": "Call signs right",
}


def _cell(share: dict[str, Any]) -> str:
    if not share["of"]:
        return ""
    low, high = share["interval"]
    return f"{share['count']}/{share['of']} {share['count'] / share['of']:.1%}\n({low:.1%}-{high:.1%})"


def bench(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="A stored incident, a folder of them, or labelled clips.")
    ],
    verbose: Annotated[bool, typer.Option("--verbose", help="List each clip that went wrong.")] = False,
    as_json: opt.AsJson = False,
    engine: opt.EngineName = "moonshine",
    model: opt.ModelFolder = None,
) -> None:
    """Score an engine on your own radios, from the replies that were confirmed, rejected or corrected."""
    with opt.progress_bar() as bar:
        task = bar.add_task("Scoring", total=None)
        channels = score(folder, EngineChoice(engine, model), lambda total: bar.update(task, total=total, advance=1))
    if as_json:
        opt.print_json({"engine": engine, "channels": channels})
        return
    table = Table("", caption="Brackets hold 95% intervals. The first channel's time includes loading the model.")
    for name in channels:
        table.add_column(plain(name))
    for key, label in _ROWS.items():
        if any(result[key]["of"] for result in channels.values()):
            table.add_row(label, *(_cell(result[key]) for result in channels.values()))
    table.add_row(
        "Processor time a clip",
        *(f"{r['cpu_seconds_a_clip']} s, {r['times_real_time']}x real" for r in channels.values()),
    )
    out.print(table)
    for name, result in channels.items():
        confusions = [f"{what} ({times})" for what, times in list(result["confusions"].items())[:10]]
        out.print(plain(f"{name} confusions: {'; '.join(confusions) or 'none'}"))
        for failure in result["failures"] if verbose else ():
            out.print(
                plain("  {id} {outcome}: '{say}' heard as '{heard}' ({reason})".format(**failure)), soft_wrap=True
            )
