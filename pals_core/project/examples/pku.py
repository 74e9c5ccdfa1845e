"""Simulated plasma in phenylketonuria. The compounds are real, so that they map to pathways; no number is."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from pals_core.loading.study import read_study
from pals_core.model.study import Study
from pals_core.project.examples.trial import COMPOUNDS, as_files
from pals_core.tabular.source import Source

_SIZES = {"Control": 15, "PKU": 15}
# Phenylalanine that cannot become tyrosine overflows into side products, and crowds out tryptophan.
_FOLD_CHANGES = {
    "phenylalanine": 12,
    "phenylpyruvate": 9,
    "phenyllactate": 16,
    "2-hydroxyphenylacetate": 6,
    "phenylacetate": 2,
    "gamma-glutamylphenylalanine": 7,
    "tyrosine": 0.6,
    "serotonin": 0.35,
    "5-hydroxyindoleacetate": 0.4,
    "kynurenine": 0.55,
}
_UNCHANGED = (
    "glutamate glutamine aspartate asparagine pyruvate lactate glycerate hippurate 4-hydroxyphenylpyruvate",
    "palmitate stearate oleate linoleate arachidonate myristate",
    "caffeine paraxanthine theobromine theophylline",
    "cortisol cortisone cholesterol bilirubin biliverdin pantothenate nicotinamide",
)
TITLE = "the simulated PKU study"
NOTE = (
    "This study is simulated: phenylalanine and its side products were made to rise in PKU, "
    "and tyrosine and three of tryptophan's products to fall."
)


@cache
def pku_files() -> tuple[Source, ...]:
    random = np.random.default_rng(0)
    groups = pd.Series(
        {f"{group}_{number + 1:02}": group for group, size in _SIZES.items() for number in range(size)}
    )
    families = [text.split() for text in (*COMPOUNDS.values(), *_UNCHANGED)]
    families += [[name] for name in _FOLD_CHANGES if not any(name in family for family in families)]
    names = pd.Index([name for family in families for name in family], name="compound")
    shared = random.normal(scale=0.25, size=(len(families), len(groups))).repeat(list(map(len, families)), 0)
    levels, spreads = random.uniform([14, 0.3], [20, 0.6], (len(names), 2)).T[:, :, None]
    changes = np.outer(np.log2([_FOLD_CHANGES.get(name, 1) for name in names]), groups == "PKU")
    logs = levels + changes + shared + spreads * random.normal(size=shared.shape)
    files = {
        "intensities": pd.DataFrame(np.rint(2**logs).astype(int), names, groups.index),
        "samples": groups.rename_axis("sample").to_frame("group"),
    }
    return as_files("simulated_pku", files)


def pku_study() -> Study:
    intensities, samples = pku_files()
    study = read_study(intensities, design=samples)
    return replace(study, source=TITLE, notes=(NOTE, *study.notes))
