"""Small studies and libraries for tests of the analysis."""

import numpy as np
import pandas as pd

import pals_core as pc
from tests.support import TOY_SETS, toy_tables

CASE = [("case", "control")]
METHODS = ["mplage", "global", "combined", "ora", "gsea"]


def library_of(sets=TOY_SETS):
    pairs = [(name, member) for name, members in sets.items() for member in members]
    return pc.load_library(pd.DataFrame(pairs, columns=["set", "member"]))


def study_of(intensities, design, **options):
    return pc.read_study(intensities, design=design, **options)


def toy_study(per_group=3, seed=0):
    return study_of(*toy_tables(per_group, seed))


def noise(n_features=60, sizes=(10, 10), seed=0):
    """Logs of unchanged features p1.., their design, and sets S1.. of five correlated features."""
    random = np.random.default_rng(seed)
    logs = random.normal(size=(n_features, sum(sizes)))
    logs += np.repeat(random.normal(size=(n_features // 5, sum(sizes))), 5, axis=0) * 0.7
    features, samples = (
        [f"p{row + 1}" for row in range(n_features)],
        [f"s{at:03}" for at in range(sum(sizes))],
    )
    design = pd.DataFrame({"group": np.repeat(["case", "control", "third"][: len(sizes)], sizes)}, samples)
    sets = {f"S{at // 5 + 1}": features[at : at + 5] for at in range(0, n_features, 5)}
    return pd.DataFrame(logs, features, samples), design, sets


def from_logs(logs, design):
    return study_of(2 ** (logs + 16), design, scale="raw")


def by_set(result):
    return result.table.set_index("set_id").sort_index()


def first_singular_vector(rows):
    """By a full decomposition of the z-scored rows."""
    scores = (rows - rows.mean(axis=1, keepdims=True)) / rows.std(axis=1, keepdims=True)
    left, _, right = np.linalg.svd(scores, full_matrices=False)
    return right[0] * np.sign(left[:, 0].sum())
