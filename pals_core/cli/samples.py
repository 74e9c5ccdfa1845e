"""``pals samples``: each sample alone against a reference group."""

import argparse

from pals_core.analysis.samples import SAMPLES
from pals_core.cli import options
from pals_core.cli.output import check_output, deliver, progress_printer
from pals_core.cli.project import library_from, project_from
from pals_core.cli.settings import add_settings, settings_from
from pals_core.project.project import Analysis


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_study(parser)
    options.add_any_library(parser)
    add_settings(parser, SAMPLES)
    options.add_preparation(parser)
    options.add_output(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    check_output(args)
    analysis = Analysis("analyse_samples", library_from(args), settings_from(args, SAMPLES))
    deliver(project_from(args, args.intensities).run(analysis, progress_printer()), args)
