"""Compound Discoverer's table of compounds."""

from pals_core.readers.grid import Grid
from pals_core.readers.layouts.headings import find_header, matching, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan

_FILE = r":\s*(.+?)(?:\s*\(F\d+\))?"


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: keys & {"rtmin", "calcmw", "molecularweight"})
    if top is None:
        return None
    headings = grid.head[top]
    areas, normalised = matching(headings, f"area{_FILE}"), matching(headings, rf"norm\.? area{_FILE}")
    if not areas and not normalised:
        return None
    ids = position(headings, "compoundsid", "compoundid", "id")
    wide = Wide("Compound Discoverer", grid, top, normalised or areas, ids, unit="minutes")
    if areas and normalised and hints.samples is None:
        wide.notes.append("Each sample has an 'Area' and a 'Norm. Area'; the normalised areas were read.")
    return wide.plan(hints)
