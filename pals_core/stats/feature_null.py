"""Null distributions of the features' statistics."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from pals_core._utils.arrays import Floats
from pals_core.stats.draws import p_of_explained
from pals_core.stats.model import Model
from pals_core.stats.null import BATCH, Null

_CELLS_AT_ONCE = 2**21
_SMALLEST_BATCH = 100
_GRID = np.linspace(0, 6, 2**13)  # of sqrt(-log(1 - R²)), a scale on which -log p is smooth at both ends


@dataclass(frozen=True)
class FeaturePermutations:
    """Permutations of values among the features, in batches so that memory does not grow."""

    size: int
    seed: int
    report: Callable[[float], None]
    observed_share: float = 0.0

    def of(self, values: Floats) -> Iterator[Floats]:
        """Features × permutations."""
        random = np.random.default_rng(self.seed)
        batch = _batch_size(len(values))
        for done in range(0, self.size, batch):
            self.report(done / self.size)
            copies = np.tile(values, (min(batch, self.size - done), 1))
            yield random.permuted(copies, axis=1, out=copies).T


def under_permutation(rows: Floats, null: Null, evidence: Callable[[Floats], Floats]) -> Iterator[Floats]:
    """Features × permutations of the samples, in batches: ``evidence`` applied to each feature's R²."""
    batch = _batch_size(len(rows))
    for draws in null:
        for start in range(0, draws.size, batch):
            yield evidence(draws.explained(rows, slice(start, start + batch)))


def _batch_size(n_features: int) -> int:
    return min(max(_CELLS_AT_ONCE // n_features, _SMALLEST_BATCH), BATCH)


def neg_log_p_of_explained(model: Model) -> Callable[[Floats], Floats]:
    """A function from R² to -log p. It interpolates: ten times as fast as the beta function, to 5 digits."""
    explained_on_grid = -np.expm1(-np.square(_GRID))
    known = -np.log(p_of_explained(explained_on_grid, model))
    slopes, spacing = np.diff(known), _GRID[1]

    def neg_log_p(explained: Floats) -> Floats:
        log_unexplained = np.log1p(-np.minimum(explained, 1 - 1e-14))
        places = np.sqrt(-log_unexplained) / spacing
        below = places.astype(np.intp)
        return known[below] + slopes[below] * (places - below)

    return neg_log_p
