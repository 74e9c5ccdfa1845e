"""Results to standard output or a file; progress and notes to standard error."""

import argparse
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from pals_core.cli.options import with_flags

if TYPE_CHECKING:
    from pals_core import Result

_SECONDS_BETWEEN_REPORTS = 2


def check_output(args: argparse.Namespace) -> None:
    """Refuse a file that cannot be written before the work is done, not after."""
    from pals_core.exports import check_destination
    from pals_core.files import check_writable

    if args.out is not None:
        check_destination(args.out)
    if args.save is not None:
        check_writable(args.save)


def progress_printer() -> Callable[[float, str], None]:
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
