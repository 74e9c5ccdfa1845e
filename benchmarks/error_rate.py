"""How often a data set in which nothing changed has any set at p_fwer ≤ 0.05. The promise is 5%."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.simulation import (
    CASE_CONTROL,
    logs_of,
    on_all_cores,
    print_table,
    shuffled,
    with_logs,
    with_missing,
)
from pals_core.analysis.groups import GROUPS

Case = tuple[pc.Study, dict[str, Any]]
Random = np.random.Generator


def two_groups(sizes: tuple[int, int], missing: str, random: Random) -> Case:
    return with_missing(shuffled(random, sizes), missing, random), {"comparisons": CASE_CONTROL}


def wider_case(sizes: tuple[int, int], factor: float, random: Random, share: float = 1) -> Case:
    """In a ``share`` of the features, the cases lie ``factor`` times as far from the mean."""
    study = shuffled(random, sizes)
    logs = logs_of(study)
    centre = logs_of(shuffled(random, [57])).mean(axis=1, keepdims=True)
    factors = np.where(random.random(centre.shape) < share, factor, 1)
    logs[:, : sizes[0]] = centre + factors * (logs[:, : sizes[0]] - centre)
    return with_logs(study, logs), {"comparisons": CASE_CONTROL}


def paired(n_pairs: int, missing: str, random: Random) -> Case:
    """Each pair shares the deviations of a further real sample, doubled."""
    study, subjects = shuffled(random, [n_pairs] * 2), logs_of(shuffled(random, [n_pairs]))
    logs = logs_of(study) + 2 * np.tile(subjects - subjects.mean(axis=1, keepdims=True), 2)
    study = with_missing(
        _with_column(with_logs(study, logs), "subject", [*range(n_pairs)] * 2), missing, random
    )
    return study, {"comparisons": CASE_CONTROL, "block": "subject"}


def confounder(kind: str, missing: str, random: Random) -> Case:
    """A covariate that goes with the groups, and shifts every feature."""
    study = shuffled(random, [10, 10])
    batches = np.repeat([1, 0, 1, 0], [7, 3, 3, 7])
    column = random.normal(np.repeat([1, 0], 10)) if kind == "covariates" else batches
    logs = logs_of(study)
    logs += random.normal(0, logs.std(axis=1))[:, None] * column
    study = with_missing(_with_column(with_logs(study, logs), "other", column), missing, random)
    return study, {"comparisons": CASE_CONTROL, kind: "other"}


def subjects(sizes: tuple[int, int], by_group: bool, random: Random) -> Case:
    """Each sample is its subject, and half the deviations of another real sample."""
    study = shuffled(random, sizes)
    counts = np.repeat([2, 4], sizes) if by_group else random.integers(1, 5, sum(sizes))
    owners, noise = np.repeat(np.arange(sum(sizes)), counts), logs_of(shuffled(random, [int(counts.sum())]))
    logs = logs_of(study)[:, owners] + (noise - noise.mean(axis=1, keepdims=True)) / 2
    design = study.design.iloc[owners].rename_axis("subject").reset_index().rename(index=str)
    intensities = pd.DataFrame(np.exp(logs), study.intensities.index, design.index)
    return replace(study, intensities=intensities, design=design), {
        "comparisons": CASE_CONTROL,
        "subject": "subject",
    }


def interaction(random: Random) -> Case:
    """Cells of 4, 6, 7 and 3 samples, in which both factors shift every feature by about 3 SD."""
    study, diet = shuffled(random, [10, 10]), np.repeat([0, 1, 0, 1], [4, 6, 7, 3])
    logs = logs_of(study)
    logs += random.normal(0, 3 * logs.std(axis=1, keepdims=True), (len(logs), 2)) @ [
        np.repeat([1, 0], 10),
        diet,
    ]
    study = _with_column(with_logs(study, logs), "diet", np.where(diet, "fat", "chow"))
    return study, {"formula": "~ group * diet", "contrasts": ["group:diet"]}


def three_groups(sizes: tuple[int, ...], random: Random) -> Case:
    return shuffled(random, sizes), {"comparisons": [("case", "third", "control")]}


def skewed_outcome(random: Random) -> Case:
    return _with_column(shuffled(random, [20]), "dose", random.lognormal(size=20)), {"outcome": "dose"}


def _with_column(study: pc.Study, name: str, values: Any) -> pc.Study:
    return replace(study, design=study.design.assign(**{name: [str(value) for value in values]}))


_MISSING = {"none": "", "random": ", 20% missing at random", "limit": ", 20% below a limit"}
SCENARIOS: dict[str, Callable[[Random], Case]] = {
    **{
        f"{size} v {size}{words}": partial(two_groups, (size, size), missing)
        for size in (10, 4, 3)
        for missing, words in _MISSING.items()
    },
    "3 v 3, each feature's lowest 20% missing": partial(two_groups, (3, 3), "lowest"),
    "2 v 2": partial(two_groups, (2, 2), "none"),
    "3 v 5": partial(two_groups, (3, 5), "none"),
    "2 v 10": partial(two_groups, (2, 10), "none"),
    "4 v 30": partial(two_groups, (4, 30), "none"),
    "10 v 10, case 1.4 times as wide": partial(wider_case, (10, 10), 1.4),
    "10 v 10, case twice as wide": partial(wider_case, (10, 10), 2),
    "5 v 15, case twice as wide": partial(wider_case, (5, 15), 2),
    "5 v 15, case 1.3 times as wide": partial(wider_case, (5, 15), 1.3),
    "5 v 15, case 1.15 times as wide": partial(wider_case, (5, 15), 1.15),
    "5 v 15, 30% of features three times as wide": partial(wider_case, (5, 15), 3, share=0.3),
    "8 v 40, case twice as wide": partial(wider_case, (8, 40), 2),
    "3 v 12, case twice as wide": partial(wider_case, (3, 12), 2),
    "2 v 10, case twice as wide": partial(wider_case, (2, 10), 2),
    "15 v 5, case twice as wide": partial(wider_case, (15, 5), 2),
    "10 pairs": partial(paired, 10, "none"),
    "10 pairs, 20% missing at random": partial(paired, 10, "random"),
    "4 pairs": partial(paired, 4, "none"),
    "10 v 10 in unbalanced blocks": partial(confounder, "block", "none"),
    "10 v 10 with a covariate": partial(confounder, "covariates", "none"),
    "10 v 10 with a covariate, 20% missing at random": partial(confounder, "covariates", "random"),
    "6 v 6 subjects, 1 to 4 samples each": partial(subjects, (6, 6), False),
    "5 v 10 subjects, 2 and 4 samples each": partial(subjects, (5, 10), True),
    "an interaction beside strong main effects": interaction,
    "three groups of 4, 6 and 10": partial(three_groups, (4, 6, 10)),
    "three groups of 2": partial(three_groups, (2, 2, 2)),
    "a skewed outcome, 20 samples": skewed_outcome,
}


def false_alarm(scenario: str, method: str, preset: str, permutations: int, run: int) -> tuple[bool, bool]:
    """Whether any set was called changed, and whether the result warned of this comparison."""
    study, design = SCENARIOS[scenario](np.random.default_rng([run, 1]))
    result = pc.analyse(
        study,
        pc.load_library("kegg"),
        **design,
        method=method,
        preset=preset,
        permutations=permutations,
        seed=run,
    )
    warned = any(warning.startswith(result.comparisons[0]) for warning in result.warnings)
    return bool((result.table["p_fwer"] <= 0.05).any()), warned


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--permutations", type=int, default=1000)
    parser.add_argument(
        "--methods", nargs="+", choices=GROUPS.methods, default=["mplage", "global", "combined"]
    )
    parser.add_argument("--preset", default="calibrated")
    parser.add_argument("--only", nargs="+", default=[""], help="words of the scenarios to run")
    args = parser.parse_args()
    rates = {}
    for scenario in (name for name in SCENARIOS if any(words in name for words in args.only)):
        rates[scenario] = {method: _rate(scenario, method, args) for method in args.methods}
        print(scenario, rates[scenario], flush=True)
    print_table(pd.DataFrame(rates).T.rename_axis("design"))


def _rate(scenario: str, method: str, args: argparse.Namespace) -> str:
    if method == "gsea" and scenario.startswith("three"):
        return "refused"
    trial = partial(false_alarm, scenario, method, args.preset, args.permutations)
    alarms, warned = np.array(on_all_cores(trial, range(args.runs))).T
    unwarned = f" ({np.mean(alarms & ~warned):.1%} unwarned)" if alarms.mean() > 0.075 else ""
    return f"{alarms.mean():.1%}{unwarned}"


if __name__ == "__main__":
    main()
