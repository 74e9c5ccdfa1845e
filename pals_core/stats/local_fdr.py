"""The chance that a set with a given p-value did not change (after Strimmer 2008)."""

import numpy as np

from pals_core._utils.arrays import Floats

_SURELY_NULL = 0.75  # p-values above this are taken to come from unchanged sets


def local_fdr(p_values: Floats, *, null_share: float | None = None, from_above: bool = False) -> Floats:
    """The share of unchanged sets over the density of the p-values, fitted as a decreasing one (Grenander).

    The share is Storey's estimate unless it is given. An undefined p-value does not count as a test.
    The density has steps at p-values. ``from_above`` takes it just above each step, as fdrtool does.
    """
    defined = ~np.isnan(p_values)
    rates = np.full(len(p_values), np.nan)
    tested = p_values[defined]
    if not tested.any():
        return np.where(defined, 0.0, np.nan)
    if null_share is None:
        null_share = min((np.sum(tested > _SURELY_NULL) + 1) / (len(tested) * (1 - _SURELY_NULL)), 1)
    knots = np.unique(np.r_[0, tested])
    empirical_cdf = np.searchsorted(np.sort(tested), knots, side="right") / len(tested)
    corners, heights = _concave_hull(knots, empirical_cdf)
    density = np.r_[np.diff(heights) / np.diff(corners), 1e-12]
    steps = np.searchsorted(corners, tested, side="right" if from_above else "left") - 1
    rates[defined] = null_share / density[np.maximum(steps, 0)]
    return np.minimum(rates, 1)


def _concave_hull(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    def slope(start: int, end: int) -> float:
        return float((y[end] - y[start]) / (x[end] - x[start]))

    kept = [0]
    for point in range(1, len(x)):
        while len(kept) > 1 and slope(kept[-2], kept[-1]) <= slope(kept[-1], point):
            kept.pop()
        kept.append(point)
    return x[kept], y[kept]
