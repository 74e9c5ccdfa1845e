"""Finding the intensity table in a file, and its layout."""

import re
from dataclasses import replace
from typing import NamedTuple

from pals_core._utils.errors import InputError
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.readers.layouts import LAYOUTS, plain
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


def recognise(document: Document, hints: Hints, sheet: str | None = None) -> FoundTable:
    """The likeliest sheet, or the one that was asked for, and the plan for reading it."""
    found, errors = [], []
    for name, grid in document.filled(sheet).items():
        try:
            found.append(
                FoundTable(name, grid, _plan(grid, replace(hints, sheet=name, sheets=document.grids)))
            )
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    best = min(found, key=_rank)
    if sheet is not None or len(document.grids) == 1:
        return best
    others = [other.sheet for other in found if other is not best and not _NO_INTENSITIES.search(other.sheet)]
    choice = f" Set the sheet to read another, such as {listed(others)}." if others else ""
    text = f"The intensities were read from sheet '{best.sheet}'.{choice}"
    return best._replace(notes=(Note("sheet", text, option="sheet" if others else None, sheet=best.sheet),))


def _rank(found: FoundTable) -> tuple[bool, bool, bool, bool]:
    is_slight = found.plan.breadth < 3
    return (
        found.plan.plain,
        bool(_NO_INTENSITIES.search(found.sheet)),
        is_slight,
        not _UNPROCESSED.search(found.sheet),
    )


def _plan(grid: Grid, hints: Hints) -> Plan:
    for layout in LAYOUTS:
        plan = layout(grid, hints)
        if plan is not None and hints.orientation in (None, plan.orientation):
            return plan
    return plain.recognise(grid, hints)
