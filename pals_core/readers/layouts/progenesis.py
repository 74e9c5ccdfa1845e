"""Progenesis QI's compound measurements: block titles, then groups, then the header."""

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
    starts = sorted(
        (at for at, title in enumerate(titles) if key(title) in _BLOCKS),
        key=lambda at: _BLOCKS.index(key(titles[at])),
    )
    measures = {titles[start]: _samples(titles, groups, headings, start) for start in starts}
    wide = Wide(
        "Progenesis QI", grid, top, {}, position(headings, "compound"), unit="minutes", measures=measures
    )
    start = min(starts)
    if top - found == 2:
        # A group is written once, over its first sample.
        wide.attributes = {"group": groups[:start] + filled_right(groups[start:])}
        wide.group = "group"
    return wide.plan(hints)


def _samples(titles: list[str], groups: list[str], headings: list[str], start: int) -> dict[int, str]:
    samples = {}
    for at in range(start, len(headings)):
        is_past = (at > start and titles[at]) or key(groups[at]) == "tags" or headings[at] in _AFTER_SAMPLES
        if is_past or not headings[at]:
            break
        samples[at] = headings[at]
    return samples
