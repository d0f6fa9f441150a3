"""The `radiopar` command."""

import io
import logging
import os
import sys

import typer

from assistant.cli import boards, drills, live, measuring, recorded, stored
from assistant.errors import InputError

app = typer.Typer(
    help=(
        "Follow a PAR on fire radio, and say who is not accounted for. It aids a commander's own "
        "accountability and does not replace it."
    ),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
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
):
    app.command()(command)
app.add_typer(drills.app, name="drill")


def main() -> None:
    logging.basicConfig(format="%(message)s", level=logging.WARNING)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="radiopar")
    except InputError as error:
        print(f"radiopar: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(
            f"radiopar: {error.filename or 'a file could not be written'}: {error.strerror or error}. "
            "Check the path and the free space.",
            file=sys.stderr,
        )
        sys.exit(2)
