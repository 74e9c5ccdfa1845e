"""Compound Discoverer's table of compounds."""

from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted
from pals_core.readers.layouts.headings import find_header, matching, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.tabular.grid import Grid

# "Area: a.raw (F1)", or that as R or the program's own R-friendly export leaves it: "Area..a.raw..F1."
_FILES = (r":\s*(.+?)(?:\s*\(F\d+\))?", r"[\W_]+(.+?)[\W_]+F\d+\W*")


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(
        grid, lambda keys: keys & {"rtmin", "rtinmin", "calcmw", "molecularweight", "mz", "name"}
    )
    if top is None:
        return None
    headings = grid.head[top]
    areas, normalised = (
        matching(headings, *(kind + file for file in _FILES)) for kind in ("area", r"norm[\W_]*area")
    )
    if not areas and not normalised:
        if matching(headings, r"group area:(.+)"):
            raise bad_table(
                f"{grid.name} has Compound Discoverer's 'Group Area' columns, but no 'Area' for each file. "
                "Show the Area columns in its table of compounds, and export that again."
            )
        return None
    ids = position(headings, "compoundsid", "compoundid", "id")
    measures = {name: found for name, found in (("Norm. Area", normalised), ("Area", areas)) if found}
    wide = Wide("Compound Discoverer", grid, top, {}, ids, unit="minutes", measures=measures)

    def read() -> Reading:
        if any("Checked" in row for row in grid.head[top + 1 :]):
            wide.rows = _compounds(grid, top, wide.notes)
        return wide.read(hints)

    return wide.plan(hints, read)


def _compounds(grid: Grid, top: int, notes: list[str]) -> list[int]:
    """The rows of compounds, in an export that has their related tables indented under each."""
    checked = position(grid.head[top], "checked")
    if checked is None:
        raise bad_table(
            f"{grid.name} has tables inside the table of compounds, which lacks its column 'Checked'. "
            "Export the compounds from Compound Discoverer again, without their related tables."
        )
    grid.rows_are = "rows"
    below = range(top + 1, grid.height)
    ticks = zip(below, grid.column(checked, below), strict=True)
    rows = [row for row, tick in ticks if tick.lower() in ("true", "false", "0", "1")]
    text = f"Left out {counted(len(below) - len(rows), 'row')} of the related tables under the compounds."
    notes.append(Note("rows_left_out", text, count=len(below) - len(rows)))
    return rows
