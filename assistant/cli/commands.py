"""The commands, gathered under `radiopar`."""

from importlib.metadata import version
from typing import Annotated

import typer

from assistant.cli import application, boards, drills, learning, live, measuring, models, recorded, stored

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    application.app,
    recorded.demo,
    live.listen,
    live.doctor,
    recorded.replay,
    recorded.hear,
    stored.status,
    stored.report,
    stored.correct,
    boards.board,
    stored.policy,
    measuring.bench,
    learning.learn,
    models.model,
):
    app.command()(command)
app.add_typer(drills.app, name="drill")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"radiopar {version('radiopar')}")
        raise typer.Exit


@app.callback()
def radiopar(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Follow a PAR on fire radio, and say who is not accounted for.

    It aids a commander's own accountability and does not replace it.
    """
