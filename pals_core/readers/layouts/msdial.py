"""MS-DIAL's alignment result."""

from pals_core.readers.grid import Grid
from pals_core.readers.layouts.headings import find_header, measured, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan
from pals_core.readers.vocabulary import key

_LAST_DETAILS = ("msmsspectrum", "eispectrum", "ms1isotopicspectrum", "spectrumreferencefilename")
_SUMMARIES = ("average", "stdev")


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: "alignmentid" in keys and any(k.startswith("average") for k in keys))
    if top is None:
        return None
    headings = grid.head[top]
    above = grid.head[:top]
    labels = next((at for row in above if (at := position(row, "class", "filetype")) is not None), None)
    attributes = {} if labels is None else {row[labels]: row for row in above if row[labels]}
    last = labels if labels is not None else position(headings, *_LAST_DETAILS)
    columns = range((last or 0) + 1, len(headings))
    summaries = {at for at in columns for row in attributes.values() if key(row[at]) in _SUMMARIES}
    if attributes:
        samples = {at: headings[at] for at in columns if headings[at] and at not in summaries}
    else:
        samples = measured(grid, top, columns)
    group = next((label for label in attributes if key(label) == "class"), None)
    wide = Wide(
        "MS-DIAL", grid, top, samples, position(headings, "alignmentid"), attributes, group, "minutes"
    )
    if summaries:
        wide.notes.append("The Average and Stdev columns of each class are not samples, and were left out.")
    return wide.plan(hints)
