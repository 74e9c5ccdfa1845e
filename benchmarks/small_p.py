"""P-values beyond the reach of 1,000 permutations, beside those counted from a million, on HAT."""

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.simulation import hat, print_table

MANY = 1_000_000


def ratios(method: str) -> dict[str, str]:
    arguments = (
        hat(),
        pc.load_library("kegg"),
        ["Stage_1/Control", "Stage_2/Control", "Stage_2/Stage_1"],
        method,
    )
    few, many = (
        pc.analyse(*arguments, permutations=size, seed=size).table.set_index(["comparison", "set_id"])[
            "p_value"
        ]
        for size in (1000, MANY)
    )
    checked = many[many.between(5 / MANY, 1e-3)]  # counted from at least five draws
    ratio = few[checked.index] / checked
    low, middle, high = np.quantile(ratio, [0.05, 0.5, 0.95])
    return {
        "sets": str(len(ratio)),
        "median ratio": f"{middle:.2g}",
        "5% to 95%": f"{low:.2g} to {high:.2g}",
        "smallest": f"{ratio.min():.2g}",
    }


def main() -> None:
    rows = {method: ratios(method) for method in ("mplage", "global", "combined")}
    print_table(pd.DataFrame(rows).T.rename_axis("method"))


if __name__ == "__main__":
    main()
