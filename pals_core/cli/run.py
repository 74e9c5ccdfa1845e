"""``pals run``: compare groups."""

import argparse
from contextlib import nullcontext

from pals_core.cli import mz, options
from pals_core.cli.output import check_output, deliver, progress_printer
from pals_core.methods import METHODS

_SETTINGS = ("method", "preset", "permutations", "seed", "min_replace", "imputation", "threshold", "top")


def add_to(commands: options.Commands) -> None:
    parser = commands.add_parser(
        "run", help="rank the sets that differ between groups", description="Rank the sets that changed."
    )
    options.add_study(parser)
    options.add_any_library(parser)

    options.add_question(parser.add_argument_group("what to test"))

    method = parser.add_argument_group("method")
    summaries = " ".join(f"{name}: {entry.summary}" for name, entry in METHODS.items())
    method.add_argument("--method", choices=list(METHODS), help=f"default: mplage. {summaries}")
    options.add_preset(method)
    options.add_draws(method, 1000)
    method.add_argument("--scheduler", metavar="ADDRESS", help="draw the permutations on this Dask cluster")
    options.add_imputation(method)
    method.add_argument(
        "--min-replace", type=float, metavar="X", help="published: for a group with no value (5000)"
    )
    options.add_compound_files(method)
    method.add_argument("--threshold", type=float, metavar="P", help="ora: changed means p below P (0.05)")
    method.add_argument("--top", type=int, metavar="N", help="ora: changed means among the N strongest")

    mz.add_putative(parser)
    options.add_preparation(parser)
    options.add_output(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from pals_core import analyse, on_cluster

    check_output(args)
    study = options.study_from(args, args.intensities, args.annotations)
    library = options.library_from(args, study)
    study = mz.putative_from(args, study, library)
    settings = options.given(args, *options.QUESTION, *_SETTINGS) | options.compound_files_from(args)
    with on_cluster(args.scheduler) if args.scheduler else nullcontext():
        result = analyse(study, library, **settings, progress=progress_printer())
    deliver(result, args)
