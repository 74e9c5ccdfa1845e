"""Results to standard output or a file; progress and notes to standard error."""

import argparse
import os
import sys
import time
from typing import TYPE_CHECKING

from pals_core.cli.options import given, with_flags
from pals_core.errors import InputError
from pals_core.progress import Progress

if TYPE_CHECKING:
    from pals_core import Result

_SECONDS_BETWEEN_REPORTS = 2
_INPUTS = (
    *("intensities", "annotations", "design", "positive", "negative", "other_mode", "saved"),
    *("library", "network", "motif_names", "adduct_table", "corrections", "background"),
)


def check_output(args: argparse.Namespace) -> None:
    """Refuse a file that cannot be written before the work is done, not after."""
    from pals_core.exports import check_destination
    from pals_core.files import check_writable

    if args.out is not None:
        check_destination(args.out)
    if args.save is not None:
        check_writable(args.save)
    _check_apart(args)


def _check_apart(args: argparse.Namespace) -> None:
    """No output may take the place of an input, or of another output."""
    taken = {
        os.path.realpath(path)
        for paths in given(args, *_INPUTS).values()
        for path in (paths if isinstance(paths, list) else [paths])
        if os.path.isfile(path)  # noqa: PTH113 - Path raises for a long link
    }
    for flag, path in given(args, "out", "save", "matches").items():
        if os.path.realpath(path) in taken:
            raise InputError(
                f"--{flag} would overwrite {path}, which this command also uses. Name another file."
            )
        taken.add(os.path.realpath(path))


def progress_printer() -> Progress:
    """Says nothing about quick work."""
    last = time.monotonic()

    def report(done: float, doing: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_REPORTS:
            last = time.monotonic()
            print(f"{done:4.0%} {doing}", file=sys.stderr)

    return report


def print_notes(result: "Result") -> None:
    library = result.library
    print(f"Library: {library.name}, {library.release or 'no release stated'}", file=sys.stderr)
    for note in result.notes:
        print(f"{'Warning' if note in result.warnings else 'Note'}: {with_flags(note)}", file=sys.stderr)
    for (comparison, reason), count in result.untested.groupby(["comparison", "reason"]).size().items():
        print(f"Untested in {comparison}: {count:,} ({reason}).", file=sys.stderr)
    for comparison in result.comparisons:
        print(result.summary(comparison), file=sys.stderr)


def deliver(result: "Result", args: argparse.Namespace) -> None:
    from pals_core.exports import delimited, export

    print_notes(result)
    if args.save is not None:
        from pals_core import save

        save(result, args.save)
    if args.out is None:
        sys.stdout.buffer.write(delimited(result.table))
        sys.stdout.flush()
    else:
        export(result, args.out)
