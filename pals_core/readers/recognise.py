"""Finding the intensity table in a file, and its layout."""

import re
from dataclasses import replace
from typing import NamedTuple

from pals_core._utils.errors import InputError, bad_option
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.readers.layouts import LAYOUTS, marked, plain
from pals_core.readers.plan import Hints, Plan
from pals_core.tabular.document import Document
from pals_core.tabular.grid import Grid

_UNPROCESSED = re.compile(r"origscale|peak area|^raw|^compounds$", re.IGNORECASE)
_NO_INTENSITIES = re.compile(r"meta.?data|design|annotation|info|read.?me|legend|^samples?$", re.IGNORECASE)


class FoundTable(NamedTuple):
    sheet: str
    grid: Grid
    plan: Plan
    notes: tuple[str, ...] = ()
    others: tuple["FoundTable", ...] = ()  # the other sheets that hold tables


def recognise(document: Document, hints: Hints, sheet: str | None = None) -> FoundTable:
    """The likeliest sheet, or the one that was asked for, and the plan for reading it."""
    found, errors = [], []
    if any(hints.marks) and sheet is None and len(sheets := document.filled()) > 1:
        raise bad_option(
            f"{document.name} has the sheets {listed(sheets)}. Set the one that is marked.", option="sheet"
        )
    for name, grid in document.filled(sheet).items():
        try:
            found.append(
                FoundTable(name, grid, _plan(grid, replace(hints, sheet=name, sheets=document.grids)))
            )
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    largest = max(map(_size, found))
    best = min(found, key=lambda table: _rank(table, largest))
    if sheet is not None or len(document.grids) == 1:
        return best
    rest = tuple(other for other in found if other is not best and not _NO_INTENSITIES.search(other.sheet))
    others = [other.sheet for other in rest]
    choice = f" Set the sheet to read another, such as {listed(others)}." if others else ""
    text = f"The intensities were read from sheet '{best.sheet}'.{choice}"
    return best._replace(
        notes=(Note("sheet", text, option="sheet" if others else None, sheet=best.sheet),), others=rest
    )


def _size(found: FoundTable) -> int:
    return found.plan.breadth * len(found.grid.head)


def _rank(found: FoundTable, largest: int) -> tuple[bool, bool, bool, bool]:
    is_slight = found.plan.breadth < 3 or _size(found) < largest / 10
    return (
        found.plan.plain,
        bool(_NO_INTENSITIES.search(found.sheet)),
        is_slight,
        not _UNPROCESSED.search(found.sheet),
    )


def _plan(grid: Grid, hints: Hints) -> Plan:
    if any(hints.marks):
        return marked.plan(grid, hints)
    for layout in LAYOUTS:
        plan = layout(grid, hints)
        if plan is not None and hints.orientation in (None, plan.orientation):
            return plan
    return plain.recognise(grid, hints)
