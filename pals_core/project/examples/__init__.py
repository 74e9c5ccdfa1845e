"""Studies that ship with the package, ready to analyse."""

import gzip
import io
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from pals_core.libraries.bundled import USUAL_LIBRARY
from pals_core.loading.study import read_study
from pals_core.model.study import Study
from pals_core.project.dropped import read_files
from pals_core.project.examples import gnps, pku, trial
from pals_core.project.inputs import Inputs
from pals_core.project.mz_lists import list_inputs, read_lists
from pals_core.tabular.source import Source

FOLDER = Path(__file__).parents[2] / "data" / "examples"
_COVID_TITLE = "the COVID-19 example"


class Example(NamedTuple):
    label: str
    summary: str  # what it is, and whose
    load: Callable[[], Study] | None  # None if its files are m/z lists
    library: str | None  # None for the sets in its files
    comparison: tuple[str, str] | None  # case, control
    files: Callable[[], tuple[Source, ...]] = tuple
    ppm: float | None = None  # the tolerance that its instrument needs
    title: str | None = None  # what messages call it
    provenance: tuple[str, ...] = ()

    @property
    def settings(self) -> dict[str, Any]:
        return {"comparisons": [self.comparison] if self.comparison else [], "ppm": self.ppm}

    def inputs(self) -> Inputs:
        if self.load is None:
            return list_inputs(read_lists((file, None) for file in self.files()))
        return replace(read_files(self.files(), {}, self.provenance), title=self.title)


@cache
def _covid_files() -> tuple[Source, ...]:
    """The bundled table has the facts of each sample in the two rows under its header."""
    header, group, severity, *rows = gzip.decompress((FOLDER / "covid.csv.gz").read_bytes()).splitlines()
    samples = pd.read_csv(io.BytesIO(b"\n".join([header, group, severity])), index_col=0, dtype="str")
    samples = samples.drop(columns="ChEBI").T.rename_axis(index="sample", columns=None)
    return (
        Source("covid_intensities.csv", b"\n".join([header, *rows, b""])),
        Source("covid_samples.csv", samples.to_csv(lineterminator="\n").encode()),
    )


def _covid() -> Study:
    intensities, samples = _covid_files()
    return replace(read_study(intensities, design=samples), source=_COVID_TITLE)


def _mz_files() -> tuple[Source, ...]:
    return (Source("mz_list.csv", gzip.decompress((FOLDER / "mz_list.csv.gz").read_bytes())),)


EXAMPLES = {
    "pku": Example(
        "Phenylketonuria (simulated)",
        "Made-up plasma of 15 patients and 15 controls, in which the answer is known.",
        pku.pku_study,
        USUAL_LIBRARY,
        ("PKU", "Control"),
        pku.pku_files,
        title=pku.TITLE,
        provenance=(pku.NOTE,),
    ),
    "covid": Example(
        "COVID-19 plasma",
        "Plasma metabolites of 130 patients with COVID-19 and 133 healthy donors, "
        "from Su et al. 2020 (Cell, doi:10.1016/j.cell.2020.10.037).",
        _covid,
        USUAL_LIBRARY,
        ("COVID-19", "Healthy"),
        _covid_files,
        title=_COVID_TITLE,
    ),
    "trial": Example(
        "A trial over time (simulated)",
        "Made-up plasma of 10 people on a drug and 10 on a placebo, at four visits.",
        trial.trial_study,
        USUAL_LIBRARY,
        ("Drug", "Placebo"),
        trial.trial_files,
        title=trial.TITLE,
        provenance=(trial.NOTE,),
    ),
    "gnps": Example(
        "Molecular families (simulated)",
        "Made-up leaves of 8 dry and 8 watered plants, with a GNPS network and MS2LDA motifs.",
        gnps.example_study,
        None,
        ("Drought", "Watered"),
        gnps.example_files,
        title=gnps.TITLE,
        provenance=(gnps.NOTE,),
    ),
    "mz": Example(
        "Unannotated m/z features",
        "7,995 real features in positive mode, with m/z and p-value: mummichog's list (Li et al. 2013).",
        None,
        "mfn",
        None,
        _mz_files,
        ppm=10,
    ),
}
