"""The ``pals`` command. Each subcommand is a module with ``add_to``, which imports nothing heavy."""

import argparse
import os
import sys
from collections.abc import Sequence

from pals_core.cli import app, batch, example, inspect, libraries, longitudinal, mz, replay, run
from pals_core.cli.options import with_flags
from pals_core.errors import InputError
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
    parser = ExactParser(prog="pals", description="Find which pathways changed.")
    parser.add_argument("--version", action="version", version=f"pals {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        command.add_to(commands)
    return execute(parser.parse_args(arguments))


class ExactParser(argparse.ArgumentParser):
    """Takes no shortened flags: a script that used one would break when a similar flag is added."""

    def __init__(self, **options: object) -> None:
        super().__init__(**{"allow_abbrev": False, **options})  # type: ignore[arg-type]


def execute(args: argparse.Namespace) -> int:
    """Run the parsed command, and give its exit status."""
    try:
        return args.run(args) or 0
    except InputError as error:
        print(f"pals: {with_flags(error)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
