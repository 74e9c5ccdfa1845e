"""Small longitudinal studies. ``RandomState`` is used because NumPy promises never to change its numbers."""

import numpy as np
import pandas as pd

import pals_core as pc

SETS = {"rises": ["m1", "m2", "m3"], "diverges": ["m4", "m5", "m6"], "steady": ["m7", "m8", "m9"]}
FIXED = ["time", "condition"]


def visits(n_subjects=12, days=(0, 2, 10)):
    """Every other subject is treated, and two subjects of one condition share a cage."""
    rows = {
        f"s{at:02}_d{day}": (f"s{at:02}", f"day{day}", ["placebo", "drug"][at % 2], f"c{at // 4}{at % 2}")
        for at in range(n_subjects)
        for day in days
    }
    return pd.DataFrame(rows, index=["subject", "time", "condition", "cage"]).T


def shared_by(column, random, n_rows):
    codes = pd.factorize(column)[0]
    return random.standard_normal((n_rows, codes.max() + 1))[:, codes]


def logs(design, seed=0):
    """The set "rises" gains 0.3 a day in everyone, and "diverges" loses 0.4 a day under the drug."""
    random = np.random.RandomState(seed)
    values = 10 + 0.5 * shared_by(design["subject"], random, 9) + 0.4 * random.randn(9, len(design))
    days = design["time"].str[3:].to_numpy(dtype=float)
    values[:3] += 0.3 * days
    values[3:6] -= 0.4 * days * (design["condition"] == "drug").to_numpy()
    return pd.DataFrame(values, [f"m{row}" for row in range(1, 10)], design.index)


def library(sets=SETS):
    pairs = [(name, member) for name, members in sets.items() for member in members]
    return pc.load_library(pd.DataFrame(pairs, columns=["set", "member"]))


def study(design=None, values=None, scale="log"):
    design = visits() if design is None else design
    values = logs(visits()).loc[:, design.index] if values is None else values
    return pc.read_study(values, design=design, scale=scale)


def analysed(design=None, values=None, fixed=FIXED, random="subject", sets=SETS, **settings):
    return pc.analyse_longitudinal(study(design, values), library(sets), fixed, random, **settings)


def rows(result, effect):
    return result.table[result.table["comparison"] == effect].set_index("set_id")
