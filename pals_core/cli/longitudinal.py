"""``pals longitudinal``: subjects sampled over time."""

import argparse
from typing import TYPE_CHECKING

from pals_core._utils.errors import InputError
from pals_core.cli import options
from pals_core.cli.output import check_output, deliver, progress_printer

if TYPE_CHECKING:
    from pals_core import Study

_SETTINGS = ("scores", "components", "preset", "method", "categorical", "numeric", "imputation", "threshold")


def add_to(commands: options.Commands) -> None:
    about = "rank the sets that changed in subjects sampled over time"
    parser = commands.add_parser("longitudinal", help=about, description=about.capitalize() + ".")
    options.add_study(parser)
    options.add_any_library(parser)

    design = parser.add_argument_group("what to test; each may be repeated")

    for flag, meaning in {
        "--fixed": "an effect to test, time first; time:condition adds their interaction",
        "--random": "the column of subjects, or another whose samples are alike, such as a cage",
        "--categorical": "a fixed effect whose numbers are categories, not one slope",
        "--numeric": "a fixed effect whose text, such as day7, holds a number",
    }.items():
        design.add_argument(
            flag, action="append", metavar="COLUMN", required=flag in ("--fixed", "--random"), help=meaning
        )
    design.add_argument(
        "--order",
        action="append",
        default=[],
        metavar="COLUMN=A,B",
        help="its first categories, control first",
    )

    method = parser.add_argument_group("method")
    method.add_argument(
        "--method", choices=["phoenics", "ora"], help="default: phoenics; ora is its baseline"
    )
    method.add_argument("--scores", choices=["pca", "mfa"], help="default: pca; mfa cannot test time")
    method.add_argument("--components", type=int, metavar="N", help="default: one for each fixed effect")
    options.add_preset(method)
    options.add_imputation(method)
    options.add_compound_files(method)
    method.add_argument("--threshold", type=float, metavar="Q", help="ora: changed means FDR below Q (0.05)")

    options.add_preparation(parser)
    options.add_output(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from pals_core import analyse_longitudinal

    check_output(args)
    study = options.study_from(args, args.intensities, args.annotations)
    library = options.library_from(args, study)
    settings = options.given(args, *_SETTINGS) | options.compound_files_from(args)
    order = _order(args.order, study)
    result = analyse_longitudinal(
        study, library, args.fixed, args.random, **settings, order=order, progress=progress_printer()
    )
    deliver(result, args)


def _order(texts: list[str], study: "Study") -> dict[str, list[str]]:
    """A category that holds a comma is given in a flag of its own."""
    order: dict[str, list[str]] = {}
    for text in texts:
        column, _, levels = map(str.strip, text.partition("="))
        if not levels:
            raise InputError(f"--order '{text}' names no categories. Write it as in --order time=pre,post.")
        whole = column in study.design and (study.design[column] == levels).any()
        order.setdefault(column, []).extend([levels] if whole else map(str.strip, levels.split(",")))
    return order
