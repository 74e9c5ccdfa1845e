"""MetaboScape's table of features, which it calls buckets."""

from pals_core.readers.layouts.headings import find_header, measured, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan
from pals_core.tabular.grid import Grid
from pals_core.tabular.vocabulary import Headings

_DETAILS = Headings(
    r"m(z)?meas (all|primary|main)?ions? msms\w* aq(details)? annotations?(source)? m?sigma(score)? flags? "
    r"include boxplot mob\w* 1k0\w* ccs\w* [δd](mz|rt|ccs)\w* \w*rsd bucket(label)? sharedname"
)


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: {"mzmeas", "mmeas"} <= keys or {"mzmeas", "aq"} <= keys)
    if top is None:
        return None
    headings = grid.head[top]
    samples = measured(grid, top, (at for at, heading in enumerate(headings) if heading not in _DETAILS))
    ids = position(headings, "featureid", "bucketlabel")
    return Wide("MetaboScape", grid, top, samples, ids, by_elimination=True).plan(hints)
