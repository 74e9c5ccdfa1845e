"""XCMS: feature tables, peak tables and diffreports, with or without CAMERA's columns."""

import re

from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.readers.layouts.headings import find_header, head_column, measured, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan
from pals_core.tabular.grid import Grid
from pals_core.tabular.vocabulary import Headings

_DETAILS = Headings(
    r"mslevel peakidx featureidx featuregroup maxint updown dataset\d\w* usernotes (mean|sd)\d"
)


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
    wide = Wide("XCMS", grid, top, measured(grid, top, columns), id_column, by_elimination=True)
    # XCMS Online reports minutes under the same headings.
    wide.unit = "seconds" if position(headings, "featureidx", "updown") is None else None
    if counts:
        text = f"Not samples but counts of peaks in each class: {listed(headings[at] for at in counts)}."
        wide.notes.append(Note("columns_unused", text))
    return wide.plan(hints)


def _peak_counts(grid: Grid, top: int) -> list[int]:
    """The columns that count a class's samples with the peak: whole numbers that never exceed ``npeaks``."""
    headings = grid.head[top]
    start = position(headings, "npeaks")
    if start is None:
        return []
    totals = {
        row: total for row in range(top + 1, len(grid.head)) if (total := _whole(grid.head[row][start]))
    }
    counts: list[int] = []
    for at, heading in enumerate(headings):
        cells = ((_whole(grid.head[row][at]), total) for row, total in totals.items())
        if totals and at != start and all(count is not None and count <= total for count, total in cells):
            # A column of zeros could as well be a blank.
            is_placed = at - 1 in (start, *counts) or any(_whole(grid.head[row][at]) for row in totals)
            if is_placed and heading not in _DETAILS and measured(grid, top, [at]):
                counts.append(at)
    return counts


def _whole(cell: str) -> int | None:
    found = re.fullmatch(r"([0-9]{1,9})(?:[.,]0+)?", cell)
    return int(found[1]) if found else None
