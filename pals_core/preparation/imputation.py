"""Ways to fill missing values. They take features × samples on the log2 scale, and fill it in place."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from pals_core._utils.arrays import Floats, Ints
from pals_core._utils.chunks import for_each, row_chunks
from pals_core.preparation.missingness import Observed, below_limit, share_below_limit

NEIGHBOURS = 5


class Imputation(NamedTuple):
    """``fill`` never sees the groups, and returns what it did in words that follow "filled with"."""

    label: str
    fill: Callable[[Floats, Observed], str]
    needs_raw: bool = False


def _adaptive(values: Floats, observed: Observed) -> str:
    share_low = share_below_limit(values, observed)
    # A feature that lacks far more than accident explains is low there, whatever the others are.
    n_samples = values.shape[1]
    accident_rate = (1 - share_low) * observed.missing_share.mean()
    chances = special.bdtrc(np.arange(-1, n_samples), n_samples, accident_rate)
    beyond_accident = chances[n_samples - observed.count] < 1e-3
    own_share = 1 - accident_rate / np.maximum(observed.missing_share, 1 / n_samples)
    shares = np.where(beyond_accident, np.maximum(own_share, share_low), share_low)
    _fill(values, observed, observed.mean + shares * (below_limit(observed) - observed.mean))
    return (
        "a value between the feature's mean and its expected value below the detection limit: "
        f"about {share_low:.0%} of them look too low to detect, and the rest missing at random"
    )


def _mean(values: Floats, observed: Observed) -> str:
    _fill(values, observed, observed.mean)
    return "the feature's mean"


def _half_minimum(values: Floats, observed: Observed) -> str:
    _fill(values, observed, observed.minimum - 1)
    return "half the feature's smallest intensity"


def _nearest_samples(values: Floats, observed: Observed) -> str:
    seen = ~observed.missing
    deviation = np.where(observed.deviation > 0, observed.deviation, 1)
    scores = np.where(seen, (values - observed.mean[:, None]) / deviation[:, None], 0)
    weights = seen.astype(float)
    one_sided = np.square(scores).T @ weights
    shared = weights.T @ weights
    distances = (one_sided + one_sided.T - 2 * scores.T @ scores) / np.maximum(shared, 1)
    distances[shared == 0] = np.inf
    for sample, nearest_first in enumerate(np.argsort(distances, kind="stable")):
        rows = np.flatnonzero(observed.missing[:, sample])
        donors = seen[rows][:, nearest_first]
        donors &= np.cumsum(donors, axis=1, dtype=np.int32) <= NEIGHBOURS
        typical = (scores[rows][:, nearest_first] * donors).sum(axis=1) / np.maximum(donors.sum(axis=1), 1)
        values[rows, sample] = observed.mean[rows] + typical * deviation[rows]
    return f"the mean of the {NEIGHBOURS} most similar samples that have the feature"


def _fill(values: Floats, observed: Observed, by_feature: Floats) -> None:
    def fill(chunk: slice) -> None:
        np.copyto(values[chunk], by_feature[chunk, None], where=observed.missing[chunk])

    for_each(fill, row_chunks(*values.shape))


IMPUTATIONS = {
    "adaptive": Imputation("Adaptive: low or average, as the data suggest", _adaptive),
    "half-minimum": Imputation("Half the feature's minimum", _half_minimum, needs_raw=True),
    "mean": Imputation("The feature's mean", _mean),
    "knn": Imputation("Nearest neighbours (k = 5 samples)", _nearest_samples),
}


def fill_by_group(values: Floats, groups: Ints, absent: Floats) -> None:
    """PALS's rule, in place: the mean of the group, or ``absent`` for the feature if the group has none.

    It writes the groups into the data, which makes a later permutation test too eager.
    """
    for group in np.unique(groups):
        columns = np.flatnonzero(groups == group)
        part = values[:, columns]
        missing = np.isnan(part)
        count = len(columns) - missing.sum(axis=1)
        means = np.where(count > 0, np.nansum(part, axis=1) / np.maximum(count, 1), absent)
        values[:, columns] = np.where(missing, means[:, None], part)
