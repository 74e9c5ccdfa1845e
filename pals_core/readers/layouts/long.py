"""Long tables: a row for each feature in each sample."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pals_core.errors import InputError
from pals_core.readers import limits
from pals_core.readers import vocabulary as words
from pals_core.readers.grid import Grid
from pals_core.readers.labels import reading_of, whole_numbers
from pals_core.readers.layouts.body import check_widths
from pals_core.readers.layouts.headings import head_column, unexplained
from pals_core.readers.numbers import number_share
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.readers.tables import header_row, text_frame
from pals_core.readers.vocabulary import Words

_VALUE = Words(
    r"values? intensit(y|ies) abundances? (peak|total|normali[sz]ed)?area (peak)?height "
    r"conc(entration)?(\w{1,6})? response signal amount level measurement \w+(intensity|abundance)"
)
_VARIABLE = Words("variables? entityid")
_ID = Words("id name")


class _Columns(NamedTuple):
    sample: int
    feature: int
    value: int


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    if hints.orientation not in (None, "long"):
        return None
    top = header_row(grid.head)
    columns = (
        _find_columns(grid, top, asked=hints.orientation == "long") if len(grid.head[top]) < 200 else None
    )
    if columns is None:
        return None
    return Plan("Long table", "long", lambda: _read(grid, top, columns), plain=True)


def _find_columns(grid: Grid, top: int, *, asked: bool) -> _Columns | None:
    headings = grid.head[top]
    cells = [head_column(grid, top, at) for at in range(len(headings))]
    numbers = [at for at in range(len(headings)) if headings[at] and number_share(cells[at]) >= 0.5]
    spare = [at for at in unexplained(grid, top, numbers) if not _is_label(headings[at])]
    repeats = [at for at, column in enumerate(cells) if any(column) and len(set(column)) < len(column)]
    value = next((at for at in _VALUE.all_in(headings) if at in numbers), None)
    named = value is not None
    if value is None and len(spare) == 1:
        value = spare[0]
    if value is None:
        return None
    samples = [*words.SAMPLE.all_in(headings), *words.SUBJECT.all_in(headings)]
    features = [
        at
        for kind in (words.FEATURE_ID, words.NAME, _VARIABLE, words.DATABASE)
        for at in kind.all_in(headings)
    ]
    features.sort(key=lambda at: headings[at] in _ID)
    if samples and features:
        sure = named or (samples[0] in repeats and features[0] in repeats)
        wide = len(spare) > 2 and samples[0] not in repeats
        return _Columns(samples[0], features[0], value) if asked or (sure and not wide) else None
    # A key without a telling heading has to show itself by repeating.
    keys = [
        at
        for at, name in enumerate(headings)
        if at != value and any(cells[at]) and not words.describes_sample(name)
    ]
    keys = [at for at in keys if at in (*samples, *features) or not words.describes_feature(headings[at])]
    feature = features[0] if features else next((at for at in keys if at not in samples), None)
    if feature is not None and headings[feature] in _VARIABLE and len(keys) > 1 and keys[0] in features[1:]:
        feature = keys[0]  # melted from a table with a column for each sample
    if feature is not None and headings[feature].lower() == "variable" and len(features) > 1:
        feature = features[1]
    keys.sort(key=lambda at: headings[at] not in _ID)
    sample = samples[0] if samples else next((at for at in keys if at != feature), None)
    if sample is None or feature is None:
        return None
    sure = named and sample in repeats and (feature in repeats or len(set(cells[sample])) == 1)
    sure = sure or (named and feature in repeats and len(set(cells[feature])) == 1)
    few = len(spare) <= 2 or headings[sample] in _ID
    return _Columns(sample, feature, value) if asked or (sure and few) else None


def _is_label(heading: str) -> bool:
    return heading in words.SAMPLE or words.describes_sample(heading)


def _read(grid: Grid, top: int, columns: _Columns) -> Reading:
    grid.rows_are = "rows"
    rows, headings = range(top + 1, grid.height), grid.head[top]
    sample, feature, value = (headings[at] or f"column {at + 1}" for at in columns)
    notes = [
        f"Read as a long table: samples from '{sample}', features from '{feature}', values from '{value}'."
    ]
    check_widths(grid, top, rows, max(columns[:2]) + 1, notes)
    others = {at: heading for at, heading in enumerate(headings) if at not in columns}
    table = text_frame(grid, rows, {columns.sample: sample, columns.feature: feature} | others)
    for heading in table.columns[:2]:
        _require_filled(grid, rows, table[heading])
    names = table.iloc[:, 0]
    in_row, ids = pd.factorize(table.iloc[:, 1])
    in_column, samples = pd.factorize(names)
    time = words.TIME.find(list(table.columns))
    if time is not None and not _follows(table.iloc[:, time], in_column):
        _require_filled(grid, rows, table.iloc[:, time])
        in_column, samples = pd.factorize(names + "@" + table.iloc[:, time])
        notes.append(
            f"Each '{sample}' has several times, so a sample is named {sample}@{table.columns[time]}."
        )
    else:
        table = table.iloc[:, 1:]
    limits.check_study(grid.name, len(ids), len(samples))
    cells = in_row * len(samples) + in_column
    if np.bincount(cells).max() > 1:
        second = int(pd.Series(cells).duplicated().argmax())
        raise InputError(
            f"{grid.name}: '{ids[in_row[second]]}' is repeated for sample '{samples[in_column[second]]}', in "
            f"{grid.line(rows[int((cells == cells[second]).argmax())])} and {grid.line(rows[second])}. "
            "Keep one value for each, or give the repeats sample names of their own."
        )
    values = np.full((len(ids), len(samples)), np.nan, order="F")
    values[in_row, in_column] = grid.numbers(rows, [columns.value], [value])[:, 0]
    details, design = _one_row_each(table, in_row), _one_row_each(table, in_column)
    design = design[[name for name in design if name == sample or not words.describes_feature(name)]]
    if feature not in words.NAME:
        details = details.drop(columns=feature, errors="ignore")
    for heading in table.columns.difference(design.columns):
        if heading in words.GROUP and heading not in details:
            row = int(_strays(table[heading], in_column).argmax())
            raise InputError(
                f"{grid.place(rows[row])}: sample '{samples[in_column[row]]}' has another '{heading}' here "
                f"than in its first row. Give each sample one, or give the samples names of their own."
            )
    ids, samples = whole_numbers(ids.tolist()), whole_numbers(samples.tolist())
    return reading_of(values, ids, samples, details=details, design=design, notes=notes, decimal=grid.decimal)


def _require_filled(grid: Grid, rows: range, cells: pd.Series) -> None:
    if len(blank := np.flatnonzero(cells.eq(""))):
        raise InputError(
            f"{grid.place(rows[blank[0]])} has no '{cells.name}'. Fill it in, or remove the row."
        )


def _first_rows(codes: NDArray[np.intp]) -> NDArray[np.intp]:
    """Codes count up in order of appearance, so each is new where the running maximum rises."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def _strays(cells: pd.Series, codes: NDArray[np.intp]) -> NDArray[np.bool_]:
    levels = pd.factorize(cells)[0]
    return levels != levels[_first_rows(codes)][codes]


def _follows(cells: pd.Series, codes: NDArray[np.intp]) -> bool:
    return not _strays(cells, codes).any()


def _one_row_each(table: pd.DataFrame, codes: NDArray[np.intp]) -> pd.DataFrame:
    """The columns that have one value for each code."""
    return table.iloc[_first_rows(codes)][[name for name, cells in table.items() if _follows(cells, codes)]]
