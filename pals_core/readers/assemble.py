"""Intensities, annotations and a design, joined into a Study."""

import pandas as pd

from pals_core.errors import InputError
from pals_core.readers.columnar import as_text
from pals_core.readers.source import File
from pals_core.readers.tables import read_table, to_numbers
from pals_core.study import Scale, Study


def read_study(
    intensities: File | pd.DataFrame,
    annotations: File | pd.DataFrame | None = None,
    design: File | pd.DataFrame | None = None,
    *,
    group: str | None = None,
    scale: Scale | None = None,
) -> Study:
    """Read a study from paths, open files or DataFrames."""
    samples = pd.DataFrame()
    if isinstance(intensities, pd.DataFrame):
        name, values = "the intensity table", intensities.astype(float)
    else:
        table = read_table(intensities)
        name = table.attrs["source"]
        if table.iloc[0, 0].lower() == "group":
            samples, table = table.iloc[0, 1:].to_frame("group"), table.iloc[1:]
        values = pd.DataFrame({column: to_numbers(table, column) for column in table.columns[1:]})
        values.index = table.iloc[:, 0]
    values = values.set_axis(as_text(values.index)).set_axis(as_text(values.columns), axis=1)
    if design is not None:
        samples = design if isinstance(design, pd.DataFrame) else read_table(design)
        samples = samples if isinstance(design, pd.DataFrame) else samples.set_index(samples.columns[0])
    samples = samples.set_axis(as_text(samples.index)).astype("str").reindex(values.columns)
    if group is not None and group not in samples:
        raise InputError(f"The design has no column '{group}'. Name one that it has.")
    pairs = pd.DataFrame(columns=["row_id", "entity_id"], dtype="str")
    if annotations is not None:
        given = annotations if isinstance(annotations, pd.DataFrame) else read_table(annotations)
        pairs = pd.DataFrame({column: as_text(given[column]) for column in pairs}, dtype="str")
    return Study(
        values,
        pd.DataFrame(index=values.index),
        pairs,
        samples,
        group_column=group or ("group" if "group" in samples else None),
        scale=scale or "raw",
        source=name,
    )
