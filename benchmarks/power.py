"""How often a spiked set is found at a family-wise 5%.

In HAT samples with shuffled labels, 10 against 10, one KEGG set of six or more features is shifted, each
feature up or down at random.
"""

import argparse
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.simulation import (
    CASE_CONTROL,
    complete_hat,
    logs_of,
    on_all_cores,
    print_table,
    shuffled,
    with_logs,
    with_missing,
)
from pals_core.preparation.imputation import IMPUTATIONS

CONTENDERS: dict[str, dict[str, Any]] = {
    "published mPLAGE": {"preset": "published"},
    **{method: {"method": method} for method in ("mplage", "global", "combined", "ora")},
}
IMPUTING = {name: {"method": "combined", "imputation": name} for name in IMPUTATIONS}
MISSING = {
    "none": "complete",
    "random": "20% missing at random",
    "limit": "20% below one limit",
    "lowest": "each feature's lowest 20% missing",
}


class Spike(NamedTuple):
    share_of_members: float
    standard_deviations: float


WHOLE_SET = Spike(1, 1)
SPIKES = [WHOLE_SET, Spike(0.3, 1), Spike(0.3, 2)]  # the second is too faint to tell the methods apart


@cache
def candidates() -> list[tuple[str, list[str]]]:
    members = pc.analyse(complete_hat(), pc.load_library("kegg"), [("Stage_2", "Control")]).members
    by_set = members.groupby("set_id")["feature"].agg(sorted)
    return [(set_id, features) for set_id, features in by_set.items() if len(features) >= 6]


def found(contenders: dict[str, dict[str, Any]], spike: Spike, missing: str, run: int) -> list[bool]:
    random = np.random.default_rng([run, 2])
    study = shuffled(random, [10, 10])
    set_id, features = candidates()[random.integers(len(candidates()))]
    spiked = random.choice(features, round(spike.share_of_members * len(features)), replace=False)
    rows, logs = study.intensities.index.get_indexer(spiked), logs_of(study)
    shifts = spike.standard_deviations * random.choice([-1, 1], len(rows)) * logs[rows].std(axis=1)
    logs[rows, :10] += shifts[:, None]
    study = with_missing(with_logs(study, logs), missing, random)
    tables = (
        pc.analyse(study, pc.load_library("kegg"), CASE_CONTROL, seed=run, **settings).table
        for settings in contenders.values()
    )
    return [bool((table.loc[table["set_id"] == set_id, "p_fwer"] <= 0.05).any()) for table in tables]


def power(contenders: dict[str, dict[str, Any]], spike: Spike, missing: str, runs: int) -> pd.Series:
    shares = np.mean(on_all_cores(partial(found, contenders, spike, missing), range(runs)), axis=0)
    return pd.Series([f"{each:.1%}" for each in shares], list(contenders))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500)
    runs = parser.parse_args().runs
    for spike in SPIKES:
        rows = {words: power(CONTENDERS, spike, missing, runs) for missing, words in MISSING.items()}
        title = f"{spike.share_of_members:.0%} of members, by {spike.standard_deviations} SD"
        print_table(pd.DataFrame(rows).T.rename_axis(title))
    rows = {
        words: power(IMPUTING, WHOLE_SET, missing, runs)
        for missing, words in MISSING.items()
        if missing != "none"
    }
    print_table(pd.DataFrame(rows).T.rename_axis("combined, by imputation"))


if __name__ == "__main__":
    main()
