"""False findings in real peak tables whose groups are drawn at random. The promise is 5%."""

import argparse
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.peers import reference_data
from benchmarks.simulation import CASE_CONTROL, print_table

# The file, its ion mode, and the size of each group.
TABLES = {
    "Rhamnaceae": ("rhamnaceae/171205_71extracts_MS1peaktable_MS2LDA_comma.csv", "negative", 10),
    "Celastraceae": ("mzmine2/Celastraceae_pos_quant.csv", "positive", 10),
    "XCMS report": ("xcms/CBS.xcms_diffreport.csv", "positive", 10),
    "XCMS report, few samples": ("xcms/CBS.xcms_diffreport.csv", "positive", 3),
}
NULLS = {"samples permuted": "calibrated", "features permuted": "published"}


@cache
def _study(path: str) -> pc.Study:
    return pc.read_study(reference_data() / "formats" / path)


def false_findings(table: str, run: int, **settings: Any) -> tuple[float, bool]:
    """The share of sets with p ≤ 0.05, and whether any has q ≤ 0.05."""
    path, mode, size = TABLES[table]
    study = _study(path)
    samples = np.random.default_rng(run).choice(study.intensities.columns, 2 * size, replace=False)
    design = pd.DataFrame({"group": np.repeat(["case", "control"], size)}, index=samples)
    study = replace(study, intensities=study.intensities[samples], design=design, group_column="group")
    settings |= {mode: study, "comparisons": CASE_CONTROL}
    try:
        result = pc.analyse_mz(pc.load_library("merged"), seed=run, ppm=10, **settings)
    except pc.InputError as error:
        if not str(error).startswith("No feature is significant"):
            raise
        return 0.0, False
    return float((result.table["p_value"] <= 0.05).mean()), bool((result.table["q_value"] <= 0.05).any())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--permutations", type=int, default=10_000)
    parser.add_argument("--test", choices=["hypergeometric", "gsea"], default="hypergeometric")
    parser.add_argument("--only", default="", help="a word of the tables to use")
    args = parser.parse_args()
    rows: dict[str, dict[str, str]] = {}
    for table, (_, _, size) in TABLES.items():
        if args.only not in table:
            continue
        row = rows[f"{table}, {size} v {size}"] = {}
        for null, preset in NULLS.items():
            settings = {"test": args.test, "permutations": args.permutations, "preset": preset}
            runs = [false_findings(table, run, **settings) for run in range(args.runs)]
            sets, studies = np.mean(runs, axis=0)
            row |= {f"{null}: sets": f"{sets:.1%}", f"{null}: studies": f"{studies:.1%}"}
        print(table, row, flush=True)
    print_table(pd.DataFrame(rows).T.rename_axis("peak table"))


if __name__ == "__main__":
    main()
