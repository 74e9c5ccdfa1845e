"""Results to standard output or a file; progress and notes to standard error."""

import argparse
import sys
import time
from collections.abc import Hashable
from typing import TYPE_CHECKING

from pals_core._utils.errors import bad_option
from pals_core._utils.files import check_writable, identity, protect
from pals_core._utils.progress import Progress
from pals_core.cli import stdout
from pals_core.cli.options import given, with_flags

if TYPE_CHECKING:
    from pals_core import Result

_SECONDS_BETWEEN_REPORTS = 2
_INPUTS = (
    *("intensities", "annotations", "design", "positive", "negative", "other_mode", "saved"),
    *("library", "network", "motif_names", "adduct_table", "corrections", "background"),
)


def check_output(args: argparse.Namespace) -> None:
    """Refuse a file that cannot be written before the work is done, not after."""
    from pals_core.exports import check_format

    if args.out is not None:
        check_format(args.out)
    check_files(args)


def check_files(args: argparse.Namespace) -> None:
    """Each output must be writable, and neither an input nor another output."""
    for paths in given(args, *_INPUTS).values():
        for path in paths if isinstance(paths, list) else [paths]:
            protect(path)
    flags: dict[Hashable, str] = {}
    for flag, path in given(args, "out", "save", "matches").items():
        check_writable(path)
        if (other := flags.setdefault(identity(path), flag)) != flag:
            raise bad_option(f"--{flag} would overwrite {path}, which is also --{other}. Name another file.")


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
        stdout.write(delimited(result.table))
    else:
        export(result, args.out)
        stdout.tell_batch(n_warnings=len(result.warnings))
