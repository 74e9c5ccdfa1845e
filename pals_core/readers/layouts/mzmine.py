"""MZmine: the quantification table for GNPS, and the full feature list of version 3 and later."""

from pals_core._utils.notes import Note
from pals_core.readers.layouts.headings import find_header, matching, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan
from pals_core.tabular.grid import Grid

_FILE = r"(.+?)(?:[ ._]filtered)?[ ._]+(?:peak|feature)[ ._]"


def recognise_quant(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: keys & {"rowid", "rowmz", "rowretentiontime"})
    if top is None:
        return None
    headings = grid.head[top]
    areas = matching(headings, rf"{_FILE}area")
    heights = matching(headings, rf"{_FILE}height")
    return _plan("MZmine quant table", grid, top, areas, heights, hints)


def recognise_full(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: any(key.startswith("datafile") for key in keys))
    if top is None:
        return None
    areas, heights = (matching(grid.head[top], f"datafile:(.+):{field}") for field in ("area", "height"))
    return _plan("MZmine feature list", grid, top, areas, heights, hints)


def _plan(
    layout: str, grid: Grid, top: int, areas: dict[int, str], heights: dict[int, str], hints: Hints
) -> Plan | None:
    if not areas and not heights:
        return None
    wide = Wide(layout, grid, top, areas or heights, position(grid.head[top], "rowid", "id"), unit="minutes")
    if areas and heights and hints.samples is None:
        text = "Each sample has an area and a height; the areas were read."
        wide.notes.append(Note("columns_unused", text))
    return wide.plan(hints)
