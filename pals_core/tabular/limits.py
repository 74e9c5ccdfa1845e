"""How large an input may be. Each limit is checked before the file is loaded, wherever that can be done."""

from typing import Literal

from pals_core._utils.errors import InputError

RowKind = Literal["features", "samples", "rows"]

MOST_FEATURES = 500_000
MOST_SAMPLES = 50_000
MOST_CELLS = 150_000_000
MOST_ROWS = 20_000_000
MOST_EMPTY_ROWS = 2_000_000
MOST_BYTES = 4_000_000_000
MOST_COMPRESSED_BYTES = 1_500_000_000
MOST_TEXT_BYTES = 500_000_000
MOST_LINE_LENGTH = 20_000_000
MOST_MEMBERS = 10_000
MOST_TABLES = 200
MOST_ROWS_OF = {"features": MOST_FEATURES, "samples": MOST_SAMPLES, "rows": MOST_ROWS}

# Room for titles, and for the rows and columns that describe the others.
_HEADINGS = 1_000


def check(name: str, count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"{name} is past the limit of {most:,} {what}. "
            "Filter or split the data in the program that wrote it, and export it again."
        )


def check_bytes(name: str, size: int) -> None:
    check(name, size, MOST_BYTES, "bytes, unpacked")


def check_text(name: str, size: int) -> None:
    check(name, size, MOST_TEXT_BYTES, "bytes of names and other text")


def check_table(name: str, rows: int, columns: int, cells: int, rows_are: RowKind) -> None:
    """Check a table whose layout is not known yet, but for what its rows stand for."""
    check(name, rows - _HEADINGS, MOST_ROWS_OF[rows_are], rows_are)
    check(name, columns - _HEADINGS, MOST_FEATURES, "columns")
    check(name, cells, MOST_CELLS, "cells")


def check_study(name: str, features: int, samples: int) -> None:
    check(name, features, MOST_FEATURES, "features")
    check(name, samples, MOST_SAMPLES, "samples")
    check(name, features * samples, MOST_CELLS, "cells")
