"""The rows under a header: which are data, and whether they line up with it."""

from collections.abc import Sequence

import numpy as np

from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.tabular.grid import Grid
from pals_core.tabular.lines import positions


def check_widths(
    grid: Grid, top: int, rows: Sequence[int], needed: int, notes: list[str], *, closed: bool = False
) -> None:
    """Refuse rows with too many or too few cells, which would shift values to the wrong sample.

    ``closed`` rows are a block that is known to be whole.
    """
    widths = grid.widths[positions(rows)]
    named = max(at for at, heading in enumerate(grid.row(top)) if heading) + 1
    for at in map(int, np.flatnonzero(widths > named)):
        if surplus := grid.beyond(
            rows[at], max(named, grid.widths[top] if widths[at] <= grid.widths[top] else 0)
        ):
            quote = f", or put quotation marks around a name that holds '{grid.delimiter}'"
            raise bad_table(
                f"{grid.place(rows[at])} has more cells than the header, ending in '{surplus[:40]}'. Remove "
                f"the surplus or add the missing heading{quote if grid.delimiter in (',', ';') else ''}."
            )
    short = np.flatnonzero(widths < needed)
    if not len(short):
        return
    # Some programs leave off the empty cells at the end of a line, but then they do so on every line.
    trims = len(short) > 1 and not any(grid.ends_empty(row) for row in rows)
    if not (trims or closed):
        raise bad_table(
            f"{grid.place(rows[short[0]])} has {counted(widths[short[0]], 'cell')} where the header has "
            f"{named:,}. The file may be cut short: export it again, or complete the line with empty cells."
        )
    text = (
        f"{grid.name}: {counted(len(short), 'line')} end early, the first being line "
        f"{grid.line_number(rows[short[0]])}. The cells that they lack were read as missing."
    )
    notes.append(Note("short_lines", text, count=len(short)))


def titles_skipped(rows: Sequence[list[str]]) -> list[str]:
    """A note on these rows above the header, if there are any."""
    firsts = [next(filter(None, row))[:40] for row in rows]
    return [Note("rows_left_out", f"Skipped above the header: {listed(firsts, 3)}.")] if firsts else []
