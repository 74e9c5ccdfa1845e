"""Small inputs whose matches are known by construction."""

import numpy as np
import pandas as pd

import pals_core as pc
from pals_core.model.library import Library, MemberSet

PROTON = 1.00727645
CARBON, HYDROGEN, OXYGEN = 12.0, 1.00782503, 15.99491462


def library_of(sets, formulae):
    members = {name: MemberSet(name, tuple(sorted(ids))) for name, ids in sets.items()}
    return Library("Toy", members, formulae=formulae)


def acid_mass(number):
    """The mass of ``acid{number}``, the fatty acid with that many carbons."""
    return number * CARBON + 2 * number * HYDROGEN + 2 * OXYGEN


def acids(n_sets=4, size=5):
    """S1 holds acid5 to acid9, S2 the next five, and so on."""
    numbers = np.arange(5, 5 + n_sets * size).reshape(n_sets, size)
    sets = {f"S{at}": [f"acid{n}" for n in row] for at, row in enumerate(numbers, start=1)}
    return library_of(sets, {f"acid{n}": f"C{n}H{2 * n}O2" for n in numbers.ravel()})


def acid_list(p_values, sign=1):
    """One M+H (or M-H) for each acid, from acid5 on."""
    numbers = np.arange(5, 5 + len(p_values))
    return pd.DataFrame({"mz": acid_mass(numbers) + sign * PROTON, "rt": 20.0 * numbers, "p": p_values})


S1_CHANGED = [0.001, 0.002, 0.003, 0.004, 0.005, *np.linspace(0.2, 0.9, 15)]


def acid_table(sign=1, per_group=6, seed=0, shift=2.0, suffix=""):
    """A peak table of 20 acids, with those of S1 higher in the case group, and its design."""
    samples = [f"{letter}{number}{suffix}" for letter in "ab" for number in range(1, per_group + 1)]
    logs = np.random.default_rng(seed).normal(16, 0.5, size=(20, 2 * per_group))
    logs[:5, per_group:] += shift
    table = pd.DataFrame(2**logs, pd.Index([f"F{n}" for n in range(5, 25)], name="feature"), samples)
    table.insert(0, "mz", acid_mass(np.arange(5, 25)) + sign * PROTON)
    design = pd.DataFrame({"group": ["control"] * per_group + ["case"] * per_group}, index=samples)
    return table, design


def acid_study(*arguments, **options):
    table, design = acid_table(*arguments, **options)
    return pc.read_study(table, design=design)
