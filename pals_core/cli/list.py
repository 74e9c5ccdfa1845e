"""``pals list``: a list of changed compounds, or a table of their tests."""

import argparse

from pals_core.analysis.compound_list import LIST
from pals_core.cli import options
from pals_core.cli.output import check_output, deliver
from pals_core.cli.project import library_from
from pals_core.cli.settings import add_settings, settings_from
from pals_core.project.inputs import list_of
from pals_core.project.project import Analysis, Project
from pals_core.tabular.source import open_source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("compounds", help="names or ids, one a line; or a table with p-values")
    options.add_library(parser, default="kegg-metabolism")
    add_settings(parser, LIST)
    options.add_output(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    check_output(args)
    inputs = list_of(open_source(args.compounds))
    analysis = Analysis("analyse_list", library_from(args), settings_from(args, LIST), tables=inputs.listed)
    deliver(Project(inputs).run(analysis), args)
