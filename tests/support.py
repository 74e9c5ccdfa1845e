"""Builders for small inputs, shared by all tests."""

import os

import numpy as np
import pandas as pd
import pytest

TOY_SETS = {"S1": ["p1", "p2", "p3"], "S2": ["p4", "p5", "p6"]}


def unavailable(reason):
    """Skip on a user's machine; in CI, where everything is meant to be there, fail."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def toy_tables(per_group=3, seed=0):
    """Peaks p1-p6 in samples a1.. (control) and b1.. (case), with p1-p3 four times higher in the case."""
    samples = [f"{letter}{number}" for letter in "ab" for number in range(1, per_group + 1)]
    values = 1e5 * np.random.default_rng(seed).lognormal(sigma=0.1, size=(6, 2 * per_group))
    values[:3, per_group:] *= 4
    intensities = pd.DataFrame(values.round(), index=[f"p{row}" for row in range(1, 7)], columns=samples)
    design = pd.DataFrame({"group": ["control"] * per_group + ["case"] * per_group}, index=samples)
    return intensities, design


def write_gmt(path, sets=TOY_SETS):
    path.write_text("".join("\t".join([name, name, *members]) + "\n" for name, members in sets.items()))
    return path
