"""The share of sets with p_competitive ≤ 0.05, where every feature has changed by a random amount.

In HAT samples with shuffled labels, each feature is shifted by a normal number of its standard deviations.
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.simulation import CASE_CONTROL, logs_of, on_all_cores, print_table, shuffled, with_logs

SHIFTS = (0, 0.3, 1, 3)


def share_standing_out(shift: float, run: int, library: str = "kegg-metabolism") -> float:
    random = np.random.default_rng([run, 3])
    study = shuffled(random, [15, 15])
    logs = logs_of(study)
    logs[:, :15] += random.normal(0, shift * logs.std(axis=1))[:, None]
    table = pc.analyse(with_logs(study, logs), pc.load_library(library), CASE_CONTROL, permutations=20).table
    return float((table["p_competitive"] <= 0.05).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    runs = range(parser.parse_args().runs)
    shares = {
        library: [
            np.mean(on_all_cores(partial(share_standing_out, shift, library=library), runs))
            for shift in SHIFTS
        ]
        for library in ("kegg-metabolism", "kegg", "reactome")
    }
    print_table(pd.DataFrame(shares, pd.Index(SHIFTS, name="SD of the shifts")).map("{:.1%}".format))


if __name__ == "__main__":
    main()
