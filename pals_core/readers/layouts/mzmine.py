"""MZmine: the quantification table for GNPS, and the full feature list of version 3 and later."""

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
    measures = {field: matching(headings, _FILE + field) for field in ("area", "height")}
    return _plan("MZmine quant table", grid, top, measures, hints)


def recognise_full(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: any(key.startswith("datafile") for key in keys))
    if top is None:
        return None
    fields = ("area", "height", "area_norm", "height_norm")
    measures = {field: matching(grid.head[top], f"datafile:(.+):{field}") for field in fields}
    return _plan("MZmine feature list", grid, top, measures, hints)


def _plan(
    layout: str, grid: Grid, top: int, measures: dict[str, dict[int, str]], hints: Hints
) -> Plan | None:
    measures = {field: samples for field, samples in measures.items() if samples}
    ids = position(grid.head[top], "rowid", "id")
    return Wide(layout, grid, top, {}, ids, unit="minutes", measures=measures).plan(hints)
