"""``pals mz``: rank sets from features known only by their m/z."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pals_core._utils.errors import InputError
from pals_core.cli import options
from pals_core.cli.output import check_output, deliver, progress_printer

if TYPE_CHECKING:
    from pals_core import Library, Study

_MATCHING = ("ppm", "adducts", "adduct_table", "b", "d")
_DIALECT = ("sheet", "decimal", "encoding")  # all that a list shares with a peak table
_METHOD = ("test", "rank", "threshold", "preset", "permutations", "seed", "imputation")


def add_to(commands: options.Commands) -> None:
    about = "rank sets from unannotated m/z features"
    parser = commands.add_parser(
        "mz", help=about, description="Rank sets from m/z features, as metapone does."
    )
    data = parser.add_argument_group("features", "A list of m/z and p-value, or a peak table, for each mode.")
    data.add_argument("--positive", metavar="F", help="measured in positive mode")
    data.add_argument("--negative", metavar="F", help="measured in negative mode")
    options.add_library(parser)

    matching = parser.add_argument_group("matching")
    _add_matching(matching, "metapone's 13")
    matching.add_argument("--adduct-table", metavar="F", help="ready-made ions: id, m/z, ion type")
    matching.add_argument("--b", type=int, metavar="N", help="a match weighs 1 / min(matches, b)^d (10)")
    matching.add_argument("--d", type=float, metavar="X", help="default: 0.5")

    method = parser.add_argument_group("method")
    method.add_argument("--test", choices=["hypergeometric", "gsea"], help="default: hypergeometric")
    method.add_argument("--rank", choices=["metabolite", "feature"], help="gsea: default: metabolite")
    method.add_argument("--threshold", type=float, metavar="P", help="significant means p at most P (0.05)")
    options.add_preset(method)
    options.add_draws(method, 10_000)

    peaks = parser.add_argument_group("peak tables")
    options.add_question(peaks)
    options.add_imputation(peaks)
    options.add_reading(peaks)
    options.add_preparation(parser)

    options.add_output(parser)
    parser.add_argument("--matches", metavar="F", type=Path, help="also write every match, as .csv or .tsv")
    parser.set_defaults(run=run)


def add_putative(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("putative annotation", "For features that have only an m/z.")
    group.add_argument("--ion-mode", choices=["positive", "negative"], help="match by m/z, in this mode")
    group.add_argument("--other-mode", metavar="F", help="the same samples' peak table in the other mode")
    _add_matching(group, "M+H, M-H")


def putative_from(args: argparse.Namespace, study: "Study", library: "Library") -> "Study":
    if args.ion_mode is None:
        if options.given(args, "other_mode", "ppm", "adducts"):
            raise InputError("Matching by m/z needs --ion-mode positive or negative: it is never assumed.")
        return study
    from pals_core import annotate_mz

    studies: dict[str, Any] = {args.ion_mode: study}
    if args.other_mode is not None:
        other = "negative" if args.ion_mode == "positive" else "positive"
        studies[other] = options.study_from(args, args.other_mode)
    return annotate_mz(library, **studies, **options.given(args, "ppm", "adducts"))


def _add_matching(group: options.Group, default_adducts: str) -> None:
    group.add_argument("--ppm", type=float, metavar="X", help="the tolerance (5)")
    group.add_argument(
        "--adduct",
        dest="adducts",
        action="append",
        metavar="NAME",
        help=f"such as M+Na or [M+FA-H]-; may be repeated (default: {default_adducts})",
    )


def run(args: argparse.Namespace) -> None:
    from pals_core import analyse_mz
    from pals_core._utils.files import write_whole
    from pals_core.exports import delimited

    check_output(args)
    separator = {".csv": ",", ".tsv": "\t"}.get(args.matches.suffix.lower()) if args.matches else ","
    if separator is None:
        raise InputError(f"Cannot tell what to write to {args.matches}. End its name with .csv or .tsv.")
    features, library = _features(args), options.library_from(args)
    settings = options.given(args, *options.QUESTION, *_MATCHING, *_METHOD)
    result = analyse_mz(library, **features, **settings, progress=progress_printer())
    if args.matches:
        write_whole(args.matches, delimited(result.mapping, separator))
    deliver(result, args)


def _features(args: argparse.Namespace) -> dict[str, Any]:
    from pals_core.readers.mz_lists import read_mz_list

    files = options.given(args, "positive", "negative")
    if not files:
        raise InputError("Give a file as --positive, --negative or both: the ion mode is never assumed.")
    if args.comparisons or args.outcome:
        return {mode: options.study_from(args, file) for mode, file in files.items()}
    dialect = options.given(args, *_DIALECT)
    if name := next((name for name in options.given(args, *options.OF_A_STUDY) if name not in dialect), None):
        flag = "sample" if name == "samples" else name.replace("_", "-")
        raise InputError(f"--{flag} is for peak tables. Add --compare CASE/CONTROL.")
    return {mode: read_mz_list(file, **dialect) for mode, file in files.items()}
