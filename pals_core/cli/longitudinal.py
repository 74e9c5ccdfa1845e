"""``pals longitudinal``: subjects sampled over time."""

import argparse

from pals_core.analysis.longitudinal import LONGITUDINAL, analyse_longitudinal
from pals_core.cli import options
from pals_core.cli.output import check_output, deliver, progress_printer
from pals_core.cli.settings import add_settings, settings_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_study(parser)
    options.add_any_library(parser)

    add_settings(parser, LONGITUDINAL)
    options.add_preparation(parser)
    options.add_output(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    check_output(args)
    study = options.study_from(args, args.intensities, args.annotations)
    library = options.library_from(args, study)
    settings = settings_from(args, LONGITUDINAL, study)
    deliver(analyse_longitudinal(study, library, **settings, progress=progress_printer()), args)
