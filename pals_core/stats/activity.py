"""Each set's activity level: the first singular vector of its matrix."""

from collections import defaultdict
from collections.abc import Sequence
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
    by_size = defaultdict(list)
    for position, members in enumerate(sets):
        by_size[len(members)].append(position)
    for size, positions in by_size.items():
        step = max(_CELLS_AT_ONCE // (size * n_samples), 1)
        for start in range(0, len(positions), step):
            batch = positions[start : start + step]
            matrices = rows[np.array([sets[position] for position in batch])]
            loadings = _first_left_vectors(matrices)
            levels = (loadings[:, None, :] @ matrices)[:, 0]
            lengths = np.linalg.norm(levels, axis=1)
            activity.levels[batch] = levels / np.where(lengths > 0, lengths, 1)[:, None]
            activity.singular_values[batch] = lengths
            for position, vector in zip(batch, loadings, strict=True):
                activity.loadings[position] = vector
    return activity


def _first_left_vectors(matrices: Floats) -> Floats:
    """From the smaller Gram matrix, which is far cheaper than a full decomposition."""
    transposed = matrices.transpose(0, 2, 1)
    if matrices.shape[1] <= matrices.shape[2]:
        vectors = np.linalg.eigh(matrices @ transposed).eigenvectors[:, :, -1]
    else:
        vectors = (matrices @ np.linalg.eigh(transposed @ matrices).eigenvectors[:, :, -1:])[:, :, 0]
        vectors /= np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), np.finfo(float).tiny)
    # Two opposed members have no mean to follow, and rounding must not choose for them.
    totals = vectors.sum(axis=1)
    leaning = np.where(np.abs(totals) > 1e-8, totals, vectors[:, 0])
    return vectors * np.where(leaning < 0, -1.0, 1.0)[:, None]
