"""A comparison's answer: its findings with the features that drive them, and what changed outside them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Floats, Ints
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, joined
from pals_core.model.result import LEVEL
from pals_core.stats.set_evidence import STANDS_OUT, Group, SetEvidence, group_sets
from pals_core.stats.tails import benjamini_hochberg

COLUMNS = [
    *("comparison", "finding", "set_id", "set_name", "direction", "p_fwer", "q_value", "p_competitive"),
    *("stands_out", "drivers", "also", "sentence", "driver_features", "explained_sets"),
]
_MUCH, _MOST = 0.25, 0.5  # of the features have changed
_MIN_FEATURES = 50  # fewer are a panel, and no metabolome
_MAX_NAMED = 5


@dataclass(frozen=True, eq=False)
class Findings:
    """Groups the significant sets of one comparison, at any threshold.

    Attributes:
        table: The result table, best first.
        evidence: For the same sets in the same order, and for the rows of ``features``.
        features: Every measured feature's test.
        name_in: What to call a feature, given it and a set's id.
        phrase: How a sentence goes on after "is up" or "changed".
    """

    table: pd.DataFrame
    evidence: SetEvidence
    features: pd.DataFrame
    name_in: Callable[[str, str], str]
    phrase: str
    _groups: dict[tuple[str, float], list[Group]] = field(default_factory=dict)
    _tables: dict[tuple[str, float], pd.DataFrame] = field(default_factory=dict)

    def groups(self, by: str, level: float) -> list[Group]:
        """Their sets are rows of the table."""
        if (by, level) not in self._groups:
            rows = np.flatnonzero(self.table[by].to_numpy() <= level)
            # The uncorrected p-value that the threshold amounts to.
            cut = (
                level * {"p_fwer": 1, "q_value": len(rows), "p_value": len(self.table)}[by] / len(self.table)
            )
            groups = group_sets(self.evidence.take(rows), cut) if len(rows) else []
            self._groups[by, level] = [
                Group(rows[lead], drivers, sorted(rows[explained])) for lead, drivers, explained in groups
            ]
        return self._groups[by, level]

    def numbers(self, by: str, level: float) -> Floats:
        """The finding of each row of the table, counted from 1. NaN for a set that is not significant."""
        numbers = np.full(len(self.table), np.nan)
        for number, group in enumerate(self.groups(by, level), start=1):
            numbers[[group.lead, *group.explained]] = number
        return numbers

    def __call__(self, by: str, level: float) -> pd.DataFrame:
        if (by, level) not in self._tables:
            self._tables[by, level] = self._describe(by, level)
        return self._tables[by, level]

    def _describe(self, by: str, level: float) -> pd.DataFrame:
        rows, set_ids = [], self.table["set_id"].to_numpy()
        for number, (lead, drivers, explained) in enumerate(self.groups(by, level), start=1):
            row, features = self._rows[lead], self.features.index[drivers].tolist()
            names = [self.name_in(feature, row["set_id"]) for feature in features]
            described = {
                "finding": number,
                "stands_out": row["p_competitive"] <= STANDS_OUT,
                "drivers": "; ".join(dict.fromkeys(names)),
                "also": ";".join(set_ids[explained]),
                "sentence": self._sentence(row["set_name"], row["direction"], names, drivers),
                "driver_features": features,
                "explained_sets": set_ids[explained].tolist(),
            }
            rows.append(row | described)
        types = {"finding": int, "stands_out": bool} | dict.fromkeys(
            ["p_fwer", "q_value", "p_competitive"], float
        )
        return pd.DataFrame(rows, columns=COLUMNS).astype(types)

    @cached_property
    def _rows(self) -> list[dict[str, Any]]:
        return self.table.filter(COLUMNS).to_dict("records")

    def _sentence(self, set_name: str, direction: object, names: list[str], drivers: Ints) -> str:
        """A driver's own direction is told wherever the set's does not imply it."""
        ways = self.features["direction"].array[drivers]
        told = [
            name if way in (direction, "") else f"{name} ({way})"
            for name, way in zip(names, ways, strict=True)
        ]
        change = f"is {direction}" if direction in ("up", "down") else "changed"
        return f"{set_name} {change} {self.phrase}, through {joined(dict.fromkeys(told))}."


def widespread_change(comparison: str, features: pd.DataFrame) -> list[Note]:
    """Where much has changed, nearly any set is significant."""
    p_values = features["p_value"].dropna().to_numpy()
    n_changed = int((benjamini_hochberg(p_values) <= LEVEL).sum())
    if len(p_values) < _MIN_FEATURES or (share := n_changed / len(p_values)) < _MUCH:
        return []
    text = (
        f"{'Most' if share > _MOST else 'Much'} of the metabolome moved: {n_changed:,} of "
        f"{counted(len(p_values), 'feature')} changed, at a false discovery rate of {LEVEL:.0%}. "
        "Almost any set is then significant, so look at those that stand out."
    )
    return [Note("widespread_change", text, comparison=comparison, share=share)]


def changes_in_no_set(comparison: str, features: pd.DataFrame, name_of: Callable[[str], str]) -> list[Note]:
    """Names the strongest features that no tested set holds, if they pass Bonferroni's correction."""
    p_values = features["p_value"].to_numpy()
    rows = np.flatnonzero(
        (features["n_sets"].to_numpy() == 0) & (p_values * np.isfinite(p_values).sum() <= LEVEL)
    )
    if not len(rows):
        return []
    strongest = features.iloc[rows[np.argsort(p_values[rows], stable=True)[:_MAX_NAMED]]]
    names = [
        name_of(str(feature)) + f" ({way})" * bool(way) for feature, way in strongest["direction"].items()
    ]
    more = [f"{len(rows) - len(names):,} more"] * (len(rows) > len(names))
    text = f"Strongly changed, but in no tested set: {joined([*names, *more])}."
    return [Note("changed_in_no_set", text, comparison=comparison, features=strongest.index.tolist())]
