"""Compound Discoverer's table of compounds."""

from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note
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
    wide = Wide("Compound Discoverer", grid, top, normalised or areas, ids, unit="minutes")
    if areas and normalised and hints.samples is None:
        text = "Each sample has an 'Area' and a 'Norm. Area'; the normalised areas were read."
        wide.notes.append(Note("columns_unused", text))

    def read() -> Reading:
        nested = next((at for at in range(top + 1, len(grid.head)) if "Checked" in grid.head[at]), None)
        if nested is not None:
            raise bad_table(
                f"{grid.place(nested)} starts a table inside the table of compounds. "
                "Export the compounds from Compound Discoverer again, without their related tables."
            )
        return wide.read(hints)

    return wide.plan(hints, read)
