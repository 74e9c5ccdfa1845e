"""Biocrates MetIDQ and WebIDQ: a row for each well, under rows of classes and detection limits."""

import re
from collections import Counter
from dataclasses import replace

import pandas as pd

from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.readers.layouts.block import label_of
from pals_core.readers.layouts.headings import find_header, position
from pals_core.readers.layouts.plain_rows import described_by
from pals_core.readers.layouts.tall import Tall
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.tabular.grid import Grid
from pals_core.tabular.tables import numbered, text_frame
from pals_core.tabular.vocabulary import Headings, key

_MARKS = {"platebarcode", "samplebarcode", "sampleidentification"}
_NAMES = ("sampleidentification", "samplebarcode")
_LAST_DETAIL = "measurementtime"  # also holds the labels of the rows that describe the metabolites
_REMARKS = Headings("remarks? comments? notes?")
_LABEL = re.compile(r"(?!.*\d:\d\d|n/?a$)[a-z]", re.IGNORECASE)  # a word, and no time of day


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: _LAST_DETAIL in keys and keys & _MARKS)
    if top is None:
        return None
    headings = grid.head[top]
    edge = position(headings, _LAST_DETAIL) or 0
    measured = [at for at in range(edge + 1, len(headings)) if headings[at] and headings[at] not in _REMARKS]
    features = [at for at in measured if not headings[at].lower().endswith(" status")]
    if not features or position(headings[:edge], *_MARKS) is None:
        return None
    named = position(headings, *_NAMES) or 0

    def read() -> Reading:
        grid.rows_are = "samples"
        notes: list[str] = []
        rows, others = _first_table(grid, top, edge, notes)
        if len(features) < len(measured):
            text = "The status columns were not used: a value below a limit is taken as it stands."
            notes.append(Note("columns_unused", text))
        described, unused = described_by(grid, others, features)
        if unused:
            labels = listed((label_of(grid.row(row), edge + 1) for row in unused), 3)
            notes.append(Note("rows_left_out", f"Not read as samples: the rows {labels}."))
        attributes = dict(enumerate(headings[: edge + 1]))
        tall = Tall(
            "Biocrates", grid, top, top + 1, {at: headings[at] for at in features}, named, notes=notes
        )
        tall = replace(tall, attributes=attributes, described=described, rows=rows)
        reading = replace(tall, names=_names(text_frame(grid, rows, attributes))).read()
        return replace(reading, scale="raw", group_place=None)

    return Plan("Biocrates", "rows", read, breadth=len(features))


def _first_table(grid: Grid, top: int, edge: int, notes: list[str]) -> tuple[list[int], list[int]]:
    """The rows of wells, and those of limits, classes or a legend. Tables of other measures may follow."""
    wells: list[int] = []
    others: list[int] = []
    for row in range(top + 1, grid.height):
        cells = grid.row(row) + [""] * (edge + 1)
        if wells and (cells[0].startswith("#") or not any(cells[1:]) or key(cells[edge]) == _LAST_DETAIL):
            text = f"Only the first table was read, up to {grid.line(row)}: '{cells[0][:80]}'."
            notes.append(Note("rows_left_out", text))
            break
        is_well = any(cells[:edge]) and any(cells[edge:]) and not _LABEL.match(cells[edge])
        (wells if is_well else others).append(row)
    if not wells:
        raise bad_table(f"{grid.name} has a header but no samples under it. Export it with its rows.")
    return wells, others


def _names(design: pd.DataFrame) -> list[str]:
    """The samples' names. Repeated blanks, standards and QCs are numbered; others get their bar code."""
    columns = {key(heading): cells.tolist() for heading, cells in design.items()}
    kinds = columns.get("sampletype", ["Sample"] * len(design))
    written, codes = (columns.get(name, [""] * len(design)) for name in _NAMES)
    names = [name or code or kind for name, code, kind in zip(written, codes, kinds, strict=True)]
    own = Counter(name for name, kind in zip(names, kinds, strict=True) if key(kind) == "sample")
    return [
        unique if name not in own else f"{name} ({code})" if own[name] > 1 and code else name
        for name, unique, code in zip(names, numbered(names), codes, strict=True)
    ]
