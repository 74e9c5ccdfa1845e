"""mwTab, the Metabolomics Workbench's format."""

import re

import pandas as pd

from pals_core._utils.errors import bad_table
from pals_core.readers.details import annotation_table, feature_table
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.tabular.grid import Grid
from pals_core.tabular.tables import text_frame

_OPENING = re.compile("#METABOLOMICS WORKBENCH|(MS|NMR)_METABOLITE_DATA_START", re.IGNORECASE)


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    if not any(_OPENING.match(row[0]) for row in grid.head):
        return None
    return Plan("mwTab", "columns", lambda: _read(grid))


def _read(grid: Grid) -> Reading:
    grid.rows_are = "rows"
    labels = [label.upper() for label in grid.column(0, range(grid.height))]
    data = _block(grid, labels, "(?:MS_METABOLITE|NMR_METABOLITE|NMR_BINNED)_DATA")
    if len(data) < 2:
        raise bad_table(
            f"{grid.name} is mwTab, but has no block of metabolite data. An untargeted study keeps its "
            "intensities in a separate results file: give that file."
        )
    top, *rows = data
    headings = grid.row(top)
    listed_samples = (grid.row(row) for row, label in enumerate(labels) if label == "SUBJECT_SAMPLE_FACTORS")
    about = {cells[2]: cells for cells in listed_samples if len(cells) > 3}
    factors = [about[name][3] if name in about else "" for name in headings]
    if labels[rows[0]] == "FACTORS":
        factors = (grid.row(rows.pop(0)) + [""] * len(headings))[: len(headings)]
    attributes = {"group": factors} | each_factor(factors)
    attributes.setdefault(
        "subject", [about[name][1].strip("-") if name in about else "" for name in headings]
    )
    samples = {at: name for at, name in enumerate(headings) if at and name}
    reading = Wide("mwTab", grid, top, samples, 0, attributes, "group", rows=rows).read(Hints())
    assert reading.places is not None
    names = grid.column(0, reading.places.rows)
    _identify(reading, names, grid, _block(grid, labels, "METABOLITES"))
    return reading


def _block(grid: Grid, labels: list[str], name: str) -> range:
    start = next((row for row, label in enumerate(labels) if re.fullmatch(f"{name}_START", label)), None)
    if start is None:
        return range(0)
    closing = labels[start].replace("_START", "_END")
    if closing not in labels[start:]:
        raise bad_table(f"{grid.place(start)}: this block has no {closing}. Download the whole file again.")
    return range(start + 1, labels.index(closing, start))


def each_factor(factors: list[str]) -> dict[str, list[str]]:
    """``Diet:Fat | Sex:F`` as a column for each factor."""
    pairs = [[part.partition(":") for part in cell.split("|")] for cell in factors]
    levels = [{name.strip(): level.strip() for name, colon, level in parts if colon} for parts in pairs]
    names = dict.fromkeys(name for sample in levels for name in sample if name != "group")
    return {name: [sample.get(name, "") for sample in levels] for name in names}


def _identify(reading: Reading, names: list[str], grid: Grid, block: range) -> None:
    """Join the block of ids by name. The data block writes ``_`` for a comma and ``^`` for a prime."""
    details = pd.DataFrame(index=reading.features.index)
    if len(block) > 1:
        table = text_frame(grid, block[1:], dict(enumerate(grid.row(block[0]))))
        theirs = table.iloc[:, 0].tolist()
        table = table.set_axis(_keys(theirs)).reindex(_keys(names))
        details = table.fillna("").set_axis(reading.features.index)
    features = feature_table(details, reading.notes, decimal=grid.decimal)
    written = pd.Series(names, index=features.index, dtype="str")
    reading.features = features.assign(
        name=features["name"].fillna(written) if "name" in features else written
    )
    reading.annotations = annotation_table(details)


def _keys(names: list[str]) -> pd.MultiIndex:
    """Each name in one spelling, with how often it came before, so that repeated names join in order."""
    spelt = pd.Series(names, dtype="str").str.casefold().str.replace(",", "_").str.replace("'", "^")
    return pd.MultiIndex.from_arrays([spelt, spelt.groupby(spelt).cumcount()])
