"""Excel workbooks."""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from functools import cached_property
from typing import Any

from pals_core._utils.errors import bad_file
from pals_core.tabular import limits
from pals_core.tabular.cells import column_index
from pals_core.tabular.grid import GAP, composed
from pals_core.tabular.source import Source, container, open_zip

_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")
_DIMENSION = re.compile(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,10})"')
_CELL_BYTES = 15
_CELL_END = re.compile(rb"</(?:\w+:)?c>")


class Workbook:
    def __init__(self, source: Source) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.name = source.name
        if container(source) == "xlsx":
            _check_size(source)
        with source.open() as stream:
            self._book = self._guarded(CalamineWorkbook.from_filelike, stream)
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        self.sheets = [sheet.name for sheet in sheets]

    def cells(self, sheet: str) -> Any:
        return self._guarded(self._book.get_sheet_by_name, sheet)

    def _guarded(self, action: Any, argument: object) -> Any:
        from python_calamine import CalamineError

        try:
            return action(argument)
        except CalamineError as error:
            raise bad_file(
                f"{self.name} cannot be opened as a workbook ({error}). "
                "Remove any password, and save it again as .xlsx or CSV."
            ) from error


class SheetRows:
    """The rows of one sheet."""

    delimiter: str | None = None

    def __init__(self, workbook: Workbook, sheet: str) -> None:
        self.name = f"{workbook.name}, sheet '{sheet}'" if len(workbook.sheets) > 1 else workbook.name
        self.notes: list[str] = []
        self._workbook = workbook
        self._sheet = sheet

    @cached_property
    def _cells(self) -> Any:
        return self._workbook.cells(self._sheet)

    def check_size(self, rows_are: limits.RowKind) -> None:
        rows, columns = self._cells.height, self._cells.width
        limits.check_table(self.name, rows, columns, rows * columns, "rows")
        if rows > limits.MAX_ROWS_OF[rows_are]:  # then it matters how many are empty
            filled = sum(any(cell != "" for cell in row) for row in self._cells.iter_rows())
            limits.check_table(self.name, filled, columns, 0, rows_are)

    def __iter__(self) -> Iterator[tuple[int, str]]:
        if self._cells.height:
            indent = GAP * self._cells.start[1]  # so that columns keep their letters
            for number, row in enumerate(self._cells.iter_rows(), 1):
                yield number, indent + composed(GAP.join(map(_as_text, row)))


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return str(cell)


def _check_size(source: Source) -> None:
    with open_zip(source) as archive:
        limits.check_bytes(source.name, sum(entry.file_size for entry in archive.filelist))
        for entry in archive.filelist:
            # Calamine reports a part that is locked or out of place.
            if entry.filename.endswith(".xml") and not entry.flag_bits & 1 and entry.header_offset >= 0:
                _check_part(source.name, archive, entry)


def _check_part(name: str, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> None:
    """Refuse a sheet that is too large, before loading it: it would be loaded as a full rectangle."""
    rows = columns = cells = filled = 0
    overlap = b""
    with archive.open(entry) as stream:
        while chunk := stream.read(1 << 20):
            if not cells and (declared := _DIMENSION.search(chunk)):
                height, width = int(declared[2]), _column_number(declared[1])
                if height * width * _CELL_BYTES <= entry.file_size:  # else mere formatting stretched it
                    limits.check_table(name, height, width, height * width, "rows")
            if found := _FILLED_CELL.findall(overlap + chunk):
                letters, numbers = zip(*found, strict=True)
                columns = max(columns, *map(_column_number, set(letters)))
                seen = set(map(int, set(numbers)))
                filled += sum(number > rows for number in seen)
                rows = max(rows, *seen)
            cells += len(found) or len(_CELL_END.findall(chunk))
            limits.check_table(name, filled, columns, max(cells, rows * columns), "features")
            overlap = chunk[chunk.rfind(b"<") :][-200:]


def _column_number(letters: bytes) -> int:
    return column_index(letters.decode()) + 1
