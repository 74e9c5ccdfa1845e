"""``pals mz``: rank sets from features known only by their m/z."""

import argparse
from pathlib import Path

from pals_core._utils.errors import bad_option
from pals_core.analysis.mz import MZ
from pals_core.cli import options
from pals_core.cli.output import check_output, deliver, progress_printer
from pals_core.cli.project import library_from, project_from
from pals_core.cli.settings import add_settings, settings_from
from pals_core.mapping.ion_table import read_ion_table
from pals_core.model.study import MODES
from pals_core.project.inputs import FileTable, Inputs, MzList
from pals_core.project.project import Analysis, Project
from pals_core.readers.mz_lists import read_mz_list
from pals_core.tabular.source import open_source

_DIALECT = ("sheet", "decimal", "encoding")  # all that a list shares with a peak table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    data = parser.add_argument_group("features", "A list of m/z and p-value, or a peak table, for each mode.")
    data.add_argument("--positive", metavar="F", help="measured in positive mode")
    data.add_argument("--negative", metavar="F", help="measured in negative mode")
    options.add_library(parser)

    data.add_argument("--adduct-table", metavar="F", help="ready-made ions: id, m/z, ion type")
    add_settings(parser, MZ)
    options.add_reading(parser.add_argument_group("reading peak tables"))
    options.add_preparation(parser)

    options.add_output(parser)
    parser.add_argument("--matches", metavar="F", type=Path, help="also write every match, as .csv or .tsv")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:

    check_output(args)
    files = options.given(args, *MODES)
    project = _project(args, files)
    ion_files = {name: open_source(path) for name, path in options.given(args, "adduct_table").items()}
    tables = {name: FileTable(read_ion_table(file), file) for name, file in ion_files.items()}
    analysis = Analysis(
        "analyse_mz", library_from(args), settings_from(args, MZ), tuple(files), tables=tables
    )
    result = project.run(analysis, progress_printer())
    deliver(result, args)


def _project(args: argparse.Namespace, files: dict[str, str]) -> Project:
    if not files:
        raise bad_option("Give a file as --positive, --negative or both: the ion mode is never assumed.")
    if args.comparisons or args.outcome or args.formula:
        return project_from(args, *files.values())
    dialect = options.given(args, *_DIALECT)
    if name := next((name for name in options.given(args, *options.OF_A_STUDY) if name not in dialect), None):
        flag = "sample" if name == "samples" else name.replace("_", "-")
        raise bad_option(f"--{flag} is for peak tables. Add --compare CASE/CONTROL.")
    sources = {mode: open_source(path) for mode, path in files.items()}
    lists = (MzList(file, read_mz_list(file, **dialect), (mode,), dialect) for mode, file in sources.items())
    return Project(Inputs(mz_lists=tuple(lists)))
