"""XCMS: feature tables, peak tables and diffreports, with or without CAMERA's columns."""

import re

from pals_core.readers.grid import Grid
from pals_core.readers.layouts.headings import find_header, head_column, measured, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan
from pals_core.readers.vocabulary import Words
from pals_core.wording import listed

_DETAILS = Words(r"mslevel peakidx featureidx featuregroup maxint updown dataset\d\w* usernotes (mean|sd)\d")


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: {"mzmed", "rtmed"} <= keys or {"mzmin", "rtmin", "npeaks"} <= keys)
    if top is None:
        return None
    headings = grid.head[top]
    unnamed = 0 if not headings[0] else None
    id_column = position(headings, "featureid", "name", "id", "feature", "rownames", "featureidx")
    id_column = unnamed if id_column is None else id_column
    if id_column is None and not re.match(r"[-\d.,]*$", "".join(head_column(grid, top, 0, 5))):
        id_column = 0
    counts = _peak_counts(grid, top)
    columns = [
        at for at, name in enumerate(headings) if at not in (id_column, *counts) and name not in _DETAILS
    ]
    wide = Wide("XCMS", grid, top, measured(grid, top, columns), id_column)
    # XCMS Online reports minutes under the same headings.
    wide.unit = "seconds" if position(headings, "featureidx", "updown") is None else None
    if counts:
        wide.notes.append(
            f"Not samples but counts of peaks in each class: {listed(headings[at] for at in counts)}."
        )
    return wide.plan(hints)


def _peak_counts(grid: Grid, top: int) -> list[int]:
    """The columns after ``npeaks`` that count each class's samples: together they never exceed it."""
    start = position(grid.head[top], "npeaks")
    if start is None:
        return []
    counts: list[int] = []
    left = _whole_numbers(head_column(grid, top, start))
    for at in range(start + 1, len(grid.head[top])):
        cells = _whole_numbers(head_column(grid, top, at))
        if not left or not cells or grid.head[top][at] in _DETAILS:
            break
        left = [total - count for total, count in zip(left, cells, strict=True)]
        if min(left) < 0:
            break
        counts.append(at)
    return counts


def _whole_numbers(cells: list[str]) -> list[int]:
    digits = [re.sub(r"[.,]0+$", "", cell) for cell in cells]
    return list(map(int, digits)) if all(cell.isdecimal() for cell in digits) else []
