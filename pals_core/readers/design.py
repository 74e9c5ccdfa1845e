"""Joining a design table to the samples."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import pandas as pd

from pals_core.errors import InputError
from pals_core.readers import vocabulary as words
from pals_core.readers.companions import with_header_as_row
from pals_core.readers.names import join_by_part, join_names
from pals_core.readers.tables import numbered
from pals_core.wording import counted, listed

# Fewer words than among numbers: "ND" and "None" are common names for a group.
_UNKNOWN = ["", "na", "n/a", "nan", "null", "#n/a", "<na>"]


class Join(NamedTuple):
    table: pd.DataFrame
    column: str
    names: dict[str, str]
    by_part: bool = False


def tidy(design: pd.DataFrame) -> pd.DataFrame:
    """NaN for what is unknown, and no column that says nothing."""
    known = {
        heading: [
            cell if isinstance(cell, str) and cell.lower() not in _UNKNOWN else None
            for cell in cells.tolist()
        ]
        for heading, cells in design.items()
    }
    return pd.DataFrame(
        {name: cells for name, cells in known.items() if any(cells)}, design.index, dtype="str"
    )


def find_join(tables: Sequence[pd.DataFrame], samples: Sequence[str]) -> Join | None:
    """The table and column that name the most samples."""
    columns = [(table, column) for table in tables for column in _name_columns(table)]
    joins = []
    for table, column in columns:
        joins.append(Join(table, column, join_names(samples, table[column].tolist())))
        if samples and len(joins[-1].names) == len(samples):
            return joins[-1]
    if all(len(join.names) < len(samples) / 2 for join in joins):
        for table, column, names, _ in list(joins):
            left = [sample for sample in samples if sample not in names]
            free = set(table[column]) - set(names.values())
            if table[column].nunique() > len(table) * 0.9:
                joins.append(Join(table, column, names | join_by_part(left, free), by_part=True))
    best = max(joins, key=lambda join: len(join.names), default=None)
    return best if best and best.names else None


def _name_columns(table: pd.DataFrame) -> list[str]:
    """The columns, with those headed like sample names first."""
    return sorted(table.columns, key=lambda heading: heading not in words.SAMPLE and heading != "index")


def join_design(
    tables: Sequence[pd.DataFrame],
    samples: Sequence[str],
    notes: list[str],
    *,
    excluded: Collection[str] = (),
) -> pd.DataFrame:
    """One row of the design for each sample, all NaN for a sample that it does not list."""
    source = tables[0].attrs["source"]
    join = find_join(tables, samples) or find_join([_turned(table) for table in tables], samples)
    if join is None and all(table.empty for table in tables):
        notes.append(f"{source} has a header but lists no samples. Add a row for each, with its group.")
        return pd.DataFrame(index=samples)
    if join is None:
        raise InputError(
            f"{source} names none of the samples. The samples are {listed(samples, 3)}, but its column "
            f"'{(column := _name_columns(tables[0])[0])}' has {listed(tables[0][column], 3) or 'nothing'}. "
            "Write the same names in both files."
        )
    if join.column in samples and join.column not in join.names:
        headings = ["sample", "group", *(f"column {at + 1}" for at in range(2, join.table.shape[1]))]
        notes.append(f"{source} has no header, so its second column was called 'group'.")
        join = find_join([with_header_as_row(join.table, headings[: join.table.shape[1]])], samples) or join
    source = join.table.attrs["source"]
    table = _listed_once(join, source)
    notes += join.table.attrs["notes"]
    kept = [sample for sample in samples if sample not in excluded]
    if join.by_part:
        sample, name = next((ours, theirs) for ours, theirs in join.names.items() if ours != theirs)
        notes.append(f"Samples were joined to {source} by a part of their names: '{sample}' is '{name}'.")
    if absent := [sample for sample in kept if sample not in join.names]:
        notes.append(f"{source} does not list {counted(len(absent), 'sample')}: {listed(absent)}.")
    joined = set(join.names.values())
    if unused := [name for name in join.table[join.column] if name and name not in joined]:
        notes.append(
            f"{source} lists {counted(len(unused), 'sample')} with no intensities: {listed(unused)}."
        )
    design = table.set_index(join.column).reindex([join.names.get(sample) for sample in samples])
    design = design.set_axis(pd.Index(samples, dtype="str"))
    return tidy(design)


def _listed_once(join: Join, source: str) -> pd.DataFrame:
    if join.table[join.column].is_unique:
        return join.table
    table = join.table[join.table[join.column].isin(join.names.values())].drop_duplicates()
    names = table[join.column]
    if names.duplicated().any():
        name = names[names.duplicated()].iloc[0]
        first, second = names.index[names == name][:2]
        raise InputError(
            f"{source}: the sample '{name}' is repeated with different values, in rows {first} and {second}. "
            "Keep one row for each sample."
        )
    return table


def _turned(table: pd.DataFrame) -> pd.DataFrame:
    """A design that has a column for each sample, as one that has a row for each."""
    if table.empty or len(table) > 100:
        return table.iloc[:0, :0]
    turned = table.set_index(table.columns[0]).T.reset_index()
    turned.columns = pd.Index(numbered(["sample", *table.iloc[:, 0]]))
    turned.attrs = table.attrs
    return turned
