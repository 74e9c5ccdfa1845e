"""asari's feature tables."""

from pals_core.readers.layouts.headings import find_header, measured, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan
from pals_core.tabular.grid import Grid
from pals_core.tabular.vocabulary import Headings

_DETAILS = Headings(
    "rtime(left|right)base (left|right)base apex parentmasstrackid peakarea height cselectivity "
    "goodnessfitting detectioncounts"
)


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: {"idnumber", "rtime"} <= keys)
    if top is None:
        return None
    headings = grid.head[top]
    samples = measured(grid, top, (at for at, heading in enumerate(headings) if heading not in _DETAILS))
    ids = position(headings, "idnumber")
    return Wide("asari", grid, top, samples, ids, unit="seconds", by_elimination=True).plan(hints)
