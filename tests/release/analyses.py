"""One small analysis of each method, design and kind of library, through the public interface alone.

With a release installed, ``python tests/release/analyses.py FOLDER`` saves them in that release's format.
All values are simulated.
"""

import io
import sys
import tempfile
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import pals_core as pc
from pals_core.cli import main

CASE = [("case", "control")]
CARBONS = np.arange(5, 25)  # of the fatty acids that stand in for a metabolome
ACIDS = [f"acid{n}" for n in CARBONS]
MASSES = 14.01565006 * CARBONS + 31.98982924
PROTON = 1.00727645
NAMES = [
    "citrate",
    "succinate",
    "fumarate",
    "malate",
    "arginine",
    "ornithine",
    "citrulline",
    "urea",
    "hypoxanthine",
    "xanthine",
]


def acids():
    table = {"set": [f"S{at // 5 + 1}" for at in range(20)], "member": ACIDS}
    return pc.load_library(pd.DataFrame(table | {"formula": [f"C{n}H{2 * n}O2" for n in CARBONS]}))


def samples(per_group=6):
    at = np.arange(3 * per_group)
    facts = {
        "group": np.repeat(["control", "case", "third"], per_group),
        "pair": [f"pair{each % per_group}" for each in at],
        "age": 20 + at * 7 % 31,
        "batch": 1 + at % 3,
        "dose": at // 3,
    }
    return pd.DataFrame(facts, [f"s{each:02}" for each in at])


def intensities(design, features=ACIDS, seed=0):
    """The first five features are doubled in the cases, and a few values are missing."""
    random = np.random.RandomState(seed)  # NumPy promises never to change its numbers
    logs = random.normal(16, 0.5, (len(features), len(design)))
    logs[:5, (design["group"] == "case").to_numpy()] += 1
    values = np.where(random.rand(*logs.shape) < 0.03, np.nan, np.round(2**logs))
    return pd.DataFrame(values, pd.Index(features, name="feature"), design.index)


def study(per_group=6, features=ACIDS):
    return pc.read_study(intensities(samples(per_group), features), design=samples(per_group))


def peaks(sign):
    table = intensities(samples(), [f"F{n}" for n in CARBONS], seed=1 + sign)
    table.insert(0, "mz", MASSES + sign * PROTON)
    return pc.read_study(table, design=samples())


def mz_list(sign):
    p_values = [0.001, 0.002, 0.003, 0.004, 0.005, *np.linspace(0.04, 0.9, 15)]
    columns = {"mz": MASSES + sign * PROTON, "rt": 20.0 * CARBONS, "p": p_values, "t": np.cos(CARBONS)}
    return pd.DataFrame(columns)


def trial():
    rows = {
        f"m{mouse}_{day}": (f"m{mouse}", f"day{day}", ["control", "case"][mouse % 2], f"c{mouse % 4}")
        for mouse in range(12)
        for day in (0, 2, 10)
    }
    design = pd.DataFrame(rows, index=["mouse", "time", "group", "cage"]).T.drop("m3_2")
    by_mouse = np.random.RandomState(9).lognormal(0, 0.3, (20, 12))[:, pd.factorize(design["mouse"])[0]]
    return pc.read_study(intensities(design) * by_mouse, design=design)


@cache
def gnps_example():
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()):
        main(["example", "gnps", folder])
        file = {path.stem.removeprefix("simulated_"): path for path in Path(folder).iterdir()}
        return (
            pc.read_study(file["peaks"], design=file["samples"]),
            pc.load_library(file["nodes"], network=file["edges"]),
            pc.load_library(file["motifs"], network=file["nodes"], min_probability=0.2),
        )


def groups(*arguments, **settings):
    return lambda: pc.analyse(study(), acids(), *arguments, permutations=200, seed=3, **settings)


def over_time(fixed=("time", "group"), random="mouse", **settings):
    return lambda: pc.analyse_longitudinal(trial(), acids(), fixed, random, **settings)


def by_mz(features, **settings):
    return lambda: pc.analyse_mz(acids(), features(1), features(-1), permutations=200, **settings)


ION_TABLE = pd.DataFrame({"id": ACIDS[:-3], "mz": MASSES[:-3] + PROTON, "ion type": "M+H"})

ANALYSES = {
    **{
        f"{method}-{preset}": groups(CASE, method, preset)
        for method in ("mplage", "global", "combined", "ora", "gsea")
        for preset in ("calibrated", "published")
    },
    "two-comparisons": groups([*CASE, ("third", "control")], imputation="knn"),
    "three-groups": groups([("case", "third", "control")], "combined"),
    "outcome": groups(outcome="dose", imputation="half-minimum"),
    "paired": groups(CASE, "global", block="pair"),
    "covariates": groups(CASE, covariates=["age"], categorical=["batch"]),
    "min-replace": groups(CASE, preset="published", min_replace=100),
    "ora-top": groups(CASE, "ora", top=4, background="library"),
    "ora-background": groups(CASE, "ora", threshold=0.2, background=ACIDS[:17]),
    "small-groups": lambda: pc.analyse(study(3), acids(), CASE, "combined", permutations=200),
    "prepared": lambda: pc.analyse(pc.prepare(study(), max_missing=0.1, normalise="pqn"), acids(), CASE),
    "names": lambda: pc.analyse(
        study(features=NAMES), pc.load_library("mfn"), CASE, corrections={"urea": "creatine"}
    ),
    "families": lambda: pc.analyse(*gnps_example()[:2], ["Drought/Watered"], permutations=200),
    "motifs": lambda: pc.analyse(*gnps_example()[::2], ["Drought/Watered"], permutations=200),
    "putative": lambda: pc.analyse(pc.annotate_mz(acids(), peaks(1), peaks(-1)), acids(), CASE),
    **{
        f"phoenics-{scores}-{preset}": over_time(scores=scores, preset=preset)
        for scores in ("pca", "mfa")
        for preset in ("calibrated", "published")
    },
    "phoenics-interaction": over_time(["time:group"], components=2, order={"group": ["case"]}),
    "phoenics-slope": over_time(random=["mouse", "cage"], numeric=["time"]),
    "longitudinal-ora": over_time(method="ora", threshold=0.2),
    **{
        f"mz-{test}-{preset}": by_mz(mz_list, test=test, preset=preset)
        for test in ("hypergeometric", "gsea")
        for preset in ("calibrated", "published")
    },
    "mz-by-feature": by_mz(mz_list, test="gsea", rank="feature", ppm=8, adducts=["M+H", "M-H"], b=5, d=0.3),
    "mz-adduct-table": lambda: pc.analyse_mz(acids(), mz_list(1), adduct_table=ION_TABLE, permutations=200),
    "mz-peaks": by_mz(peaks, comparisons=CASE, covariates=["age"]),
    "mz-peaks-gsea": by_mz(peaks, test="gsea", outcome="dose"),
}

if __name__ == "__main__":
    for name, analysis in ANALYSES.items():
        pc.save(analysis(), Path(sys.argv[1], f"{name}.zip"))
