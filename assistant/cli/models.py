"""The `model` command."""

from pathlib import Path
from typing import Annotated

import typer

from assistant.cli.options import err, out
from assistant.hearing.moonshine.models import base_folder, install_base


def model(
    install: Annotated[bool, typer.Option("--install", help="Download Moonshine base through pip, 55 MB.")] = False,
    source: Annotated[
        Path | None, typer.Option("--from", help="Take it from this folder or wheel instead, with no network.")
    ] = None,
) -> None:
    """Show which speech model is in use, or install the better one."""
    if source or (install and not base_folder()):
        err.print("Installing Moonshine base.")
        install_base(source)
    folder = base_folder()
    lacking = "Moonshine tiny is in use, and hears less well. Run `radiopar model --install`."
    out.print(f"Moonshine base is in use, from {folder}" if folder else lacking, soft_wrap=True, markup=False)
