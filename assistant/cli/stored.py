"""The commands that work on a stored incident, and on policies."""

import getpass
from pathlib import Path
from typing import Annotated

import typer

from assistant.board import terminal
from assistant.board.view import view
from assistant.cli import options as opt
from assistant.cli.options import err, out
from assistant.incident import wording
from assistant.incident.effects import rebuild
from assistant.incident.summary import summarise
from assistant.journal.journal import read_corrections, read_entries
from assistant.journal.review import correct_line, meaning_of
from assistant.policies import BUILT_IN, load_policy, policy_toml


def status(folder: opt.StoredIncident, as_json: opt.AsJson = False) -> None:
    """Show the state of a stored or running incident, as it was recorded."""
    state = rebuild(read_entries(folder))
    if as_json:
        opt.print_json(summarise(state))
        return
    out.print(terminal.draw(view(state, state.now), height=10_000))
    out.print(terminal.plain(f"As of {wording.clock(state.now)}: {wording.standing(state)}", "bold"))
    if read_corrections(folder):
        out.print("A reviewer has corrected some lines. `radiopar report` shows the result.")


def report(
    folder: opt.StoredIncident,
    file: Annotated[Path, typer.Option("--out", help="A .html, .csv or .json file.")],
    form: Annotated[str | None, typer.Option(help="214 or 211: write that ICS form instead, to print.")] = None,
) -> None:
    """Write the after-action report."""
    from assistant.report.writers import write_report

    write_report(folder, file, form=form and form.lower().removeprefix("ics").strip(" -"))
    err.print(f"Wrote {file}")


def correct(
    folder: opt.StoredIncident,
    line: Annotated[int, typer.Argument(help="The transmission's number in the report's log.")],
    words: Annotated[str, typer.Argument(help="What was really said.")],
    reviewer: Annotated[str | None, typer.Option(help="Who listened. Default: your login name.")] = None,
) -> None:
    """Correct one transmission. Reports then run the incident again with it; the original stays in the record."""
    message = correct_line(folder, line, words, reviewer or getpass.getuser())
    out.print(terminal.plain(f"Line {line} now reads as: {meaning_of(message)}. Run `radiopar report` again."))


def policy(name: Annotated[str | None, typer.Argument(help="A built-in policy, or a file to check.")] = None) -> None:
    """List the built-in policies, or print one as a starting point for your own."""
    if name:
        print(policy_toml(load_policy(name)), end="")
        return
    for built_in in BUILT_IN:
        out.print(f"{built_in:<13}{load_policy(built_in).description}")
