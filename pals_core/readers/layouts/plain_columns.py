"""A plain table with a column for each sample, and perhaps rows that describe the samples."""

from pals_core.errors import InputError
from pals_core.readers import vocabulary as words
from pals_core.readers.details import is_wanted
from pals_core.readers.grid import Grid
from pals_core.readers.layouts.headings import (
    are_row_numbers,
    filled_columns,
    head_column,
    label_column,
    shape,
    share_of_numbers,
)
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.numbers import is_missing, is_number, number_share
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.readers.tables import numbered
from pals_core.wording import listed


def plan(grid: Grid, top: int, hints: Hints) -> Plan | None:
    headings = grid.head[top]
    filled = filled_columns(grid, top)
    start = top + min(5, (len(grid.head) - top - 1) // 3)  # below most rows of groups, which are text
    id_column = _id_column(grid, top, start, filled)
    above = [row for row in grid.head[:top] if is_full(row, headings)]
    near = [*above, *grid.head[top + 1 : top + 6]]
    groups = next((row for row in near if row[id_column or 0] in words.GROUP), None)
    samples = _samples(grid, top, start, [at for at in filled if at != id_column], groups, hints)
    labels = numbered(next(filter(None, row[: min(samples, default=0)]), "group") for row in above)
    attributes = dict(zip(labels, above, strict=True))
    wide = Wide("Table with samples in columns", grid, top, samples, id_column, attributes, strict=True)

    def read() -> Reading:
        _check_header(grid, top, id_column, wide.samples)
        unused = [headings[at] for at in filled if at != id_column and at not in wide.samples]
        if unused := [name for name in unused if name and not is_wanted(name, [])]:
            wide.notes.append(f"Not read as samples: the columns {listed(unused, 12)}.")
        return wide.read(hints)

    return wide.plan(hints, read)


def is_full(row: list[str], header: list[str]) -> bool:
    """Whether a row above the header says something of most columns, and so is no title."""
    return sum(map(bool, row)) > max(2, sum(map(bool, header)) * 0.6)


def _id_column(grid: Grid, top: int, start: int, filled: list[int]) -> int | None:
    headings = grid.head[top]
    first = label_column(grid, top, filled)
    stated = words.FEATURE_ID.find(headings)
    if stated is not None and (stated == first or all(head_column(grid, start, stated))):
        return stated
    heading = headings[first]
    is_measure = heading in words.MZ or heading in words.RT
    if is_measure or any(heading in kind for kind in (words.DATABASE, words.SET, words.FORMULA, words.GROUP)):
        named = words.NAME.find(headings)
        if named is not None and all(head_column(grid, start, named)):
            return named
    return None if is_measure and number_share(head_column(grid, start, first)) > 0.5 else first


def _samples(
    grid: Grid, top: int, start: int, columns: list[int], groups: list[str] | None, hints: Hints
) -> dict[int, str]:
    headings = grid.head[top]
    shares = {at: share_of_numbers(grid, start, at) for at in columns}
    details = {at for at in columns if words.describes_feature(headings[at])}
    numeric = [at for at in columns if shares[at] >= 0.5 and at not in details and headings[at]]
    if not numeric:
        return {}
    last_detail = max((at for at in details if at < numeric[-1]), default=-1)

    def is_sample(at: int) -> bool:
        grouped = groups is not None and not is_missing(groups[at])
        if at in details:  # a sample may be called RT or Max
            return shares[at] >= 0.5 and (grouped or (headings[at] in hints.sample_names and at > numeric[0]))
        if not headings[at]:
            return at > numeric[0] and shares[at] >= 0.5 and (grouped or at < numeric[-1] or shares[at] == 1)
        if grouped or headings[at] in hints.sample_names:
            return True
        if groups is not None and at < last_detail:
            return False
        # Text among the samples is a slip to report, unless the column holds no number at all.
        return not shares[at] < 0.5 or (at >= numeric[0] - 1 and shares[at] > 0.2)

    return {at: headings[at] for at in columns if is_sample(at)}


def _check_header(grid: Grid, top: int, id_column: int | None, samples: dict[int, str]) -> None:
    """Refuse a table that lacks its header or its column of names, whose first values would be lost."""
    names = list(samples.values())
    corner = grid.head[top][id_column or 0]
    is_heading = not corner or corner in words.SAMPLE or words.describes_feature(corner)
    if not is_heading and all(is_number(name) or is_missing(name) for name in names):
        below = [row[at] for row in grid.head[top + 1 : top + 3] for at in samples]
        if shape(corner) == shape(grid.head[-1][id_column or 0]) or (
            any("." in name for name in names) and all(is_number(cell) or is_missing(cell) for cell in below)
        ):
            raise InputError(f"{grid.place(top)} holds numbers, not sample names. Add a header above it.")
    if id_column is not None and shape(corner) == shape(names[0]) and not is_heading:
        cells = head_column(grid, top, id_column)
        if number_share(cells) == 1 and not are_row_numbers(cells):
            raise InputError(
                f"{grid.name}: the first column, '{corner}', looks like a sample, so nothing names the "
                "features. Add a first column of feature ids, headed 'row_id'."
            )
