"""``pals run``: compare groups."""

import argparse
from contextlib import nullcontext
from typing import Any

import pals_core as pc
from pals_core.analysis.cluster import on_cluster
from pals_core.analysis.groups import GROUPS, analyse
from pals_core.analysis.settings import Settings
from pals_core.cli import options
from pals_core.cli.output import check_output, deliver, progress_printer
from pals_core.cli.settings import add_flag, add_settings, settings_from
from pals_core.model.study import MODES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_study(parser)
    options.add_any_library(parser)

    add_settings(parser, GROUPS)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="draw the permutations on this Dask cluster")
    _add_putative(parser)
    options.add_preparation(parser)
    options.add_output(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    check_output(args)
    study = options.study_from(args, args.intensities, args.annotations)
    library = options.library_from(args, study)
    study = _with_putative_matches(args, study, library)
    settings = settings_from(args, GROUPS)
    with on_cluster(args.scheduler) if args.scheduler else nullcontext():
        result = analyse(study, library, **settings, progress=progress_printer())
    deliver(result, args)


def _add_putative(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("putative annotation", "For features that have only an m/z.")
    group.add_argument("--ion-mode", choices=MODES, help="match by m/z, in this mode, as M+H or M-H")
    group.add_argument("--other-mode", metavar="F", help="the same samples' peak table in the other mode")
    for name in ("ppm", "adducts"):
        add_flag(group, name, option := Settings.declared()[name], option.help)


def _with_putative_matches(args: argparse.Namespace, study: pc.Study, library: pc.Library) -> pc.Study:
    if args.ion_mode is None:
        if options.given(args, "other_mode", "ppm", "adducts"):
            raise pc.InputError("Matching by m/z needs --ion-mode positive or negative: it is never assumed.")
        return study
    studies: dict[str, Any] = {args.ion_mode: study}
    if args.other_mode is not None:
        other = "negative" if args.ion_mode == "positive" else "positive"
        studies[other] = options.study_from(args, args.other_mode)
    return pc.annotate_mz(library, **studies, **options.given(args, "ppm", "adducts"))
