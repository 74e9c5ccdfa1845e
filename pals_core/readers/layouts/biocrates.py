"""Biocrates MetIDQ and WebIDQ: a row for each well, under rows of classes and detection limits."""

import numpy as np
import pandas as pd

from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.readers.details import is_wanted
from pals_core.readers.labels import reading_of, require_unique
from pals_core.readers.layouts.attributes import group_among
from pals_core.readers.layouts.body import check_widths
from pals_core.readers.layouts.headings import find_header, position
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.tabular import limits
from pals_core.tabular.grid import Grid
from pals_core.tabular.tables import numbered, text_frame
from pals_core.tabular.vocabulary import key

_MARKS = {"platebarcode", "samplebarcode", "sampleidentification"}
_LAST_DETAIL = "measurementtime"  # also holds the labels of the rows that describe the metabolites


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: _LAST_DETAIL in keys and keys & _MARKS)
    if top is None:
        return None
    headings = grid.head[top]
    edge = position(headings, _LAST_DETAIL) or 0
    measured = [at for at in range(edge + 1, len(headings)) if headings[at]]
    features = [at for at in measured if not headings[at].lower().endswith(" status")]
    if not features or position(headings[:edge], *_MARKS) is None:
        return None

    def read() -> Reading:
        grid.rows_are = "samples"
        notes: list[str] = []
        rows, described = _first_table(grid, top, edge, notes)
        limits.check_study(grid.name, len(features), len(rows))
        check_widths(grid, top, rows, features[-1] + 1, notes)
        design = text_frame(grid, rows, dict(enumerate(headings[: edge + 1])))
        samples = require_unique(_names(design), "sample", grid.name, lambda at: grid.line(rows[at]))
        written = [headings[at] for at in features]
        ids = require_unique(written, "feature", grid.name, lambda at: f"column {features[at] + 1}")
        if len(features) < len(measured):
            text = "The status columns were not used: a value below a limit is taken as it stands."
            notes.append(Note("columns_unused", text))
        values = np.asfortranarray(grid.numbers(rows, features, ids, order="C").T)
        details = _details(grid, described, edge, features, notes)
        reading = reading_of(
            values, ids, samples, details=details, design=design, notes=notes, decimal=grid.decimal
        )
        reading.group, reading.scale = group_among(list(design.columns)), "raw"
        return reading

    return Plan("Biocrates", "rows", read, breadth=len(features))


def _first_table(grid: Grid, top: int, edge: int, notes: list[str]) -> tuple[list[int], list[int]]:
    """The rows of wells, and those that describe metabolites. Tables of other measures may follow."""
    below = range(top + 1, grid.height)
    wells: list[int] = []
    described: list[int] = []
    for row, first, label in zip(below, grid.column(0, below), grid.column(edge, below), strict=True):
        if first.startswith("#") or (not label and not any(grid.row(row)[1:])):
            text = f"Only the first table was read, up to {grid.line(row)}: '{first[:80]}'."
            notes.append(Note("rows_left_out", text))
            break
        (wells if first or any(grid.row(row)[:edge]) else described).append(row)
    if not wells:
        raise bad_table(f"{grid.name} has a header but no samples under it. Export it with its rows.")
    return wells, described


def _names(design: pd.DataFrame) -> list[str]:
    """The samples' names. Repeated blanks, standards and QCs are numbered; other repeats are errors."""
    columns = {key(heading): cells.tolist() for heading, cells in design.items()}
    kinds = columns.get("sampletype", ["Sample"] * len(design))
    spellings = [columns.get(name, [""] * len(design)) for name in ("sampleidentification", "samplebarcode")]
    names = [name or code or kind for name, code, kind in zip(*spellings, kinds, strict=True)]
    own = {name for name, kind in zip(names, kinds, strict=True) if key(kind) == "sample"}
    return [name if name in own else unique for name, unique in zip(names, numbered(names), strict=True)]


def _details(grid: Grid, rows: list[int], edge: int, features: list[int], notes: list[str]) -> pd.DataFrame:
    cells = [column.to_pylist() for column in grid.text(rows, [edge, *features])] if rows else [[]]
    details, unused = {}, []
    for label, *values in zip(*cells, strict=True):
        if key(label) == "class":
            details["Compound class"] = values
        elif is_wanted(label, []):
            details[label] = values
        else:
            unused.append(label)
    if unused:
        notes.append(Note("rows_left_out", f"Not read as samples: the rows {listed(unused, 3)}."))
    return pd.DataFrame(details, dtype="str")
