"""A file as one or more named grids."""

from pals_core._utils.errors import bad_file, bad_option
from pals_core._utils.wording import listed, offer
from pals_core.tabular.columnar import ParquetRows
from pals_core.tabular.grid import Grid, Rows
from pals_core.tabular.mwtab_json import MwtabRows, is_mwtab_json
from pals_core.tabular.numbers import Decimal
from pals_core.tabular.source import File, container, open_source, unpack, zip_members
from pals_core.tabular.text import TextRows
from pals_core.tabular.workbook import SheetRows, Workbook


class Document:
    """The sheets of a workbook by name; any other table is one sheet whose name is empty."""

    def __init__(self, name: str, sheets: dict[str, Rows], *, decimal: Decimal | None = None) -> None:
        if decimal not in (None, ".", ","):
            raise bad_option(f"The decimal mark cannot be '{decimal}'. Choose '.' or ','.", option="decimal")
        self.name = name
        self.grids = {sheet: Grid(rows, decimal=decimal) for sheet, rows in sheets.items()}

    def filled(self, sheet: str | None = None) -> dict[str, Grid]:
        """The sheets that hold anything, or only the one that was asked for."""
        if sheet is not None and sheet not in self.grids:
            remedy = "Leave the sheet out." if "" in self.grids else offer(sheet, self.grids)
            raise bad_option(f"{self.name} has no sheet '{sheet}'. {remedy}", option="sheet")
        grids = self.grids if sheet is None else {sheet: self.grids[sheet]}
        if filled := {name: grid for name, grid in grids.items() if grid.head}:
            return filled
        name = self.name if sheet is None else grids[sheet].name
        raise bad_file(f"{name} is empty. Give a table with a header and at least one row under it.")


def open_document(file: File, *, decimal: Decimal | None = None, encoding: str | None = None) -> Document:
    source = unpack(open_source(file))
    sheets: dict[str, Rows]
    match container(source):
        case "xlsx" | "xls":
            workbook = Workbook(source)
            sheets = {sheet: SheetRows(workbook, sheet) for sheet in workbook.sheets}
        case "parquet":
            sheets = {"": ParquetRows(source)}
        case "zip":
            names = [member.name for member in zip_members(source)]
            raise bad_file(
                f"{source.name} is an archive of {listed(names) or 'no files'}, not one table. "
                "Unpack it and give the table itself, as CSV, TSV, .xlsx or Parquet."
            )
        case _ if is_mwtab_json(source):
            sheets = {"": MwtabRows(source)}
        case _:
            sheets = {"": TextRows(source, encoding=encoding)}
    return Document(source.name, sheets, decimal=decimal)
