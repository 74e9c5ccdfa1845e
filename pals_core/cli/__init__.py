"""The ``pals`` command. Each subcommand is a module with ``add_to``, which imports nothing heavy."""

import argparse
import sys
from collections.abc import Sequence
from typing import Any

from pals_core._utils.errors import InputError
from pals_core._utils.files import unprotect_all
from pals_core.cli import app, batch, example, inspect, libraries, longitudinal, mz, replay, run, stdout
from pals_core.cli.options import with_flags
from pals_core.version import __version__

COMMANDS = (
    app,
    inspect,
    run,
    longitudinal,
    mz,
    replay,
    batch,
    libraries,
    example,
)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = Parser(prog="pals", description="Find which pathways changed.")
    parser.add_argument("--version", action="version", version=f"pals {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        command.add_to(commands)
    return execute(parser, arguments)


class Parser(argparse.ArgumentParser):
    """Takes no shortened flags: a script that used one would break when a similar flag is added."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"allow_abbrev": False, **options})

    def _print_message(self, message: str, file: Any = None) -> None:
        if file is sys.stdout:  # argparse would ignore a failure to write
            stdout.show(message, end="")
        else:
            super()._print_message(message, file)


def execute(parser: Parser, arguments: Sequence[str] | None) -> int:
    """Run a command, and give its exit status."""
    unprotect_all()  # one command's input may be the next one's output
    try:
        args = parser.parse_args(arguments)
        return args.run(args) or 0
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`
        return 0
    except InputError as error:
        message = with_flags(error)
    except MemoryError:
        message = "Out of memory. Close other programs, give fewer features, or use a larger machine."
    except OSError as error:
        place = f"Cannot use {error.filename}: " if error.filename else ""
        message = f"{place}{error.strerror or error}. Check the files and folders, and who may open them."
    print(f"pals: {message}", file=sys.stderr)
    return 2
