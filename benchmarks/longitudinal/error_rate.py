"""How many sets get p ≤ 0.05 when nothing changed. The promise is 5%."""

import argparse
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.longitudinal.studies import infants, simulated, some_infants
from benchmarks.simulation import on_all_cores, print_table

SIMULATED: dict[str, dict[str, Any]] = {
    "8 × 3, subjects 50% of the variance": {},
    "8 × 3, subjects 90%": {"subject_share": 0.9},
    "8 × 3, subjects 20%": {"subject_share": 0.2},
    "8 × 3, subjects 0%": {"subject_share": 0},
    "8 × 3, 2 visits missing": {"missing_visits": 2},
}
REAL = {"8 infants × 3": 8, "16 infants × 3": 16, "80 infants × 4, 43 visits missing": None}
COLUMNS: dict[str, tuple[str, dict[str, Any]]] = {
    "time": ("time", {}),
    "condition": ("condition", {}),
    "interaction": ("time:condition", {"fixed": "time:condition"}),
    "of trends": ("time:condition", {"fixed": "time:condition", "numeric": "time"}),
    "MFA condition": ("condition", {"scores": "mfa"}),
    "published time": ("time", {"preset": "published"}),
    "published condition": ("condition", {"preset": "published"}),
}


def false_share(study: pc.Study, library: pc.Library, column: str) -> float:
    effect, settings = COLUMNS[column]
    arguments: dict[str, Any] = {"fixed": ["time", "condition"], "random": "subject"} | settings
    table = pc.analyse_longitudinal(study, library, covariance="independent", **arguments).table
    return (table.loc[table["comparison"] == effect, "p_value"] <= 0.05).mean()


def simulated_run(case: tuple[str, int]) -> dict[str, float]:
    name, seed = case
    study, library = simulated(**SIMULATED[name], seed=seed)
    return {column: false_share(study, library, column) for column in COLUMNS}


def real_run(case: tuple[str, int]) -> dict[str, float]:
    """Age has a real effect, which stays in unless time is tested: then each infant's ages are shuffled."""
    name, seed = case
    random = np.random.default_rng(seed)
    study, library = some_infants(REAL[name], random), infants()[1]
    ages = study.design.groupby("subject")["time"].transform(lambda times: random.permutation(times))
    timeless = replace(study, design=study.design.assign(time=ages))
    return {
        column: false_share(timeless if effect == "time" else study, library, column)
        for column, (effect, _) in COLUMNS.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--thousands", type=int, default=5, help="of simulated sets (%(default)s)")
    parser.add_argument("--shuffles", type=int, default=50, help="of the real data (%(default)s)")
    args = parser.parse_args()
    for names, run, count in ((SIMULATED, simulated_run, args.thousands), (REAL, real_run, args.shuffles)):
        cases = pd.MultiIndex.from_product([names, range(count)], names=["design", "seed"])
        shares = pd.DataFrame(on_all_cores(run, cases), cases)
        print_table(shares.groupby("design", sort=False).mean().map("{:.1%}".format))


if __name__ == "__main__":
    main()
