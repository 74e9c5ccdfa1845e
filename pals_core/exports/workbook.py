"""A whole result as one Excel workbook."""

import io
import json
import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from pals_core.exports.answer import findings_at, numbered_sets
from pals_core.model.result import Result, part_of, run_of

_MAX_ROWS = 1_048_575
_MAX_COLUMNS = 16_384
_MAX_CHARACTERS = 32_767
_CUT = " … (cut to fit a cell; see the Members sheet)"


def workbook(result: Result, by: str | None = None, level: float = 0.05) -> bytes:
    """Holds every tested set and feature. Its findings are the sets with ``by`` at most ``level``."""
    import xlsxwriter

    content = io.BytesIO()
    plain_text = {"strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, {"in_memory": True, **plain_text}) as book:
        bold = book.add_format({"bold": True})
        for name, table in _sheets(result, by, level).items():
            for number, piece in enumerate(_pieces(table), start=1):
                sheet = book.add_worksheet(name if number == 1 else f"{name} {number}")
                for column, heading in enumerate(piece.columns):
                    sheet.write_string(0, column, str(heading), bold)
                    _write_column(sheet, column, piece.iloc[:, column].tolist())
                sheet.freeze_panes(1, 0)
                sheet.autofit(320)
    return content.getvalue()


def _sheets(result: Result, by: str | None, level: float) -> dict[str, pd.DataFrame]:
    run = run_of(result)
    settings = {
        name: value if isinstance(value, str) else json.dumps(value) for name, value in result.record.items()
    }
    summaries = [result.summary(name, by=by, level=level) for name in result.comparisons]
    notes = [*summaries, *result.notes, run.description, *run.citations]
    parts = [part_of(result, comparison) for comparison in result.comparisons]
    findings = findings_at(result, by, level)
    numbers = pd.concat([numbered_sets(part, by, level)["finding"] for part in parts])
    sheets = {
        "Findings": findings[list(dict.fromkeys(["comparison", "finding", "sentence", *findings]))],
        "Results": result.table.assign(finding=numbers.to_numpy()),
        "Features": result.features,
        "Members": result.members,
        "Scores": result.scores.reset_index(allow_duplicates=True),
        "Untested": result.untested,
        "Mapping": result.mapping,
        "Settings": pd.DataFrame({"setting": list(settings), "value": list(settings.values())}),
        "Notes": pd.DataFrame({"note": notes}),
    }
    for name in dict.fromkeys(name for part in parts for name in part.extras):
        tables = [part.extras[name].assign(comparison=part.name) for part in parts if name in part.extras]
        sheets[name.capitalize()] = pd.concat(tables)
    return sheets


def _pieces(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """What does not fit on one sheet goes on to the next."""
    for left in range(0, max(table.shape[1], 1), _MAX_COLUMNS):
        for top in range(0, max(len(table), 1), _MAX_ROWS):
            yield table.iloc[top : top + _MAX_ROWS, left : left + _MAX_COLUMNS]


def _write_column(sheet: Any, column: int, cells: list[Any]) -> None:
    for row, cell in enumerate(cells, start=1):
        if isinstance(cell, str):
            fits = len(cell) <= _MAX_CHARACTERS
            sheet.write_string(row, column, cell if fits else cell[: _MAX_CHARACTERS - len(_CUT)] + _CUT)
        elif not pd.isna(cell):
            sheet.write(row, column, cell if math.isfinite(cell) else str(cell))
