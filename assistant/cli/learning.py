"""The `learn` command."""

from pathlib import Path
from typing import Annotated

import typer

from assistant.cli.options import err
from assistant.readers.lines import read_lines
from assistant.readers.reader import LOCAL_READERS, built_in_folder


def learn(
    file: Annotated[Path, typer.Option("--out", help="Where to write the readers, such as ours.json.gz.")],
    lines: Annotated[
        list[Path] | None, typer.Argument(metavar="[LINES]...", help="Your own lines, under [trouble] or [routine].")
    ] = None,
) -> None:
    """Train the readers of trouble again, on the built-in lines and any of your own."""
    from assistant.readers.training import train

    own, built_in = read_lines(lines or ()), read_lines(sorted(built_in_folder().glob("*.txt")))
    train(built_in, own).save(file)
    counts = ", ".join(f"{len(texts)} {label}" for label, texts in own.items() if texts) or "none"
    err.print(f"Wrote {file}. Your own lines: {counts}. To use it, set {LOCAL_READERS} to its path.", soft_wrap=True)
