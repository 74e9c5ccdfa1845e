"""Joining a design table to the samples."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import pandas as pd

from pals_core._utils.errors import bad_design
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed, offer
from pals_core.readers.companions import with_header_as_row
from pals_core.readers.design_values import standardise_decimals, tidy
from pals_core.readers.names import join_by_part, join_names, join_run_together
from pals_core.tabular import vocabulary as words
from pals_core.tabular.tables import numbered

_NAME = words.Headings("index ids? names?")


class Join(NamedTuple):
    table: pd.DataFrame
    column: str
    names: dict[str, str]
    by_part: bool = False
    respelt: tuple[str, ...] = ()  # the samples that joined only without their separators

    def rows(self) -> dict[str, int]:
        """The position of each joined sample's row."""
        places = {name: at for at, name in enumerate(self.table[self.column].tolist())}
        return {sample: places[name] for sample, name in self.names.items()}


def _join_on(table: pd.DataFrame, column: str, samples: Sequence[str]) -> Join:
    cells = table[column].tolist()
    names = join_names(samples, cells)
    left = [sample for sample in samples if sample not in names]
    respelt = join_run_together(left, set(cells) - set(names.values())) if left else {}
    return Join(table, column, names | respelt, respelt=tuple(respelt))


def find_join(
    tables: Sequence[pd.DataFrame], samples: Sequence[str], asked: str | None = None
) -> Join | None:
    """The table and column that name the most samples, among those called ``asked`` if any is."""
    columns = [
        (table, column) for table in tables for column in _name_columns(table) if asked in (None, column)
    ]
    joins = []
    for table, column in columns:
        joins.append(_join_on(table, column, samples))
        if samples and len(joins[-1].names) == len(samples):
            return joins[-1]
    if all(len(join.names) < len(samples) / 2 for join in joins):
        for join in list(joins):
            cells = join.table[join.column]
            left = [sample for sample in samples if sample not in join.names]
            if cells.nunique() > len(cells) * 0.9:
                parts = join_by_part(left, set(cells) - set(join.names.values()))
                joins.append(join._replace(names=join.names | parts, by_part=True))
    best = max(joins, key=lambda join: len(join.names), default=None)
    return best if best and best.names else None


def _rivals(join: Join, samples: Sequence[str]) -> list[str]:
    """The other columns that name most of the samples too, but in other rows."""
    table, rows, rivals = join.table, join.rows(), []
    for column in table.columns.drop(join.column):
        if table[column].nunique() > len(rows) / 2:
            other = find_join([table], samples, column) if join.by_part else _join_on(table, column, samples)
            if other is None or len(other.names) <= len(rows) / 2:
                continue
            once = table[column].isin(other.names.values()).sum() == len(other.names)
            if once and any(rows.get(sample, row) != row for sample, row in other.rows().items()):
                rivals.append(column)
    return rivals


def _check_rivals(join: Join, samples: Sequence[str]) -> str:
    """Raise if another column may as well name the samples. If it is only less likely, say so."""
    if not (rivals := _rivals(join, samples)):
        return ""

    def is_name(heading: str) -> bool:
        return any(heading in kind for kind in (words.SAMPLE, words.SUBJECT, _NAME))

    if join.column in words.SAMPLE:
        is_plain = not any(rival in words.SAMPLE for rival in rivals)
    else:
        is_plain = (
            join.column == join.table.columns[0] and is_name(join.column) and not any(map(is_name, rivals))
        )
    if not is_plain:
        raise bad_design(
            f"{join.table.attrs['source']}: the columns {listed([join.column, *rivals])} each fit the "
            f"samples {listed(samples, 3)}, but in different orders. "
            "Set the sample column to the one that names them.",
            option="sample_column",
        )
    return f" {listed(rivals)} would fit too, in another order: set the sample column if that is meant."


def _name_columns(table: pd.DataFrame) -> list[str]:
    """The columns, with those headed like sample names first."""
    return sorted(table.columns, key=lambda heading: heading not in words.SAMPLE and heading != "index")


