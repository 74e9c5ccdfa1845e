"""Each set's activity level: the first singular vector of its matrix."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dsyevr

from pals_core._utils.arrays import Floats, Ints
from pals_core._utils.chunks import for_each

_CELLS_AT_ONCE = 2**18
_SMALL_GRAM = 8
_LARGE_GRAM = 64
_MANY_GRAMS = 4


class Activity(NamedTuple):
    levels: Floats  # sets × samples, each of length one
    loadings: list[Floats]  # for each set, one for each of its rows, together of length one
    singular_values: Floats


def decompose(rows: Floats, sets: Sequence[Ints]) -> Activity:
    """The first singular vectors of ``rows[members]`` for each set, oriented along the members' mean."""
    n_samples = rows.shape[1]
    activity = Activity(np.empty((len(sets), n_samples)), [np.empty(0)] * len(sets), np.empty(len(sets)))

    def solve(chunk: tuple[list[int], Ints]) -> None:
        batch, members = chunk
        matrices = rows.take(members, axis=0)
        loadings = left_vectors(matrices, 1)
        levels = (loadings @ matrices)[:, 0]
        lengths = np.linalg.norm(levels, axis=1)
        activity.levels[batch] = levels / np.where(lengths > 0, lengths, 1)[:, None]
        activity.singular_values[batch] = lengths
        for position, vector in zip(batch, loadings[:, 0], strict=True):
            activity.loadings[position] = vector

    chunks = list(batches(sets, n_samples))
    for_each(
        solve, chunks, heavy=sum(members.size for _, members in chunks) * n_samples > 16 * _CELLS_AT_ONCE
    )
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
    """Leading left singular vectors, as matrices × count × rows. They come from the smaller Gram matrix."""
    if matrices.shape[1] <= matrices.shape[2]:
        vectors = _leading(matrices @ matrices.mT, count).mT
    else:
        vectors = (matrices @ _leading(matrices.mT @ matrices, count)).mT
        vectors /= np.maximum(np.linalg.norm(vectors, axis=2, keepdims=True), np.finfo(float).tiny)
    # Two opposed members have no mean to follow, and rounding must not choose for them.
    totals = vectors.sum(axis=2)
    leaning = np.where(np.abs(totals) > 1e-8, totals, vectors[:, :, 0])
    return vectors * np.where(leaning < 0, -1.0, 1.0)[:, :, None]


def _leading(grams: Floats, count: int) -> Floats:
    """Matrices × rows × count: the eigenvectors of the largest eigenvalues. Only small ones get them all."""
    size = grams.shape[1]
    many_of_middle_size = len(grams) >= _MANY_GRAMS and _SMALL_GRAM < size <= _LARGE_GRAM
    if count == 1 and many_of_middle_size and grams.any(axis=(1, 2)).all():
        return _by_powers(grams)[:, :, None]
    if size > max(_SMALL_GRAM, count):
        solved = [dsyevr(gram.T, range="I", il=size - count + 1, iu=size) for gram in grams]
        if all(found == count and not failed for _, _, found, _, failed in solved):
            return np.array([vectors[:, count - 1 :: -1] for _, vectors, *_ in solved])
    return np.linalg.eigh(grams).eigenvectors[:, :, : -count - 1 : -1]


def _by_powers(grams: Floats) -> Floats:
    """Each leading eigenvector by repeated squaring, which unlike SciPy's LAPACK can use threads."""
    powers = grams / np.einsum("bii->b", grams)[:, None, None]
    for _ in range(25):  # only a tie takes them all, and then any of the tied vectors will do
        squares = powers @ powers
        np.matmul(squares, squares, out=powers)
        traces = np.einsum("bii->b", powers)
        powers *= 1 / traces[:, None, None]
        if traces.min() > 1 - 1e-5:  # the others were below 1e-5, and are now below its fourth power
            break
    vectors = powers[np.arange(len(powers)), np.einsum("bii->bi", powers).argmax(axis=1)]
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
