"""Studies that ship with the package, ready to analyse."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pals_core.readers import Source
from pals_core.spectral.example import example_files, example_study
from pals_core.study import Study

FOLDER = Path(__file__).parent / "data" / "examples"


class Example(NamedTuple):
    label: str
    summary: str  # what it is, and whose
    load: Callable[[], Study]
    library: str | None  # None for the sets in its files
    comparison: tuple[str, str]  # case, control
    files: Callable[[], tuple[Source, ...]] = tuple


def _covid() -> Study:
    path = FOLDER / "covid.csv.gz"
    design = pd.read_csv(path, index_col=0, nrows=2, dtype="str").drop(columns="ChEBI").T
    table = pd.read_csv(path, index_col=0, skiprows=[1, 2]).rename_axis(index=None)
    chebi = table.pop("ChEBI").dropna()
    return Study(
        intensities=table.astype(float),
        features=pd.DataFrame({"name": table.index}, index=table.index),
        annotations=pd.DataFrame({"row_id": chebi.index, "entity_id": chebi.to_numpy()}, dtype="str"),
        design=design.rename_axis(columns=None),
        group_column="group",
        source="the COVID-19 example",
        annotation_source="the COVID-19 example",
    )


EXAMPLES = {
    "covid": Example(
        "COVID-19 plasma",
        "Plasma metabolites of 130 patients with COVID-19 and 133 healthy donors, "
        "from Su et al. 2020 (Cell, doi:10.1016/j.cell.2020.10.037).",
        _covid,
        "reactome",
        ("COVID-19", "Healthy"),
    ),
    "gnps": Example(
        "Molecular families (simulated)",
        "Made-up leaves of 8 dry and 8 watered plants, with a GNPS network and MS2LDA motifs.",
        example_study,
        None,
        ("Drought", "Watered"),
        example_files,
    ),
}
