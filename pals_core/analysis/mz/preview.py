"""Looking at matches: how many there will be, and those behind one set."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from pals_core.mapping.ions import Ions
from pals_core.mapping.mz import drift, find_matches, in_sets
from pals_core.model.result import Result
from pals_core.model.study import Study


class Preview(NamedTuple):
    n_features: int
    n_in_sets: int
    n_sets: int  # with a match
    notes: tuple[str, ...]


def preview(given: Mapping[str, Study | pd.DataFrame], ions: Ions, ppm: float) -> Preview:
    """What a run would match in each mode's list or peak table. Raises InputError if that is nothing."""
    masses = {mode: _masses(data, mode) for mode, data in given.items()}
    features = pd.concat(masses, names=["mode", "feature"]).dropna().reset_index()
    matches = find_matches(features, ions.table, ppm)
    useful = in_sets(matches, features, ions, ppm)
    found = set(useful["compound"].unique())
    n_sets = sum(not found.isdisjoint(each.members) for each in ions.library.sets.values())
    return Preview(len(features), useful["row"].nunique(), n_sets, drift(matches, ppm))


def _masses(data: Study | pd.DataFrame, mode: str) -> pd.Series:
    table = data.features if isinstance(data, Study) else data.dropna(subset="p_value")
    return table["mz"][table["mode"] == mode] if "mode" in table else table["mz"]


def set_matches(result: Result, comparison: str, set_id: str) -> pd.DataFrame:
    """One row for each feature, compound and adduct in a set, strongest first."""
    matches = result.mapping
    members = result.library.sets[set_id].members
    matches = matches[(matches["comparison"] == comparison) & matches["compound"].isin(members)]
    return matches.drop(columns="comparison").sort_values("p_value", kind="stable", ignore_index=True)
