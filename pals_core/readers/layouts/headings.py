"""Finding a header, and columns by their headings."""

import re
from collections.abc import Callable, Iterable, Sequence

from pals_core.readers import vocabulary as words
from pals_core.readers.grid import Grid
from pals_core.readers.numbers import is_number, number_share
from pals_core.readers.vocabulary import key

DEEPEST_HEADER = 80


def find_header(grid: Grid, test: Callable[[set[str]], object]) -> int | None:
    """The first row whose headings, as keys, pass the test. Rows of numbers are not looked at."""
    for at, row in enumerate(grid.head[:DEEPEST_HEADER]):
        filled = [cell for cell in row[:300] if cell]
        if sum(map(is_number, filled[:8])) < 3 and test({key(cell) for cell in filled}):
            return at
    return None


def position(headings: Sequence[str], *keys: str) -> int | None:
    """Where the first of these keys stands among the headings."""
    found = [key(heading) for heading in headings]
    return next((found.index(wanted) for wanted in keys if wanted in found), None)


def matching(headings: Sequence[str], *patterns: str) -> dict[int, str]:
    """The headings that fit the first pattern which any fits, cut down to the pattern's group."""
    for pattern in patterns:
        fits = {at: re.fullmatch(pattern, heading, re.IGNORECASE) for at, heading in enumerate(headings)}
        if found := {at: fit[1].strip() for at, fit in fits.items() if fit}:
            return found
    return {}


def head_column(grid: Grid, top: int, column: int, rows: int = 200) -> list[str]:
    return [row[column] for row in grid.head[top + 1 : top + 1 + rows]]


def measured(grid: Grid, top: int, columns: Iterable[int]) -> dict[int, str]:
    """Those columns that have a heading which describes no feature, and hold numbers or nothing."""
    headings = grid.head[top]
    return {
        at: headings[at]
        for at in columns
        if headings[at]
        and not words.describes_feature(headings[at])
        and not number_share(head_column(grid, top, at, 40)) < 0.5
    }
