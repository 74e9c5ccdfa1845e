"""Results to standard output or a file; progress and notes to standard error."""

import argparse
import sys
import time
from collections.abc import Hashable
from pathlib import Path
from typing import TYPE_CHECKING

from pals_core._utils.errors import bad_option
from pals_core._utils.files import check_writable, identity, protect, write_whole
from pals_core._utils.notes import without
from pals_core._utils.progress import Progress
from pals_core.cli import stdout
from pals_core.cli.options import given, with_flags

if TYPE_CHECKING:
    from pals_core import Result

_SECONDS_BETWEEN_REPORTS = 2
# The flags that write one more table, and the attribute of the result that each writes.
_TABLES = {"findings": "findings", "features": "features", "matches": "mapping"}
_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_INPUTS = (
    *("intensities", "annotations", "design", "positive", "negative", "other_mode", "combine", "compounds"),
    *("saved", "library", "network", "motif_names", "adduct_table", "corrections", "background"),
)


def check_output(args: argparse.Namespace) -> None:
    """Refuse a file that cannot be written before the work is done, not after."""
    from pals_core.exports import check_format

    if args.out is not None:
        check_format(args.out)
    for path in given(args, *_TABLES).values():
        if Path(path).suffix.lower() not in _SEPARATORS:
            raise bad_option(f"Cannot tell what to write to {path}. End its name with .csv or .tsv.")
    check_files(args)


def check_files(args: argparse.Namespace) -> None:
    """Each output must be writable, and neither an input nor another output."""
    for paths in given(args, *_INPUTS).values():
        for path in paths if isinstance(paths, list) else [paths]:
            protect(path)
    flags: dict[Hashable, str] = {}
    for flag, path in given(args, "out", "save", *_TABLES).items():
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
    from pals_core.exports.answer import answer, lines
    from pals_core.model.result import headline, part_of

    library = result.library
    remarks = {note.code for name in result.comparisons for note in part_of(result, name).remarks}
    print(f"Library: {library.name}, {library.release or 'no release stated'}", file=sys.stderr)
    for note in without(remarks, result.notes):  # those are part of the answer
        print(f"{'Warning' if note in result.warnings else 'Note'}: {with_flags(note)}", file=sys.stderr)
    for (comparison, reason), count in result.untested.groupby(["comparison", "reason"]).size().items():
        print(f"Untested in {comparison}: {count:,} ({reason}).", file=sys.stderr)
    for comparison in result.comparisons:
        first = headline(result, comparison, None, 0.05)
        print("", first, *lines(answer(result, comparison)), sep="\n", file=sys.stderr)


def deliver(result: "Result", args: argparse.Namespace) -> None:
    from pals_core.exports import delimited, export

    print_notes(result)
    for flag, path in given(args, *_TABLES).items():
        write_whole(path, delimited(getattr(result, _TABLES[flag]), _SEPARATORS[Path(path).suffix.lower()]))
    if args.save is not None:
        from pals_core import save

        save(result, args.save)
    if args.out is None:
        stdout.write(delimited(result.table))
    else:
        export(result, args.out)
        stdout.tell_batch(n_warnings=len(result.warnings))
