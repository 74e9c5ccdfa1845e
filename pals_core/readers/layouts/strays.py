"""Columns of numbers beside the samples that no heading gives away, but their values do."""

import re

import numpy as np
import pyarrow as pa

from pals_core.readers.layouts.headings import are_row_numbers, head_column, shape
from pals_core.tabular.grid import Grid
from pals_core.tabular.numbers import Floats, find_decimal, parse_numbers

CONTROL = re.compile(r"blank|blk|qc|pool|control|ctrl|std|solvent|water|medi(um|a)|nist", re.IGNORECASE)
_FEWEST_FEATURES = 12
_OUTER = 15


def head_numbers(rows: list[list[str]]) -> Floats:
    """Rows of cells as floats, NaN where they are none."""
    cells = pa.array([cell for row in rows for cell in row], pa.string())
    return parse_numbers(cells, find_decimal([cells])[0] or ".")[0].reshape(len(rows), -1)


def stray_columns(grid: Grid, above: int, samples: dict[int, str]) -> set[int]:
    """The outermost columns that count the rows, or do not rise and fall with the features as samples do."""
    columns = list(samples)
    if len(columns) < 4 or len(grid.head) - above < 6:
        return set()
    columns = columns if len(columns) <= 4 * _OUTER else columns[: 2 * _OUTER] + columns[-2 * _OUTER :]
    likeness = _likeness(head_numbers([[row[at] for at in columns] for row in grid.head[above + 1 :]]))
    shapes = [shape(samples[at]) for at in columns]

    def is_stray(place: int) -> bool:
        name = samples[columns[place]]
        if are_row_numbers(head_column(grid, above, columns[place])):
            return shapes.count(shapes[place]) == 1
        return likeness[place] < 0.3 and not re.search(r"\d", name) and not CONTROL.search(name)

    found = set()
    for places in (range(len(columns)), reversed(range(len(columns)))):
        for place in places:
            if not is_stray(place):
                break
            found.add(columns[place])
    return found if len(found) < len(samples) / 2 else set()


def _likeness(values: Floats) -> Floats:
    """Each column's correlation with the features' medians, in logs; 1 where that can tell nothing."""
    logs = np.ma.log(np.ma.masked_invalid(values))
    medians = np.ma.median(logs, axis=1)
    likeness = np.ones(values.shape[1])
    for at, column in enumerate(logs.T):
        both = ~np.ma.getmaskarray(column)
        if both.sum() >= max(_FEWEST_FEATURES, len(both) / 2) and (spread := medians[both].std()) > 0.5:
            ours, usual = column[both] - column[both].mean(), medians[both] - medians[both].mean()
            likeness[at] = (ours * usual).mean() / (max(ours.std(), 1e-9) * spread)
    return likeness if np.median(likeness) > 0.8 else np.ones(values.shape[1])
