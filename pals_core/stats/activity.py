"""Each set's activity level: the first singular vector of its matrix."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pals_core.arrays import Floats, Ints

_CELLS_AT_ONCE = 2**18


class Activity(NamedTuple):
    levels: Floats  # sets × samples, each of length one
    loadings: list[Floats]  # for each set, one for each of its rows, together of length one
    singular_values: Floats


def decompose(rows: Floats, sets: Sequence[Ints]) -> Activity:
    """The first singular vectors of ``rows[members]`` for each set, oriented along the members' mean."""
    n_samples = rows.shape[1]
    activity = Activity(np.empty((len(sets), n_samples)), [np.empty(0)] * len(sets), np.empty(len(sets)))
    for batch, members in batches(sets, n_samples):
        matrices = rows[members]
        loadings = left_vectors(matrices, 1)
        levels = (loadings @ matrices)[:, 0]
        lengths = np.linalg.norm(levels, axis=1)
        activity.levels[batch] = levels / np.where(lengths > 0, lengths, 1)[:, None]
        activity.singular_values[batch] = lengths
        for position, vector in zip(batch, loadings[:, 0], strict=True):
            activity.loadings[position] = vector
    return activity


def batches(sets: Sequence[Ints], n_samples: int) -> Iterator[tuple[list[int], Ints]]:
    """Sets of one size, as many as fit in memory together: their positions, and their rows."""
    by_size = defaultdict(list)
    for position, members in enumerate(sets):
        by_size[len(members)].append(position)
    for size, positions in by_size.items():
        step = max(_CELLS_AT_ONCE // (size * n_samples), 1)
        for start in range(0, len(positions), step):
            batch = positions[start : start + step]
            yield batch, np.array([sets[position] for position in batch])


def left_vectors(matrices: Floats, count: int) -> Floats:
    """Matrices × count × rows. From the smaller Gram matrix, far cheaper than a full decomposition."""
    leading = slice(None, -count - 1, -1)
    if matrices.shape[1] <= matrices.shape[2]:
        vectors = np.linalg.eigh(matrices @ matrices.mT).eigenvectors[:, :, leading].mT
    else:
        vectors = (matrices @ np.linalg.eigh(matrices.mT @ matrices).eigenvectors[:, :, leading]).mT
        vectors /= np.maximum(np.linalg.norm(vectors, axis=2, keepdims=True), np.finfo(float).tiny)
    # Two opposed members have no mean to follow, and rounding must not choose for them.
    totals = vectors.sum(axis=2)
    leaning = np.where(np.abs(totals) > 1e-8, totals, vectors[:, :, 0])
    return vectors * np.where(leaning < 0, -1.0, 1.0)[:, :, None]
