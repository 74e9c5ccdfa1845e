"""Whether a set changed more than sets of as many features, drawn at random from all that were measured.

Correlated members count as fewer independent ones, as in CAMERA (Wu and Smyth 2012).
"""

from collections.abc import Sequence

import numpy as np
from scipy import fft, special

from pals_core._utils.arrays import Floats, Ints
from pals_core.stats.activity import batches

_MAX_SAMPLES = 128  # enough to estimate a set's mean correlation
_BINS_PER_SD = 16
_SMALLEST_P = 1e-12  # below this, the Fourier transform gives rounding error


def squared_z(p_values: Floats) -> Floats:
    """Two-sided p-values as chi-square on one degree of freedom. NaN, for no test, gives 0."""
    return np.square(special.ndtri(np.nan_to_num(p_values, nan=1).clip(1e-300) / 2))


def mean_squared_correlations(rows: Floats, fitted: Floats, df_residual: int, sets: Sequence[Ints]) -> Floats:
    """For each set, the mean ρ² between its members' residuals, which is the correlation of their z².

    Args:
        rows: Features × samples.
        fitted: Orthonormal rows that span whatever is still to be regressed out.
    """
    n_samples = rows.shape[1]
    step = -(-n_samples // _MAX_SAMPLES)
    residuals = rows[:, ::step] - (rows @ fitted.T) @ fitted[:, ::step]
    residuals /= np.maximum(np.linalg.norm(residuals, axis=1, keepdims=True), 1e-12)
    by_chance = 1 / (df_residual if step == 1 else residuals.shape[1])

    means = np.zeros(len(sets))
    for positions, members in batches(sets, residuals.shape[1]):
        if (size := members.shape[1]) > 1:
            matrices = residuals.take(members, axis=0)
            grams = matrices @ matrices.mT if size <= residuals.shape[1] else matrices.mT @ matrices
            means[positions] = (np.square(grams).sum(axis=(1, 2)) - size) / (size * (size - 1))
    return np.clip((means - by_chance) / max(1 - by_chance, 1e-12), 0, 1)


def effective_sizes(sizes: Floats, correlations: Floats) -> Floats:
    """How many independent features would give a mean as steady as that of these correlated ones."""
    sizes = np.maximum(sizes, 1)
    return sizes / (1 + (sizes - 1) * correlations)


def tail_of_mean(population: Floats, means: Floats, sizes: Floats) -> Floats:
    """The chance that the mean of ``sizes`` random draws from the population reaches ``means``.

    The population is not negative, and may be very skewed, so the sum's distribution is found exactly, by
    convolution on a grid. A size between two whole numbers is interpolated.
    """
    width = population.std() / _BINS_PER_SD
    if not width > 1e-9:
        return np.ones(len(means))
    places, largest = (population - population.min()) / width, np.ceil(sizes.max())
    reach = largest * places.mean() + 10 * _BINS_PER_SD * np.sqrt(largest) + 4 * places.max()
    n_bins = fft.next_fast_len(int(reach) + 2, real=True)
    below, share_above = places.astype(np.intp), places % 1  # split between two bins, which keeps the mean
    density = np.bincount(below, 1 - share_above, n_bins) + np.bincount(below + 1, share_above, n_bins)

    whole_sizes = np.stack([np.floor(sizes), np.ceil(sizes)]).astype(np.intp)
    distinct, which = np.unique(whole_sizes, return_inverse=True)
    densities = fft.irfft(fft.rfft(density / len(population)) ** distinct[:, None], n_bins)
    tails = np.cumsum(densities[:, ::-1], axis=1)[:, ::-1].clip(_SMALLEST_P, 1)
    sums = whole_sizes * np.maximum(means - population.min(), 0) / width
    bins = np.minimum(sums.astype(np.intp), n_bins - 2)
    at, beyond = tails[which, bins], tails[which, bins + 1]
    # Bin b holds the sums from b - 1/2 on, so half a bin is kept in hand, and ties count against the set.
    lower, upper = np.log(at + (beyond - at) * np.clip(sums - bins, 0, 1))
    return np.exp(lower + (upper - lower) * (sizes % 1))
