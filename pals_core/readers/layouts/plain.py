"""Any other wide table, PALS's and MetaboAnalyst's among them: which way round is it?"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from pals_core.errors import InputError
from pals_core.readers import vocabulary as words
from pals_core.readers.grid import Grid
from pals_core.readers.layouts import plain_columns, plain_rows
from pals_core.readers.names import join_names
from pals_core.readers.numbers import find_decimal, number_share, parse_numbers
from pals_core.readers.plan import Hints, Orientation, Plan, Reading
from pals_core.readers.tables import header_row
from pals_core.wording import listed

_LIKE_FEATURE = re.compile(
    rf"{words.DATABASE_ID.pattern}|^M\d+(\.\d+)?T\d|^\d+\.\d+[_/@ ]+\d"
    r"|^(ft|feature|peak|met|metabolite|compound)[\W_]?\d+$"
    r"|[a-z]{2}(ine|ate|ose|ol|ide|one)\*?$| acid|\d+:\d",
    re.IGNORECASE,
)
_LIKE_SAMPLE = re.compile(
    r"\.(mzx?ml|raw|cdf|wiff|d)\b|^s[\W_]?\d+$"
    r"|(?<![a-z])(sample|qc|blank|pool|control|ctrl|case|wt|ko|patient|subject|mouse|rep|treated|day)(?![a-z])",
    re.IGNORECASE,
)


def recognise(grid: Grid, hints: Hints) -> Plan:
    if hints.orientation == "long":
        raise InputError(
            f"{grid.name} cannot be read as a long table. Head its columns 'sample', 'feature' and 'value'."
        )
    top = header_row(grid.head)
    if top + 1 == len(grid.head):
        raise InputError(f"{grid.name} has a header but no rows under it. Export it with its intensities.")
    orientation, doubt = (hints.orientation, None) if hints.orientation else _orientation(grid, top, hints)
    plan = (plain_columns if orientation == "columns" else plain_rows).plan(grid, top, hints)
    if plan is None:
        raise InputError(
            f"{grid.name} has no columns of intensities under its header ({grid.line(top)}: "
            f"{listed((cell[:30] for cell in grid.head[top] if cell), 5)}). It needs names in the first "
            "column and numbers in the others, separated by commas, semicolons or tabs."
        )

    def read() -> Reading:
        if doubt == "ask":
            raise InputError(
                f"{grid.name} could be either way round: its values vary as if each row were a sample, but "
                f"it has more rows than columns and no heading says. Set the orientation to 'rows' or "
                f"'columns'."
            )
        reading = plan.read()
        if top:
            titles = (next(filter(None, row))[:40] for row in grid.head[:top])
            reading.notes.insert(0, f"Skipped above the header: {listed(titles, 3)}.")
        if doubt:
            reading.notes.insert(
                0, f"Each {orientation[:-1]} was taken to be a sample. If not, set the orientation."
            )
        return reading

    return replace(plan, read=read)


def _orientation(grid: Grid, top: int, hints: Hints) -> tuple[Orientation, str | None]:
    """Weigh the signs, the surest first. Each is positive for samples in columns, negative for rows."""
    rows = [row[:300] for row in grid.head[top:]]
    filled = [at for at in range(len(rows[0])) if any(row[at] for row in rows)]
    if (
        len(filled) > 2
        and not rows[0][filled[0]]
        and plain_columns.are_row_numbers([row[filled[0]] for row in rows[1:]])
    ):
        filled = filled[1:] if number_share(row[filled[1]] for row in rows[1:]) < 0.5 else filled
    rows = [[row[at] for at in filled] for row in rows]
    corner, across, down = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    if not across:
        return "columns", None

    def known(names: frozenset[str]) -> float:
        if not names:
            return 0
        shares = [len(join_names(side, names)) / len(side) for side in (across, down)]
        # Features that are numbered share their names with any column of small numbers.
        return sum(
            sign * share
            for sign, share, side in zip((1, -1), shares, (across, down), strict=True)
            if not plain_columns.are_row_numbers(side)
        )

    group_row = (
        any(label in words.GROUP for label in [corner, *down[:5]])
        or number_share(rows[1][-len(across) // 2 :]) < 0.5
    )
    grouping = [at for at, name in enumerate(rows[0]) if at and name in words.GROUP]
    details = sum(words.describes_feature(name) for name in across)
    second = [row[1] for row in rows[1:]]
    group_column = not details and (
        bool(grouping) or (number_share(second) < 0.5 and len(set(second)) <= len(second) / 2)
    )
    is_feature_word = words.describes_feature(corner) and words.key(corner) not in (
        "id",
        "name",
        "names",
        "index",
        "no",
    )
    sure = 8 * (known(hints.sample_names) - known(hints.feature_names)) + 6 * group_row
    sure += 4 * is_feature_word + 3 * bool(details) - 3 * group_column
    sure -= 2.5 * (corner in words.SAMPLE or corner in words.SUBJECT)
    sure += 4 * (_share(_LIKE_FEATURE, down) - _share(_LIKE_FEATURE, across))
    sure += 3 * (_share(_LIKE_SAMPLE, across) - _share(_LIKE_SAMPLE, down))
    spread = _spread(rows)
    score = sure + 1.5 * spread
    if abs(sure) < 1 and score < 0 and len(down) > len(across):
        return "columns", "ask"
    orientation: Orientation = "columns" if score > -1 else "rows"
    return orientation, "note" if orientation == "rows" or sure < 3 else None


def _share(pattern: re.Pattern[str], names: Sequence[str]) -> float:
    return sum(bool(pattern.search(name)) for name in names) / len(names)


def _spread(rows: list[list[str]]) -> int:
    """Features differ far more than samples do: 1 if it is the rows that differ, -1 if the columns."""
    cells = pa.array([cell for row in rows[1:] for cell in row[1:]], pa.string())
    values = parse_numbers(cells, find_decimal([cells])[0] or ".")[0].reshape(len(rows) - 1, -1)
    present = np.isfinite(values) & (values > 0)
    if min(present.any(axis=0).sum(), present.any(axis=1).sum()) < 4 or (values < 0).mean() > 0.1:
        return 0
    logs = np.ma.log(np.ma.masked_array(values, ~present))
    by_row, by_column = logs.mean(axis=1).std(), logs.mean(axis=0).std()
    # What noise alone would give to the means of so many cells.
    noise = (logs - logs.mean(axis=1)[:, None] - logs.mean(axis=0)).std()
    if by_row > max(3 * by_column, noise):
        return 1
    return -1 if by_column > max(3 * by_row, noise) else 0
