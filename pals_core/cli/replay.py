"""``pals replay``: repeat a saved analysis."""

import argparse

from pals_core.cli import options
from pals_core.cli.output import check_output, deliver, progress_printer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("saved", metavar="SAVED", help="from --save, or from the dashboard")
    options.add_output(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from pals_core import replay

    check_output(args)
    deliver(replay(args.saved, progress=progress_printer()), args)
