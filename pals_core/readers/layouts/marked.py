"""A table in which the user has marked the values, the names and the sample facts."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import replace
from typing import NamedTuple

from pals_core._utils.errors import bad_option
from pals_core._utils.notes import Note
from pals_core.readers.layouts.attributes import are_merged, filled_right
from pals_core.readers.layouts.block import label_of
from pals_core.readers.layouts.plain_rows import described_by
from pals_core.readers.layouts.tall import Tall
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan
from pals_core.tabular import vocabulary as words
from pals_core.tabular.cells import column_index, column_letters
from pals_core.tabular.grid import Grid
from pals_core.tabular.tables import numbered

_RANGE = re.compile(r"([A-Z]{1,4})(\d{1,9})(?::([A-Z]{1,4})?(\d{1,9})?)?")
_ROWS, _COLUMNS = re.compile(r"\d{1,9}"), re.compile(r"[A-Z]{1,4}")


class _Block(NamedTuple):
    rows: range
    columns: range


def plan(grid: Grid, hints: Hints) -> Plan:
    marks = hints.marks
    if marks.values is None:
        raise bad_option(
            "Names or sample facts are marked, but not the values. Give their first cell, such as F7.",
            option="values",
        )
    in_columns = _samples_in_columns(hints)
    grid.rows_are = "features" if in_columns else "samples"
    block = _block(grid, marks.values)

    def lines(option: str, *, rows: bool) -> list[int]:
        return _lines(grid, block, getattr(marks, option), option, rows=rows)

    across, down = ("sample_names", "feature_names") if in_columns else ("feature_names", "sample_names")
    header = next(iter(lines(across, rows=True)), block.rows.start - 1)
    if header not in range(len(grid.head)):
        raise bad_option(f"{grid.name} has no header at the top for the values. Mark its row.", option=across)
    # A header that is labelled as a row of facts, or empty on the left, leaves those columns to a lower one.
    top = max(
        (header, *reversed(range(min(block.rows.start, len(grid.head))))),
        key=lambda row: sum(map(bool, grid.head[row][: block.columns.start])),
    )
    names = next(iter(lines(down, rows=False)), None)
    names = _name_column(grid, top, block, in_columns) if names is None else names
    facts = lines("sample_facts", rows=in_columns)
    headings = {at: grid.head[header][at] for at in block.columns}
    text = (
        f"Read as marked: the values from {column_letters(block.columns.start)}"
        f"{grid.line_number(block.rows.start)} to {column_letters(block.columns[-1])}"
        f"{grid.line_number(block.rows[-1])}, with the samples in {'columns' if in_columns else 'rows'}, "
        f"named in {grid.line(header)}" + ("." if names is None else f" and column {column_letters(names)}.")
    )
    notes: list[str] = [Note("marked", text)]
    if in_columns:
        wide = Wide("Marked table", grid, top, headings, names, rows=block.rows, strict=True, notes=notes)
        wide.attributes, wide.named_in = _fact_rows(grid, facts, block), header
        wide.measures = {"marked": headings}
        found = wide.plan(hints)
        assert found is not None
        return replace(found, plain=False, measures=())
    if names is None:
        raise bad_option(f"{grid.name}: mark the column that names the samples.", option="sample_names")
    tall = Tall("Marked table", grid, header, block.rows.start, headings, names, grid.head[top][names])
    tall.rows, tall.notes = block.rows, notes
    tall.attributes = {at: grid.head[top][at] for at in facts}
    above = [row for row in range(min(block.rows.start, len(grid.head))) if row != header]
    tall.described, _ = described_by(grid, above, list(block.columns))
    return replace(tall.plan(), plain=False)


def _samples_in_columns(hints: Hints) -> bool:
    """A row of sample names, or a column of feature names, means that samples are in columns."""
    marks = hints.marks
    said = {text.strip()[:1].isdigit() for text in (marks.sample_names, marks.sample_facts) if text}
    said |= {not marks.feature_names.strip()[:1].isdigit()} if marks.feature_names else set()
    said |= {hints.orientation == "columns"} if hints.orientation else set()
    if len(said) != 1 or hints.orientation == "long":
        raise bad_option(
            "The marks must say which way round the table is. With samples in columns, give the sample names "
            "and facts as row numbers and the feature names as a column's letter; with samples in rows, "
            "the reverse.",
            option="sample_names",
        )
    return said.pop()


def _block(grid: Grid, text: str) -> _Block:
    found = _RANGE.fullmatch(re.sub(r"[\s$]", "", text).upper())
    if found is None:
        raise bad_option(
            f"The values cannot be at '{text}'. Give their first cell, as F7, or a range, as F7:K120.",
            option="values",
        )
    left, first, right, last = found.groups()
    numbers = grid.line_numbers
    rows = range(bisect_left(numbers, int(first)), bisect_right(numbers, int(last)) if last else grid.height)
    width = max(max(at for at, cell in enumerate(row, 1) if cell) for row in grid.head)
    columns = range(column_index(left), min(width, column_index(right) + 1) if right else width)
    if not rows or not columns:
        raise bad_option(
            f"{grid.name} has no cells at '{text}': it ends at {column_letters(width - 1)}{numbers[-1]}. "
            "Mark the values within that.",
            option="values",
        )
    return _Block(rows, columns)


def _lines(grid: Grid, block: _Block, text: str | None, option: str, *, rows: bool) -> list[int]:
    """The grid's rows or columns that a mark such as ``2,4:6`` or ``B:D`` names."""
    what, lines = option.replace("_", " "), list[int]()
    for part in filter(None, re.split(r"[,;]", re.sub(r"[\s$]", "", text or "").upper())):
        ends = re.split("[:-]", part)
        if len(ends) > 2 or not all(map((_ROWS if rows else _COLUMNS).fullmatch, ends)):
            remedy = "row numbers, such as 3" if rows else "columns' letters, such as B"
            raise bad_option(f"The {what} cannot be at '{part}'. Give {remedy}.", option=option)
        if rows:
            numbers = grid.line_numbers
            found = range(bisect_left(numbers, int(ends[0])), bisect_right(numbers, int(ends[-1])))
        else:
            found = range(column_index(ends[0]), min(column_index(ends[-1]) + 1, len(grid.head[0])))
        if not found or any(at in (block.rows if rows else block.columns) for at in found):
            fault = "among the values" if found else "where there is nothing"
            raise bad_option(
                f"{grid.name}: the {what} are marked at '{part}', {fault}. Move the mark.", option=option
            )
        lines += found
    if len(lines) > 1 and option != "sample_facts":
        raise bad_option(f"The {what} must be in one row or column, not '{text}'. Choose one.", option=option)
    return list(dict.fromkeys(lines))


def _name_column(grid: Grid, top: int, block: _Block, in_columns: bool) -> int | None:
    left = grid.head[top][: block.columns.start]
    kinds = (words.FEATURE_ID, words.NAME) if in_columns else (words.SAMPLE, words.SUBJECT)
    filled = [at for at, cell in enumerate(grid.row(block.rows.start)[: len(left)]) if cell]
    return next(iter([*(at for kind in kinds for at in kind.all_in(left)), *filled]), None)


def _fact_rows(grid: Grid, rows: list[int], block: _Block) -> dict[str, list[str]]:
    start, cells = block.columns.start, [grid.row(row) + [""] * block.columns.stop for row in rows]
    # Samples that were not marked may stand between a row's label and its marked cells.
    known = (
        next(filter(words.describes_sample, reversed(row[:start])), label_of(row, start)) for row in cells
    )
    labels = numbered(label or "group" for label in known)
    return {
        label: row[:start] + filled_right(row[start:]) if are_merged(row[start : block.columns.stop]) else row
        for label, row in zip(labels, cells, strict=True)
    }
