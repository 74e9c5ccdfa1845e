"""What m/z lists and adduct tables share: either may be a file or a DataFrame."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from pals_core._utils.errors import bad_table
from pals_core.tabular.numbers import is_number
from pals_core.tabular.source import File
from pals_core.tabular.tables import numbered, read_table, to_numbers

TableInput: TypeAlias = File | pd.DataFrame


def table_from(given: TableInput, name: str, **dialect: Any) -> pd.DataFrame:
    """Like ``read_table``, but a DataFrame keeps its numbers, and a file may lack its header."""
    if isinstance(given, pd.DataFrame):
        keeps_index = given.index.name is not None or given.index.dtype.kind not in "iu"
        table = given.reset_index(drop=not keeps_index, allow_duplicates=True)
        table = table.set_axis(numbered(map(str, table.columns)), axis=1).set_axis(table.index + 1)
        table.attrs = {"source": given.attrs.get("source", name), "notes": given.attrs.get("notes", ())}
        return table
    table = read_table(given, **dialect)
    if is_number(table.columns[0]) or any(map(is_number, table.columns[1:2])):
        first = table.index[0] - 1 if len(table) else 1
        table.loc[first] = [heading.split(" (")[0] for heading in table.columns]
        table.columns = pd.Index([f"column {at + 1}" for at in range(table.shape[1])])
    return table


def numbers(table: pd.DataFrame, column: str, *, strict: bool = True) -> pd.Series:
    if table[column].dtype.kind in "fiu":
        return table[column].astype(float)
    return to_numbers(table, column, strict=strict)


def positive_mz(mz: pd.Series, source: str, row: str = "line") -> pd.Series:
    if (wrong := (mz <= 0) | np.isinf(mz)).any():
        raise bad_table(
            f"{source}, {row} {mz.index[wrong][0]}: an m/z must be a positive number, "
            f"not {mz[wrong].iloc[0]:g}. Correct it, or remove the row."
        )
    return mz
