"""The `radiopar` command: every failure that a user can mend ends in a sentence, not a traceback."""

import gc
import io
import os
import sys
from typing import NoReturn

from assistant.errors import InputError
from assistant.native import explain_import


def _fail(message: object) -> NoReturn:
    print(f"radiopar: {message}", file=sys.stderr)
    sys.exit(2)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and its idle threads spin
    try:
        gc.disable()  # importing makes no garbage, and looking for it takes a fifth of the start
        from assistant.cli.commands import app

        gc.freeze()
        gc.enable()
        app(prog_name="radiopar")
    except InputError as error:
        _fail(error)
    except ImportError as error:
        _fail(explain_import(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        _fail(
            f"{error.filename or 'a file could not be written'}: {error.strerror or error}. "
            "Check the path and the free space, and close the file if another program has it open."
        )
