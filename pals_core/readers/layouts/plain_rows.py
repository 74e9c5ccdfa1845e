"""A plain table with a row for each sample, and perhaps columns that describe the samples."""

import numpy as np
import pandas as pd

from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.readers.details import is_wanted
from pals_core.readers.labels import are_compounds, make_unique, reading_of, require_unique
from pals_core.readers.layouts.attributes import are_codes, group_among, is_labelled, is_text
from pals_core.readers.layouts.body import check_widths, data_rows, titles_skipped
from pals_core.readers.layouts.headings import filled_columns, head_column, label_column
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.tabular import limits
from pals_core.tabular import vocabulary as words
from pals_core.tabular.grid import Grid
from pals_core.tabular.tables import text_frame


def plan(grid: Grid, top: int, hints: Hints) -> Plan | None:
    headings = grid.head[top]
    filled = filled_columns(grid, top)
    names = _name_column(grid, top, filled)
    start = top
    while start + 2 < len(grid.head) and is_wanted(grid.head[start + 1][names], []):
        start += 1  # rows such as KEGG or m/z, which describe the features
    others = [at for at in filled if at != names and (headings[at] or at > names)]
    traits = {at for at in others if words.is_trait(headings[at])}
    traits = traits if len(traits) <= len(others) / 2 else set()
    attributes = [
        at
        for at in others
        if is_labelled(headings[at], hints)
        or headings[at] in words.FEATURE_ID
        or at in traits
        or (is_text(head_column(grid, start, at, 8)) and is_text(head_column(grid, start, at)))
    ]
    if not attributes and len(others) > 2:
        beside = [cell for at in others[1:4] for cell in head_column(grid, start, at)]
        attributes = others[:1] if are_codes(head_column(grid, start, others[0]), beside) else []
    features = sorted(set(others) - set(attributes))
    if not features:
        return None

    def read() -> Reading:
        grid.rows_are = "samples"
        limits.check_study(grid.name, len(features), 1)
        notes = titles_skipped(grid.head[:top])
        below = range(start + 1, grid.height)
        labels = grid.column(names, below)
        kept = data_rows(grid, below, labels, features, notes)
        rows = [below[at] for at in kept]
        if not rows:
            raise bad_table(f"{grid.name} has a header but no samples under it. Export it with its rows.")
        limits.check_study(grid.name, len(features), len(rows))
        check_widths(grid, top, rows, features[-1] + 1, notes)
        design = text_frame(grid, rows, {at: headings[at] for at in attributes})
        labels = _with_times([labels[at] for at in kept], headings[names], design, notes)
        samples = require_unique(labels, "sample", grid.name, lambda at: grid.line(rows[at]))
        written = [headings[at] for at in features]
        if compounds := are_compounds(written, ""):
            ids = make_unique(written, "feature", notes)
        else:
            ids = require_unique(written, "feature", grid.name, lambda at: f"column {features[at] + 1}")
        values = np.asfortranarray(grid.numbers(rows, features, ids, order="C").T)
        described = grid.head[top + 1 : start + 1]
        details = pd.DataFrame({row[names]: [row[at] for at in features] for row in described}, dtype="str")
        if compounds:
            details["entity_id"] = written
        if len(design.columns):
            text = f"Read as describing the samples, not as features: {listed(design.columns, 12)}."
            notes.append(Note("sample_details", text))
        reading = reading_of(
            values, ids, samples, details=details, design=design, notes=notes, decimal=grid.decimal
        )
        reading.group = group_among(list(design.columns))
        reading.group_place = f"{grid.name}, column '{reading.group}'" if reading.group else None
        return reading

    return Plan("Table with samples in rows", "rows", read, plain=True, breadth=len(features))


def _name_column(grid: Grid, top: int, filled: list[int]) -> int:
    headings = grid.head[top]
    for at in words.SAMPLE.all_in(headings):
        cells = head_column(grid, top, at)
        if at == filled[0] or len(set(cells)) == len(cells):
            return at
    first = label_column(grid, top, filled)
    if headings[first] in words.GROUP:
        return next((at for at in filled if words.names_rows(headings[at])), first)
    return first


def _with_times(names: list[str], heading: str, design: pd.DataFrame, notes: list[str]) -> list[str]:
    """The samples' names: ``subject@time`` where the rows name subjects measured at several times."""
    time = words.TIME.find(list(design.columns))
    if time is None or heading in words.SAMPLE or len(set(names)) == len(names):
        return names
    design[heading or "subject"] = names
    text = f"Each '{heading}' has several times, so a sample is named {heading}@{design.columns[time]}."
    notes.append(Note("renamed", text))
    return [f"{name}@{when}" for name, when in zip(names, design.iloc[:, time], strict=True)]
