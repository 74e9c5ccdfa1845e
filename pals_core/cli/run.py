"""``pals run``: compare groups."""

import argparse
from contextlib import nullcontext
from typing import Any

from pals_core.cli import mz, options
from pals_core.cli.output import check_output, deliver, progress_printer
from pals_core.methods import METHODS

_SETTINGS = (
    *("method", "preset", "permutations", "seed", "min_replace", "imputation"),
    *("outcome", "block", "covariates", "categorical", "threshold", "top"),
)


def add_to(commands: options.Commands) -> None:
    parser = commands.add_parser(
        "run", help="rank the sets that differ between groups", description="Rank the sets that changed."
    )
    options.add_study(parser)
    options.add_library(parser)

    design = parser.add_argument_group("what to test")
    design.add_argument(
        "--compare",
        action="append",
        default=[],
        metavar="CASE/CONTROL",
        help="may be repeated; A/B/C tests three groups together",
    )
    design.add_argument("--outcome", metavar="COLUMN", help="a numeric column of the design")
    design.add_argument("--block", metavar="COLUMN", help="the column that names pairs or blocks")
    design.add_argument(
        "--covariate", dest="covariates", action="append", metavar="COLUMN", help="allow for; may be repeated"
    )
    design.add_argument("--categorical", action="append", metavar="COLUMN", help="likewise, as categories")

    method = parser.add_argument_group("method")
    summaries = " ".join(f"{name}: {entry.summary}" for name, entry in METHODS.items())
    method.add_argument("--method", choices=list(METHODS), help=f"default: mplage. {summaries}")
    options.add_preset(method)
    method.add_argument("--permutations", type=int, metavar="N", help="default: 1000")
    method.add_argument("--seed", type=int, metavar="N", help="default: 0")
    method.add_argument("--scheduler", metavar="ADDRESS", help="draw the permutations on this Dask cluster")
    method.add_argument("--imputation", metavar="RULE", help="adaptive, half-minimum, mean, knn or none")
    method.add_argument(
        "--min-replace", type=float, metavar="X", help="published: for a group with no value (5000)"
    )
    method.add_argument("--corrections", metavar="F", help="a table of features and their right compounds")
    method.add_argument("--background", metavar="measured|library|F", help="ora: what to count against")
    method.add_argument("--threshold", type=float, metavar="P", help="ora: changed means p below P (0.05)")
    method.add_argument("--top", type=int, metavar="N", help="ora: changed means among the N strongest")

    mz.add_putative(parser)
    options.add_preparation(parser)
    options.add_output(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from pals_core import analyse, on_cluster

    check_output(args)
    study = options.study_from(args)
    library = options.library_from(args, study)
    study = mz.putative_from(args, study, library)
    settings = options.given(args, *_SETTINGS) | settings_from_files(args)
    with on_cluster(args.scheduler) if args.scheduler else nullcontext():
        result = analyse(study, library, args.compare, **settings, progress=progress_printer())
    deliver(result, args)


def settings_from_files(args: argparse.Namespace) -> dict[str, Any]:
    from pals_core.analysis.lists import read_background, read_corrections
    from pals_core.analysis.settings import BACKGROUNDS

    settings: dict[str, Any] = {}
    if args.background is not None:
        named = args.background in BACKGROUNDS
        settings["background"] = args.background if named else read_background(args.background)
    if args.corrections is not None:
        settings["corrections"] = read_corrections(args.corrections)
    return settings
