"""The tables that come with the intensities: a design, or annotations."""

from typing import TypeAlias

import pandas as pd

from pals_core.tabular.columnar import as_text
from pals_core.tabular.document import Document, open_document
from pals_core.tabular.source import File
from pals_core.tabular.tables import numbered, table_of
from pals_core.tabular.vocabulary import FEATURE_ID, SAMPLE

TableInput: TypeAlias = File | pd.DataFrame | pd.Series


def companion_tables(given: TableInput, name: str, *, encoding: str | None = None) -> list[pd.DataFrame]:
    """The table as ``read_table`` gives it, or one for each sheet. ``name`` stands for a DataFrame's."""
    if isinstance(given, pd.Series):
        given = given.to_frame("group" if given.name is None else given.name)
    if isinstance(given, pd.DataFrame):
        return [_from_frame(given, name)]
    return sheet_tables(open_document(given, encoding=encoding))


def sheet_tables(document: Document) -> list[pd.DataFrame]:
    return [table_of(grid) for grid in document.filled().values()]


def _from_frame(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    index = frame.index
    columns = [(index.names[at], index.get_level_values(at)) for at in range(index.nlevels)]
    # Bare row numbers could join samples that are named by numbers, so they count only as a last resort.
    if index.name is None and index.dtype.kind == "i" and frame.shape[1] > 1 and _has_key(frame):
        columns = []
    columns += list(frame.items())
    headings = numbered("index" if heading is None else str(heading).strip() for heading, _ in columns)
    table = pd.DataFrame(
        dict(zip(headings, (as_text(cells) for _, cells in columns), strict=True)), dtype="str"
    )
    table.index += 1
    table.attrs = {"source": name, "notes": (), "frame": True}
    return table


def _has_key(frame: pd.DataFrame) -> bool:
    return any(str(heading) in SAMPLE or str(heading) in FEATURE_ID for heading in frame.columns)


def all_cells(tables: list[pd.DataFrame]) -> frozenset[str]:
    """Every name that these tables could refer to a sample or a feature by."""
    return frozenset(
        cell for table in tables for _, cells in table.items() for cell in cells.unique().tolist()
    )


def with_header_as_row(table: pd.DataFrame, headings: list[str]) -> pd.DataFrame:
    """Move the header down into the data, for a table that turns out to have none."""
    first = pd.DataFrame([table.columns], columns=table.columns, index=[1], dtype="str")
    whole = pd.concat([first, table]).set_axis(headings, axis=1)
    whole.attrs = table.attrs
    return whole
