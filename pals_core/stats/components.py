"""Several principal components of each set, from one block of samples (PCA) or one block a time (MFA)."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from pals_core._utils.arrays import Flags, Floats, Ints
from pals_core.stats.activity import batches, left_vectors


class Components(NamedTuple):
    """The principal components of each set.

    Attributes:
        scores: Sets × components × blocks × columns.
        loadings: For each set, components × blocks × its rows.
        explained: Sets × components: shares of variance, and 0 for a component that the set does not have.
    """

    scores: Floats
    loadings: list[Floats]
    explained: Floats

    def where(self, keep: Flags) -> "Components":
        return Components(self.scores[keep], list(compress(self.loadings, keep)), self.explained[keep])


def z_scores(blocks: Floats) -> Floats:
    """Z-score along the last axis. A missing value takes the mean, and a constant row becomes zeros."""
    seen = ~np.isnan(blocks)
    values = np.where(seen, blocks, 0)
    centred = seen * (
        values - values.sum(axis=-1, keepdims=True) / np.maximum(seen.sum(axis=-1, keepdims=True), 1)
    )
    spread = np.sqrt(np.square(centred).mean(axis=-1, keepdims=True))
    return centred / np.where(spread > 1e-10 * np.abs(values).max(axis=-1, keepdims=True), spread, np.inf)


def components(blocks: Floats, sets: Sequence[Ints], count: int) -> Components:
    """Up to ``count`` components of each set. ``blocks`` is features × blocks × columns, z-scored."""
    _, n_blocks, n_columns = blocks.shape
    count = min(count, max(map(len, sets)), n_columns)
    varies = np.count_nonzero(blocks, axis=(1, 2)) > 0
    found = Components(
        np.zeros((len(sets), count, n_blocks, n_columns)),
        [np.empty(0)] * len(sets),
        np.zeros((len(sets), count)),
    )
    for batch, rows in batches(sets, n_blocks * n_columns):
        matrices, kept = blocks[rows].transpose(0, 2, 1, 3), min(count, rows.shape[1])
        if n_blocks > 1:
            matrices = _balanced(matrices)
        side_by_side = matrices.reshape(len(batch), -1, n_columns)
        loadings = left_vectors(side_by_side, kept).reshape(len(batch), kept, n_blocks, -1)
        scores = (loadings.transpose(0, 2, 1, 3) @ matrices).transpose(0, 2, 1, 3)
        shares = np.square(scores.sum(axis=2)).sum(axis=2) / np.square(side_by_side).sum(axis=(1, 2))[:, None]
        exists = (shares > 1e-12) & (np.arange(kept) < varies[rows].sum(axis=1, keepdims=True))
        found.scores[batch, :kept], found.explained[batch, :kept] = n_blocks * scores, shares * exists
        for position, vectors in zip(batch, loadings, strict=True):
            found.loadings[position] = vectors
    return found


def _balanced(matrices: Floats) -> Floats:
    """Each block scaled so that its own first component has a variance of one."""
    grams = matrices @ matrices.mT if matrices.shape[2] <= matrices.shape[3] else matrices.mT @ matrices
    largest = np.linalg.eigvalsh(grams)[..., -1] / matrices.shape[3]
    return matrices / np.sqrt(np.where(largest > 0, largest, 1))[..., None, None]
