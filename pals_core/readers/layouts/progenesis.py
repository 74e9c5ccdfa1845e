"""Progenesis QI's compound measurements: block titles, then groups, then the header."""

from pals_core._utils.notes import Note
from pals_core.readers.layouts.attributes import filled_right
from pals_core.readers.layouts.headings import find_header, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan
from pals_core.tabular.grid import Grid
from pals_core.tabular.vocabulary import Headings, key

_BLOCKS = ("normalisedabundance", "normalizedabundance", "rawabundance")
_AFTER_SAMPLES = Headings(r"tags accepted\w+ adducts formula score")


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    found = next(
        (at for at, row in enumerate(grid.head[:10]) if position(row[:300], *_BLOCKS) is not None), None
    )
    top = find_header(grid, lambda keys: "compound" in keys)
    if found is None or top is None or not 1 <= top - found <= 2:
        return None
    titles, groups, headings = grid.head[found], grid.head[top - 1], grid.head[top]
    start = position(titles, *_BLOCKS) or 0
    samples = {}
    for at in range(start, len(headings)):
        if (
            (at > start and titles[at])
            or not headings[at]
            or key(groups[at]) == "tags"
            or headings[at] in _AFTER_SAMPLES
        ):
            break
        samples[at] = headings[at]
    wide = Wide("Progenesis QI", grid, top, samples, position(headings, "compound"), unit="minutes")
    if top - found == 2:
        # A group is written once, over its first sample.
        wide.attributes = {"group": groups[:start] + filled_right(groups[start:])}
        wide.group = "group"
    if sum(key(title) in _BLOCKS for title in titles) > 1:
        text = f"Each sample is in the file twice; its '{titles[start]}' was read."
        wide.notes.append(Note("columns_unused", text))
    return wide.plan(hints)
