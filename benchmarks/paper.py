"""The experiments of the PALS paper (McLuskey et al. 2021), sections 2.1 and 2.2.3."""

import argparse
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.simulation import CASE_CONTROL, hat, on_all_cores, print_table

CHANGING = {f"changing {size}": size for size in (2, 4, 6, 10, 20, 40, 80)}
# The settings, and the column that stands for the p-value that PALS reports.
CONTENDERS: dict[str, tuple[dict[str, Any], str]] = {
    "published mPLAGE": ({"preset": "published"}, "p_fwer"),
    "mplage": ({}, "p_fwer"),
    "combined": ({"method": "combined"}, "p_fwer"),
    "published ORA": ({"method": "ora", "preset": "published", "permutations": 20}, "q_value"),
    "gsea": ({"method": "gsea", "permutations": 200}, "p_value"),
}


def synthetic(decoys: float, removed: float, random: np.random.Generator) -> tuple[pc.Study, pc.Library]:
    """Seven changing sets with their decoys, and 100 sets of noise, in four cases and four controls."""
    sizes = {name: (size, round(decoys * size)) for name, size in CHANGING.items()}
    sizes |= {f"background {at}": (0, int(random.integers(5, 51))) for at in range(100)}
    sets = np.repeat(list(sizes), [sum(size) for size in sizes.values()])
    changes = np.concatenate([np.arange(sum(size)) < size[0] for size in sizes.values()])
    logs = random.normal(30 + np.outer(changes, np.repeat([10, -10], 4)), 5)
    values = pd.DataFrame(np.exp(logs)).rename(index="f{}".format, columns="s{}".format)
    design = pd.DataFrame({"group": np.repeat(CASE_CONTROL[0], 4)}, values.columns)
    study = pc.read_study(values[random.random(len(values)) >= removed], design=design, scale="raw")
    return study, pc.load_library(pd.DataFrame({"set": sets, "member": values.index}))


def p_values(
    name: str, study: pc.Study, library: pc.Library, comparison: tuple[str, str], seed: int
) -> pd.Series:
    settings, column = CONTENDERS[name]
    return pc.analyse(study, library, [comparison], seed=seed, **settings).table.set_index("set_id")[column]


def f1(found: set[str], true: set[str]) -> float:
    return 2 * len(found & true) / (len(found) + len(true))


def synthetic_run(decoys: float, removed: float, run: int) -> list[tuple[list[float], float]]:
    """For each contender, the changing sets' p-values (1 if untested) and the F1 score."""
    study, library = synthetic(decoys, removed, np.random.default_rng([run, 3]))
    tables = (p_values(name, study, library, CASE_CONTROL[0], run) for name in CONTENDERS)
    return [
        (p.reindex(list(CHANGING), fill_value=1).tolist(), f1(set(p.index[p <= 0.05]), set(CHANGING)))
        for p in tables
    ]


def synthetic_row(decoys: float, removed: float, runs: int) -> dict[str, str]:
    outcomes = zip(*on_all_cores(partial(synthetic_run, decoys, removed), range(runs)), strict=True)
    return {
        name: f"{np.median([p for p, _ in each]):.2g} / {np.mean([score for _, score in each]):.2f}"
        for name, each in zip(CONTENDERS, outcomes, strict=True)
    }


def significant(name: str, study: pc.Study, seed: int) -> set[str]:
    p = p_values(name, study, pc.load_library("kegg"), ("Stage_2", "Control"), seed)
    return set(p.index[p <= (0.25 if name == "gsea" else 0.05)])


@cache
def on_all_of_hat(name: str) -> set[str]:
    return significant(name, hat(), 0)


def hat_run(removed: float, run: int) -> list[float]:
    fewer = replace(hat(), intensities=hat().intensities.sample(frac=1 - removed, random_state=run))
    return [f1(significant(name, fewer, run), on_all_of_hat(name)) for name in CONTENDERS]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=50)
    runs, shares = parser.parse_args().runs, (0.2, 0.4, 0.6, 0.8)
    rows = {f"{decoys:.0%}": synthetic_row(decoys, 0.2, runs) for decoys in (0, 0.25, 0.5, 1, 2.5, 5, 10)}
    print_table(pd.DataFrame(rows).T.rename_axis("decoys: median p / F1"))
    rows = {f"{removed:.0%}": synthetic_row(1, removed, runs) for removed in shares}
    print_table(pd.DataFrame(rows).T.rename_axis("removed: median p / F1"))
    scores = {f"{each:.0%}": np.mean(on_all_cores(partial(hat_run, each), range(runs)), 0) for each in shares}
    print_table(
        pd.DataFrame(scores, list(CONTENDERS)).T.map("{:.2f}".format).rename_axis("removed from HAT: F1")
    )


if __name__ == "__main__":
    main()
