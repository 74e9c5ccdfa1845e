"""Longitudinal studies with a known truth, made from nothing or from real infants."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.peers import reference_data
from pals_core._utils.arrays import Floats
from pals_core.mapping.features import map_study


def simulated(
    n_subjects: int = 8,
    n_times: int = 3,
    n_sets: int = 1000,
    *,
    subject_share: float = 0.5,
    missing_visits: int = 0,
    carry_over: float | tuple[float, ...] = 0,
    slopes: float = 0,
    seed: int = 0,
) -> tuple[pc.Study, pc.Library]:
    """No effect at all, in independent sets of 2 to 12 members that correlate by 0.3.

    Args:
        subject_share: The share of the variance that lies between subjects.
        carry_over: The correlation of the residuals from one visit to the next. Sets take several in turn.
        slopes: How much the subjects' own changes from one visit to the next vary, in residual deviations.
    """
    random = np.random.default_rng(seed)
    owners = np.repeat(np.arange(n_sets), np.resize([2, 3, 4, 6, 12], n_sets))

    def draw() -> Floats:
        shared = random.standard_normal((n_sets, n_subjects))[owners]
        return np.sqrt(0.3) * shared + np.sqrt(0.7) * random.standard_normal(shared.shape)

    visits, kept_share = [draw()], np.resize(carry_over, n_sets)[owners, None]
    while len(visits) < n_times:
        visits.append(kept_share * visits[-1] + np.sqrt(1 - kept_share**2) * draw())
    if slopes:
        slope = slopes * draw()
        visits = [visit + time * slope for time, visit in enumerate(visits)]
    values = np.hstack(np.sqrt(subject_share) * draw() + np.sqrt(1 - subject_share) * np.array(visits))
    design = pd.DataFrame(
        {
            f"s{subject}_t{time}": (
                f"s{subject}",
                f"t{time}",
                "ab"[subject % 2],
                f"c{subject // 10}_{subject % 2}",
            )
            for time in range(n_times)
            for subject in range(n_subjects)
        },
        index=["subject", "time", "condition", "cage"],
    ).T
    table = pd.DataFrame(values, [f"m{row}" for row in range(len(values))], design.index)
    kept = design.index.drop(random.choice(design.index, missing_visits, replace=False))
    sets = pd.DataFrame({"set": [f"set{owner}" for owner in owners], "member": table.index})
    return pc.read_study(table[kept], design=design.loc[kept], scale="log"), pc.load_library(sets)


@cache
def infants() -> tuple[pc.Study, pc.Library]:
    """The faeces of 80 infants (He et al. 2019), and KEGG's pathways as sets of its features."""
    folder = reference_data() / "formats" / "infant-diet"
    study = pc.read_study(folder / "mtb.tsv", folder / "mtb.map.tsv", folder / "metadata.tsv")
    mapping = map_study(study, pc.load_library("kegg"))
    pairs = [(name, member) for name, each in mapping.library.sets.items() for member in each.members]
    sets = (
        pd.DataFrame(pairs, columns=["set", "member"])
        .merge(mapping.links)[["set", "feature"]]
        .drop_duplicates()
    )
    sets = sets[sets.duplicated("set", keep=False)].rename(columns={"feature": "member"})
    design = pd.DataFrame({"subject": study.design["Subject"], "time": "month" + study.design["Age"]})
    return pc.read_study(study.intensities, design=design), pc.load_library(sets)


def some_infants(n_subjects: int | None, random: np.random.Generator) -> pc.Study:
    """That many infants seen at 2, 4 and 6 months, or all at every age, dealt at random into conditions."""
    study = infants()[0]
    design = study.design
    if n_subjects is not None:
        design = design[design["time"] != "month12"]
        design = design[design.groupby("subject")["time"].transform("size") == 3]
    subjects = random.permutation(sorted(set(design["subject"])))[:n_subjects]
    conditions = pd.Series(np.resize(["control", "case"], len(subjects)), subjects)
    design = (
        design.assign(condition=design["subject"].map(conditions)).dropna().sort_values(["time", "subject"])
    )
    return replace(study, intensities=study.intensities[design.index], design=design)