def join_design(
    tables: Sequence[pd.DataFrame],
    samples: Sequence[str],
    notes: list[str],
    *,
    excluded: Collection[str] = (),
    column: str | None = None,
) -> pd.DataFrame:
    """One row of the design for each sample, all NaN for a sample that it does not list."""
    source = tables[0].attrs["source"]
    join = find_join(tables, samples, column) or find_join(list(map(_turned, tables)), samples, column)
    if join is None and column is not None:
        headings = [heading for table in tables for heading in table]
        if column not in headings:
            raise bad_design(
                f"{source} has no column '{column}' to name the samples. {offer(column, headings)}",
                option="sample_column",
            )
        tables = [table[[column]] for table in tables if column in table]
    if join is None and all(table.empty for table in tables):
        text = f"{source} has a header but lists no samples. Add a row for each, with its group."
        notes.append(Note("not_in_design", text))
        return pd.DataFrame(index=samples)
    if join is None:
        shown = _name_columns(tables[0])[0]
        raise bad_design(
            f"{source} names none of the samples. The samples are {listed(samples, 3)}, but its column "
            f"'{shown}' has {listed(tables[0][shown], 3) or 'nothing'}. "
            "Write the same names in both files."
        )
    if join.column in samples and join.column not in join.names:
        headings = ["sample", "group", *(f"column {at + 1}" for at in range(2, join.table.shape[1]))]
        notes.append(Note("no_header", f"{source} has no header, so its second column was called 'group'."))
        join = find_join([with_header_as_row(join.table, headings[: join.table.shape[1]])], samples) or join
    source = join.table.attrs["source"]
    doubt = _check_rivals(join, samples) if column is None else ""
    table = _listed_once(join, source, notes)
    by = "index" if join.column == "index" and "frame" in join.table.attrs else f"column '{join.column}'"
    text = f"Samples were joined to {source} by its {by}.{doubt}"
    notes.append(Note("joined", text, option="sample_column" if doubt else None))
    notes += join.table.attrs["notes"]
    kept = [sample for sample in samples if sample not in excluded]
    if join.by_part:
        sample, name = next((ours, theirs) for ours, theirs in join.names.items() if ours != theirs)
        text = f"Samples were joined to {source} by a part of their names: '{sample}' is '{name}'."
        notes.append(Note("joined", text))
    if join.respelt:
        theirs = listed(join.names[sample] for sample in join.respelt)
        text = f"Taken to be the same samples: {listed(join.respelt)} and, in {source}, {theirs}."
        notes.append(Note("respelt", text))
    if absent := [sample for sample in kept if sample not in join.names]:
        text = f"{source} does not list {counted(len(absent), 'sample')}: {listed(absent)}."
        notes.append(Note("not_in_design", text, samples=list(absent)))
    joined = set(join.names.values())
    if unused := [name for name in join.table[join.column] if name and name not in joined]:
        text = f"{source} lists {counted(len(unused), 'sample')} with no intensities: {listed(unused)}."
        notes.append(Note("no_intensities", text, samples=list(unused)))
    design = table.set_index(join.column).reindex([join.names.get(sample) for sample in samples])
    design = design.set_axis(pd.Index(samples, dtype="str"))
    return standardise_decimals(tidy(design, notes), source, join.table.attrs.get("delimiter"), notes)


def _listed_once(join: Join, source: str, notes: list[str]) -> pd.DataFrame:
    if join.table[join.column].is_unique:
        return join.table
    table = join.table[join.table[join.column].isin(join.names.values())].drop_duplicates()
    names = table[join.column]
    if names.duplicated().any() and {"Source Name", "Sample Name"} <= set(table.columns):
        # ISA-Tab has a row for each source of a sample, so a pool has several.
        varies = table.groupby(join.column).transform("nunique") > 1
        differing = listed(varies.columns[varies.any()])
        text = (
            f"{source} has {listed(names[names.duplicated()].unique())} on several rows. "
            f"Where those differ, {differing} were left empty."
        )
        notes.append(Note("read_as_missing", text))
        return table.mask(varies.reindex(columns=table.columns, fill_value=False), "")[~names.duplicated()]
    if names.duplicated().any():
        name = names[names.duplicated()].iloc[0]
        first, second = names.index[names == name][:2]
        raise bad_design(
            f"{source}: the sample '{name}' is repeated with different values, in rows {first} and {second}. "
            "Keep one row for each sample."
        )
    return table


def _turned(table: pd.DataFrame) -> pd.DataFrame:
    """Transpose a design that has a column for each sample."""
    if table.empty or len(table) > 100:
        return table.iloc[:0, :0]
    turned = table.set_index(table.columns[0]).T.reset_index()
    turned.columns = pd.Index(numbered(["sample", *table.iloc[:, 0]]))
    turned.attrs = table.attrs
    return turned
