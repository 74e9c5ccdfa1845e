"""Studies with a known truth, made from the HAT data or from nothing."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from multiprocessing import get_context
from typing import TypeVar

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.peers import reference_data
from pals_core._utils.arrays import Floats

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
CASE_CONTROL = [("case", "control")]


@cache
def hat() -> pc.Study:
    folder = reference_data() / "reference" / "hat"
    return pc.read_study(folder / "intensities.csv", folder / "annotations.csv")


@cache
def complete_hat() -> pc.Study:
    """The features that have no missing cell."""
    study = pc.prepare(hat(), max_missing=0)
    return replace(study, intensities=study.intensities.copy())  # in one block, which is quicker to sample


def shuffled(random: np.random.Generator, sizes: Sequence[int]) -> pc.Study:
    """Samples drawn from HAT regardless of their group, and labelled case, control and third."""
    study = complete_hat()
    samples = random.choice(study.intensities.columns, sum(sizes), replace=False)
    groups = np.repeat(["case", "control", "third"][: len(sizes)], sizes)
    design = pd.DataFrame({"group": groups}, index=samples)
    return replace(study, intensities=study.intensities[samples], design=design)


def logs_of(study: pc.Study) -> Floats:
    return np.log(study.intensities.to_numpy())


def with_logs(study: pc.Study, logs: Floats) -> pc.Study:
    return replace(study, intensities=pd.DataFrame(np.exp(logs), *study.intensities.axes))


def with_missing(study: pc.Study, how: str, random: np.random.Generator, share: float = 0.2) -> pc.Study:
    """``random`` cells, those below one ``limit``, the ``lowest`` of each feature, or ``none``."""
    values = study.intensities
    gone = {
        "none": lambda: np.zeros(values.shape, dtype=bool),
        "random": lambda: random.random(values.shape) < share,
        "limit": lambda: values.to_numpy() < np.quantile(values, share),
        "lowest": lambda: values.to_numpy() < np.quantile(values, share, axis=1, keepdims=True),
    }[how]()
    return replace(study, intensities=values.mask(gone))


def cohort(
    n_features: int, n_samples: int, n_sets: int
) -> tuple[pd.DataFrame, pd.Series, dict[str, list[str]]]:
    """Log-normal intensities with 10% missing, two groups, and sets of 5 to 50 compounds."""
    random = np.random.default_rng(0)
    values = random.standard_normal((n_features, n_samples))
    values += random.normal(14, 2, (n_features, 1))
    np.exp(values, out=values)
    values[random.random(values.shape, dtype=np.float32) < 0.1] = np.nan
    features, samples = [f"f{row}" for row in range(n_features)], [f"s{at}" for at in range(n_samples)]
    sets = {
        f"set{at}": [f"m{row}" for row in random.choice(n_features, random.integers(5, 51), replace=False)]
        for at in range(n_sets)
    }
    groups = pd.Series(np.resize(["case", "control"], n_samples), samples, name="group")
    return pd.DataFrame(values, features, samples, copy=False), groups, sets


def on_all_cores(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    return list(_pool().map(work, items, chunksize=10))


@cache
def _pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(mp_context=get_context("spawn"))


def print_table(table: pd.DataFrame) -> None:
    """As Markdown, for the docs."""
    cells = table.reset_index().astype(str)
    for row in [cells.columns, ["---"] * cells.shape[1], *cells.to_numpy()]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
