"""The paper's check: how alike the sets' p-values are under other values of b and d, on its own study."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.peers import reference_data
from benchmarks.simulation import print_table

WEIGHTINGS = list(product([5, 10, 20], [0.25, 0.5, 1.0]))
TESTS: dict[str, dict[str, Any]] = {
    "GSEA, `published`": {"test": "gsea", "preset": "published"},
    "GSEA, `calibrated`": {"test": "gsea"},
    "hypergeometric, `calibrated`": {"test": "hypergeometric"},
}


def correlations(library: pc.Library, **arguments: Any) -> dict[str, str]:
    tables = {(b, d): pc.analyse_mz(library, b=b, d=d, **arguments).table for b, d in WEIGHTINGS}
    alike = pd.DataFrame({key: table.set_index("set_id")["p_value"] for key, table in tables.items()}).corr()
    pairs = alike.to_numpy()[np.triu_indices(len(alike), 1)]
    milder = [(b, d) for b, d in WEIGHTINGS if d < 1]
    return {
        "all 36 pairs": f"{pairs.min():.2f} to {pairs.max():.2f}",
        "lowest with the default": f"{alike[10, 0.5].min():.2f}",
        "lowest without d = 1": f"{alike.loc[milder, milder].min(axis=None):.2f}",
    }


def main() -> None:
    folder = reference_data() / "reference" / "metapone"
    study = {"positive": folder / "positive.csv", "negative": folder / "negative.csv", "permutations": 2000}
    own = pc.load_library(folder / "pathways.csv"), {"adduct_table": folder / "adduct_mz.csv"}
    libraries = {"metapone's own": own, "`merged`": (pc.load_library("merged"), {})}
    rows = {
        (name, test): correlations(library, **study, **ions, **settings)
        for name, (library, ions) in libraries.items()
        for test, settings in TESTS.items()
    }
    print_table(pd.DataFrame(rows).T.rename_axis(["sets", "test"]))


if __name__ == "__main__":
    main()
