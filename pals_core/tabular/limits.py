"""How large an input may be. Each limit is checked before the file is loaded, wherever that can be done."""

from typing import Literal

from pals_core._utils.errors import too_large

RowKind = Literal["features", "samples", "rows"]

MAX_FEATURES = 500_000
MAX_SAMPLES = 50_000
MAX_CELLS = 150_000_000
MAX_ROWS = 20_000_000
MAX_EMPTY_ROWS = 2_000_000
MAX_BYTES = 4_000_000_000
MAX_COMPRESSED_BYTES = 1_500_000_000
MAX_TEXT_BYTES = 500_000_000
MAX_LINE_LENGTH = 20_000_000
MAX_MEMBERS = 10_000
MAX_TABLES = 200
MAX_ROWS_OF = {"features": MAX_FEATURES, "samples": MAX_SAMPLES, "rows": MAX_ROWS}

# Room for titles, and for the rows and columns that describe the others.
_HEADINGS = 1_000


def check(name: str, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise too_large(
            f"{name} is past the limit of {limit:,} {what}. "
            "Filter or split the data in the program that wrote it, and export it again."
        )


def check_bytes(name: str, size: int) -> None:
    check(name, size, MAX_BYTES, "bytes, unpacked")


def check_text(name: str, size: int) -> None:
    check(name, size, MAX_TEXT_BYTES, "bytes of names and other text")


def check_table(name: str, rows: int, columns: int, cells: int, rows_are: RowKind) -> None:
    """Refuse a table with too many rows, columns or cells. ``rows_are`` picks the limit on rows."""
    check(name, rows - _HEADINGS, MAX_ROWS_OF[rows_are], rows_are)
    check(name, columns - _HEADINGS, MAX_FEATURES, "columns")
    check(name, cells, MAX_CELLS, "cells")


def check_study(name: str, features: int, samples: int) -> None:
    check(name, features, MAX_FEATURES, "features")
    check(name, samples, MAX_SAMPLES, "samples")
    check(name, features * samples, MAX_CELLS, "cells")
