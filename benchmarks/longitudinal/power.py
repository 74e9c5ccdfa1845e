"""The phoenics paper's semi-synthetic scenarios, on 16 real infants at 3 ages.

Three pathways are changed in each run. Sensitivity is the share of them found at a false discovery rate of
5%. Precision sets those against the pathways found that hold no changed feature; as in the paper, pathways
that merely overlap count for neither. With a factor of 1, the cell is the share of pathways at p ≤ 0.05.
"""

import argparse
from dataclasses import replace
from functools import partial
from itertools import islice, product
from typing import Any

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.longitudinal.studies import infants, some_infants
from benchmarks.simulation import on_all_cores, print_table

TIMES = ["month2", "month4", "month6"]
SCENARIOS: dict[str, list[tuple[float, ...]]] = {
    "condition": [(1, 10), (1, 3), (1, 2), (1, 1)],
    "time": [(1, 5, 10), (1, 2, 3), (1, 1.5, 2), (1, 1.2, 1.5), (1, 1, 1)],
}
METHODS: dict[str, dict[str, Any]] = {"PCA": {}, "MFA": {"scores": "mfa"}, "ORA": {"method": "ora"}}


def changed(
    study: pc.Study, features: set[str], effect: str, factors: tuple[float, ...], random: np.random.Generator
) -> pc.Study:
    levels = TIMES if effect == "time" else ["control", "case"]
    by_sample = study.design[effect].map(dict(zip(levels, factors, strict=True))).to_numpy(dtype=float)
    scaling = np.where(study.intensities.index.isin(features)[:, None], by_sample, 1)
    if effect == "condition":
        return replace(study, intensities=study.intensities * scaling)
    # Every age starts as a copy of the first. The paper's noise has a variance of 5% of the range, which
    # depends on the unit: here that is each feature's range. Noisy values can be negative, so are not logged.
    values = np.tile(study.intensities.loc[:, study.design["time"] == TIMES[0]], len(TIMES)) * scaling
    values += np.sqrt(0.05) * np.ptp(values, axis=1, keepdims=True) * random.standard_normal(values.shape)
    return replace(study, intensities=pd.DataFrame(values, *study.intensities.axes), scale="log")


def tables(study: pc.Study, library: pc.Library, effect: str, preset: str) -> dict[str, pd.DataFrame]:
    found = {}
    for name, settings in METHODS.items():
        if (name, effect) != ("MFA", "time"):
            result = pc.analyse_longitudinal(
                study, library, ["time", "condition"], "subject", preset=preset, **settings
            )
            found[name] = result.table[result.table["comparison"] == effect]
    # The global test has no random effect: for the condition, it takes an infant's samples as independent.
    design: dict[str, Any] = {"block": "subject"} if effect == "time" else {"categorical": "time"}
    groups = TIMES if effect == "time" else ["case", "control"]
    found["global test"] = pc.analyse(
        replace(study, group_column=effect), library, [groups], "global", **design
    ).table
    return found


def run(effect: str, preset: str, case: tuple[tuple[float, ...], int]) -> pd.DataFrame:
    factors, seed = case
    random, library = np.random.default_rng(seed), infants()[1]
    targets = random.choice(sorted(library.sets), 3, replace=False)
    features = {member for name in targets for member in library.sets[name].members}
    untouched = [name for name, each in library.sets.items() if features.isdisjoint(each.members)]
    study = changed(some_infants(16, random), features, effect, factors, random)
    counts = {}
    for method, table in tables(study, library, effect, preset).items():
        found = table.loc[table["q_value"] <= 0.05, "set_id"]
        counts[method] = {
            "true": found.isin(targets).sum(),
            "false": found.isin(untouched).sum(),
            "positive": (table["p_value"] <= 0.05).mean(),
        }
    return pd.DataFrame(counts)


def cell(means: pd.Series, null: bool) -> str:
    if null:
        return f"{means['positive']:.1%}"
    found = means["true"] + means["false"]
    return f"{means['true'] / 3:.0%} / " + (f"{means['true'] / found:.0%}" if found else "none found")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--preset", default="calibrated", help="of PCA, MFA and ORA")
    args = parser.parse_args()
    for effect, scenarios in SCENARIOS.items():
        runs = iter(on_all_cores(partial(run, effect, args.preset), product(scenarios, range(args.runs))))
        rows = {}
        for factors in scenarios:
            means = pd.concat(islice(runs, args.runs)).groupby(level=0).mean()
            rows[", ".join(map(str, factors))] = means.apply(cell, null=max(factors) == 1)
        print_table(pd.DataFrame(rows).T.rename_axis(f"factors by {effect}"))


if __name__ == "__main__":
    main()
