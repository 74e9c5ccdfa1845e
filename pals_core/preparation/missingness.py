"""Why values are missing: because they were too low to detect, or by accident. Groups play no part."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from pals_core._utils.arrays import Flags, Floats, Ints
from pals_core._utils.chunks import for_each, row_chunks

_MAX_TARGETS = 400
_MAX_NEIGHBOURS = 1500


@dataclass(frozen=True, eq=False)
class Observed:
    """What was seen of each feature. Means and minima are NaN for a feature that was never seen."""

    missing: Flags
    count: Ints
    mean: Floats
    deviation: Floats
    minimum: Floats

    @classmethod
    def of(cls, values: Floats) -> "Observed":
        missing, count = np.empty(values.shape, dtype=bool), np.empty(len(values), dtype=np.intp)
        minimum, sums, squares = np.empty((3, len(values)))

        def observe(chunk: slice) -> None:
            gaps = np.isnan(values[chunk], out=missing[chunk])
            count[chunk] = values.shape[1] - gaps.sum(axis=1, dtype=np.int32)
            minimum[chunk] = np.fmin.reduce(values[chunk], axis=1)
            excess = values[chunk] - minimum[chunk, None]
            np.fmax(excess, 0, out=excess)  # fmax turns NaN into 0
            sums[chunk], squares[chunk] = excess.sum(axis=1), np.vecdot(excess, excess)

        for_each(observe, row_chunks(*values.shape))
        mean_excess = sums / np.maximum(count, 1)
        squares -= count * mean_excess**2
        deviation = np.sqrt(np.maximum(squares, 0) / np.maximum(count - 1, 1))
        return cls(missing, count, minimum + mean_excess, deviation, minimum)

    @property
    def missing_share(self) -> Floats:
        return 1 - self.count / self.missing.shape[1]


def below_limit(observed: Observed) -> Floats:
    """Each feature's expected value in its missing values, were they the low end of a normal distribution."""
    share = np.clip(observed.missing_share, 1e-6, 1 - 1e-6)
    limit = special.ndtri(share)
    density = np.exp(-(limit**2) / 2) / np.sqrt(2 * np.pi)
    hazard = density / (1 - share)
    whole_deviation = observed.deviation / np.sqrt(1 + limit * hazard - hazard**2)
    return observed.minimum - whole_deviation * (limit + density / share)


def share_below_limit(values: Floats, observed: Observed) -> float:
    """The share of missing values that were too low to detect. Either of two signs is enough."""
    return float(
        np.clip(max(_faint_features_lack_more(observed), _neighbours_are_low(values, observed)), 0, 1)
    )


def _faint_features_lack_more(observed: Observed) -> float:
    """Estimate the share below the limit from how many fewer values the intense features lack."""
    seen = observed.count > 0
    shares, levels = observed.missing_share[seen], observed.mean[seen]
    if not shares.any():
        return 0.0
    return float(1 - shares[levels >= np.quantile(levels, 0.75)].mean() / shares.mean())


def _neighbours_are_low(values: Floats, observed: Observed) -> float:
    """Estimate the share below the limit from how low each feature's best correlate is where it is missing.

    The yardstick is the neighbour's answer about the feature's lowest observed value, hidden for the purpose.
    0 means that missing values look average, and 1 that they look at least as low as that value.
    """
    usable = np.flatnonzero((observed.count >= 4) & (observed.deviation > 0))
    pool = _thinned(usable, _MAX_NEIGHBOURS)
    targets = _thinned(np.flatnonzero(observed.missing_share[pool] > 0), _MAX_TARGETS)
    if len(targets) < 10:
        return 0.0
    missing = observed.missing[pool]
    mean, deviation = observed.mean[pool, None], observed.deviation[pool, None]
    scores = values[pool]
    scores -= mean
    scores /= deviation
    scores[missing] = 0

    each = np.arange(len(targets))
    lowest = np.argmin(np.where(missing[targets], np.inf, scores[targets]), axis=1)
    shown = ~missing[targets]
    shown[each, lowest] = False
    profiles = shown * (scores[targets] - np.mean(scores[targets], axis=1, where=shown, keepdims=True))
    nearest = _best_correlated(profiles, shown, scores, targets)
    answers = np.where(
        missing[nearest], ((below_limit(observed)[pool, None] - mean) / deviation)[nearest], scores[nearest]
    )

    at_lowest = answers[each, lowest]
    usual = (answers * shown).sum(axis=1) + at_lowest
    usual /= shown.sum(axis=1) + 1
    yardstick = usual - at_lowest
    if yardstick.mean() <= 4 * yardstick.std() / np.sqrt(len(targets)):
        return 0.0  # the neighbours know nothing
    return float(np.mean(usual - np.mean(answers, axis=1, where=missing[targets])) / yardstick.mean())


def _best_correlated(profiles: Floats, shown: Flags, scores: Floats, own: Ints) -> Ints:
    """For each profile, the other row of ``scores`` that correlates best with it in the samples shown."""
    rows = scores.T.astype(np.float32)  # ample for a choice, and twice as quick
    likeness = profiles.astype(np.float32) @ rows
    lengths = shown.astype(np.float32) @ np.square(rows, out=rows)
    likeness /= np.sqrt(lengths.clip(1e-9, out=lengths), out=lengths)
    likeness[np.arange(len(own)), own] = -np.inf
    return np.argmax(likeness, axis=1)


def _thinned(positions: Ints, limit: int) -> Ints:
    return positions[:: math.ceil(len(positions) / limit) or 1]
