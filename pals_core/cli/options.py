"""Options that several commands share, and what is done with them."""

import argparse
from typing import TYPE_CHECKING, Any, TypeAlias

from pals_core.methods import PRESETS

if TYPE_CHECKING:
    from pals_core import Library, Study

Commands: TypeAlias = "argparse._SubParsersAction[Any]"

_READING = ("group", "scale", "sheet", "orientation", "exclude")
_SPECTRAL = ("sets", "network", "motif_names", "min_probability", "min_overlap")
PREPARATION = ("blanks", "blank_ratio", "subtract_blanks", "max_missing", "qc", "max_cv", "normalise")


def add_study(parser: argparse.ArgumentParser) -> None:
    sources = "the table, as your software wrote it; or a GNPS job's download, task id or link"
    parser.add_argument("intensities", metavar="INTENSITIES", help=sources)
    group = parser.add_argument_group("reading")
    group.add_argument("--annotations", metavar="F", help="a table of row_id and entity_id")
    group.add_argument("--design", metavar="F", help="a table with one row for each sample")
    group.add_argument("--group", metavar="COLUMN", help="the design's column of groups")
    group.add_argument("--scale", choices=["raw", "log", "z"], help="default: told from the values")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--orientation", choices=["columns", "rows"], help="where the samples are")
    group.add_argument("--exclude", action="append", metavar="SAMPLE", help="leave out; may be repeated")


def add_preparation(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("preparation, in this order")
    group.add_argument("--blanks", metavar="GROUP", help="the group of blanks, to filter features by")
    group.add_argument("--blank-ratio", type=float, metavar="X", help="keep features X times the blanks (3)")
    group.add_argument("--subtract-blanks", action="store_true", help="subtract the blanks' mean instead")
    group.add_argument("--max-missing", type=float, metavar="SHARE", help="drop features that lack more")
    group.add_argument("--qc", metavar="GROUP", help="the group of QC samples, to filter features by")
    group.add_argument("--max-cv", type=float, metavar="SHARE", help="the most variation in QCs (0.3)")
    group.add_argument("--normalise", choices=["total", "median", "pqn"])


def add_library(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("library")
    sources = "see `pals libraries list`; or a file of sets, or a GNPS job's download, task id or link"
    group.add_argument("--library", required=True, metavar="NAME|FILE", help=sources)
    group.add_argument("--species", metavar="S", help="default: Homo sapiens")
    group = parser.add_argument_group("GNPS and MS2LDA")
    group.add_argument("--sets", choices=["families", "motifs"], help="for a job that has both")
    group.add_argument("--network", action="append", metavar="F", help="nodes, edges, hits or their job")
    group.add_argument("--motif-names", metavar="F", help="a table of motif and annotation")
    group.add_argument("--min-probability", type=float, metavar="SHARE", help="of a motif's members")
    group.add_argument("--min-overlap", type=float, metavar="SHARE", help="of a motif's members")


def add_preset(group: argparse._ArgumentGroup) -> None:
    meanings = " ".join(f"{name}: {meaning}" for name, meaning in PRESETS.items())
    group.add_argument("--preset", choices=list(PRESETS), default="calibrated", help=meanings)


def add_output(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--out", metavar="F", help=".csv, .tsv or .xlsx; default: CSV on standard output")


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those of the named options that the user gave, so that defaults live in the library alone."""
    values = {name: getattr(args, name, None) for name in names}
    return {name: value for name, value in values.items() if value is not None and value is not False}


def study_from(args: argparse.Namespace) -> "Study":
    from pals_core import prepare, read_study

    study = read_study(args.intensities, args.annotations, args.design, **given(args, *_READING))
    return prepare(study, **given(args, *PREPARATION))


def library_from(args: argparse.Namespace, study: "Study | None" = None) -> "Library":
    from pals_core import load_library

    return load_library(args.library, species=args.species, **given(args, *_SPECTRAL))
