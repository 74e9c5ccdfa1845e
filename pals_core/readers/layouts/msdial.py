"""MS-DIAL's alignment result."""

from pals_core._utils.notes import Note
from pals_core.readers.layouts.block import find_block
from pals_core.readers.layouts.headings import find_header, measured, position, share_of_numbers
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan
from pals_core.tabular.grid import Grid
from pals_core.tabular.vocabulary import key

_LAST_DETAILS = ("msmsspectrum", "eispectrum", "ms1isotopicspectrum", "spectrumreferencefilename")
_SUMMARIES = ("average", "stdev")


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: "alignmentid" in keys and any(k.startswith("average") for k in keys))
    if top is None:
        return None
    headings = grid.head[top]
    above = grid.head[:top]
    labels = next((at for row in above if (at := position(row, "class", "filetype")) is not None), None)
    if labels is None and above and (edge := find_block(grid).edge) >= 0:
        labels = edge  # the rows above have been given labels of the lab's own
    attributes = {} if labels is None else {row[labels]: row for row in above if row[labels]}
    last = labels if labels is not None else position(headings, *_LAST_DETAILS)
    columns = list(range((last or 0) + 1, len(headings)))
    if attributes:
        columns = [at for at in columns if headings[at] and any(row[at] for row in attributes.values())]
        samples = {at: headings[at] for at in columns if share_of_numbers(grid, top, at) != 0}
    else:
        samples = measured(grid, top, columns)
    summaries = _summaries(samples, list(attributes.values()))
    samples = {at: name for at, name in samples.items() if at not in summaries}
    group = next((label for label in attributes if key(label) == "class"), None)
    wide = Wide(
        "MS-DIAL", grid, top, samples, position(headings, "alignmentid"), attributes, group, "minutes"
    )
    if summaries:
        text = "The Average and Stdev columns of each class are not samples, and were left out."
        wide.notes.append(Note("columns_unused", text))
    wide.by_elimination = not attributes and not summaries
    return wide.plan(hints)


def _summaries(columns: dict[int, str], above: list[list[str]]) -> set[int]:
    """The Average and Stdev columns: marked above the header, or the classes' names twice at the end."""
    if marked := {at for at in columns for row in above if key(row[at]) in _SUMMARIES}:
        return marked
    places, names = list(columns), list(columns.values())
    for size in range(len(names) // 3, 0, -1):
        if names[-size:] == names[-2 * size : -size] and all(row[places[-1]] == "NA" for row in above):
            return set(places[-2 * size :])
    return set()
