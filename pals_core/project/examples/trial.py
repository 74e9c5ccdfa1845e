"""A small simulated trial. The compounds are real, so that they map to pathways; no number is."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from pals_core._utils.notes import Note
from pals_core.loading.study import read_study
from pals_core.model.study import Study
from pals_core.tabular.source import Source

_PER_ARM = 10
_WEEKS = (0, 2, 6, 12)
_N_MISSED_VISITS = 5
COMPOUNDS = {
    "citric acid cycle": "citrate cis-aconitate isocitrate 2-oxoglutarate succinate fumarate malate",
    "purines": "hypoxanthine xanthine urate inosine guanosine guanine",
    "tryptophan": "tryptophan kynurenine kynurenate quinolinate serotonin 3-hydroxyanthranilate",
    "urea cycle": "arginine ornithine citrulline urea",
    "creatine": "creatine creatinine guanidinoacetate phosphocreatine",
    "polyamines": "putrescine spermidine spermine agmatine",
    "branched chains": "leucine isoleucine valine 4-methyl-2-oxopentanoate 3-methyl-2-oxobutanoate",
    "choline": "choline betaine sarcosine dimethylglycine glycine serine",
    "sulfur": "methionine homocysteine cystathionine cysteine taurine hypotaurine",
    "pyrimidines": "uracil uridine thymine thymidine cytidine orotate beta-alanine",
    "bile acids": "cholate glycocholate taurocholate chenodeoxycholate",
    "sugars": "glucose fructose galactose sorbitol",
    "others": "alanine lysine proline threonine histidine phenylalanine tyrosine carnitine",
}
TITLE = "the simulated trial"
NOTE = Note(
    "simulated",
    "This study is simulated: tryptophan's products were made to rise under the drug, purines to fall "
    "in everyone, and bile acids to be higher in the drug's arm from the start.",
)


@cache
def trial_files() -> tuple[Source, ...]:
    random = np.random.default_rng(0)
    visits = pd.MultiIndex.from_product([range(2 * _PER_ARM), _WEEKS]).to_frame(name=["person", "week"])
    people, weeks = visits.drop(random.permutation(visits.index)[:_N_MISSED_VISITS].tolist()).to_numpy().T
    treated, onset = people % 2 == 1, 1 - np.exp(-weeks / 4)
    log2_changes = {"tryptophan": 0.9 * treated * onset, "purines": -0.7 * onset, "bile acids": 0.8 * treated}

    def noise(n_rows: int) -> np.ndarray:
        by_person = random.normal(scale=0.25, size=(n_rows, 2 * _PER_ARM))
        return by_person[:, people] + random.normal(scale=0.2, size=(n_rows, len(people)))

    subjects = [f"P{person + 1:02}" for person in people]
    names = [f"{subject}_w{week}" for subject, week in zip(subjects, weeks, strict=True)]
    tables = []
    for family, text in COMPOUNDS.items():
        compounds = pd.Index(text.split(), name="compound")
        levels, responses = random.uniform([14, 0.6], [20, 1.4], (len(compounds), 2)).T[:, :, None]
        logs = levels + responses * log2_changes.get(family, 0) + 0.6 * noise(1) + noise(len(compounds))
        tables.append(pd.DataFrame(np.rint(2**logs).astype(int), compounds, names))
    design = {
        "subject": subjects,
        "time": [f"week {week}" for week in weeks],
        "treatment": np.where(treated, "Drug", "Placebo"),
    }
    files = {
        "intensities": pd.concat(tables),
        "samples": pd.DataFrame(design, pd.Index(names, name="sample")),
    }
    return as_files("simulated_trial", files)


def as_files(stem: str, tables: dict[str, pd.DataFrame]) -> tuple[Source, ...]:
    return tuple(
        Source(f"{stem}_{name}.csv", table.to_csv(lineterminator="\n").encode())
        for name, table in tables.items()
    )


def trial_study() -> Study:
    intensities, samples = trial_files()
    study = read_study(intensities, design=samples)
    return replace(study, source=TITLE, notes=(NOTE, *study.notes))
