"""What a method is given, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from pals_core._utils.arrays import Floats, Ints
from pals_core.stats.model import Model
from pals_core.stats.null import Null


@dataclass(frozen=True, eq=False)
class Counting:
    """What over-representation counts: compounds, which of them make up each set, and when one has changed.

    Attributes:
        features: Compounds × rows, 1 where the feature measures the compound.
        sets: Sets × compounds, 1 for a member. Every compound is part of the background.
        threshold: A feature has changed if its p-value is below this,
        top: or, if this is given, if it is among this many strongest.
    """

    features: sparse.csr_array
    sets: sparse.csr_array
    threshold: float
    top: int | None


@dataclass(frozen=True, eq=False)
class SampleData:
    """
    Attributes:
        rows: Features × samples, from ``Model.standardise``.
        sets: The rows of each set.
        levels: Sets × samples: the activity levels, standardised likewise.
        published_signs: For the published preset: which way each level points in PALS.
    """

    rows: Floats
    sets: list[Ints]
    levels: Floats
    null: Null
    published_signs: Floats | None = None
    counting: Counting | None = None

    @property
    def model(self) -> Model:
        return self.null.model

    @cached_property
    def averaging(self) -> sparse.csr_array:
        """Sets × rows: multiplying by it gives each set's mean over its members."""
        sizes = np.array([len(members) for members in self.sets])
        return sparse.csr_array(
            (np.repeat(1 / sizes, sizes), np.concatenate(self.sets), np.r_[0, np.cumsum(sizes)]),
            shape=(len(self.sets), len(self.rows)),
        )


@dataclass(frozen=True, eq=False)
class SetTestResult:
    """One value a set in each field, except where stated.

    Attributes:
        effect: None where the members' typical effect is the right measure.
        columns: Further columns of the result table.
        ranking: One value a row: what the features were ranked by.
        feature_p: One value a row: the p-value that it was judged by, if the method judges features.
        leading: For each set, the rows that drive its result.
    """

    statistic: Floats
    p_value: Floats
    p_fwer: Floats
    effect: Floats | None = None
    columns: Mapping[str, ArrayLike] = field(default_factory=dict)
    ranking: Floats | None = None
    leading: list[Ints] | None = None
    warnings: tuple[str, ...] = ()
    feature_p: Floats | None = None
