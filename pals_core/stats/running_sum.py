"""The weighted running sum of GSEA, for many sets and rankings at once."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pals_core._utils.arrays import Floats, Ints

_CELLS_AT_ONCE = 2**18


def enrichment_scores(values: Floats, sets: Sequence[Ints]) -> Floats:
    """Sets × rankings: the running sum's furthest step from zero. ``values`` is features × rankings.

    The sum peaks just at a member and dips just before one, so only the members' ranks are needed.
    """
    n_features, n_rankings = values.shape
    by_size = defaultdict(list)
    for position, members in enumerate(sets):
        by_size[len(members)].append(position)
    groups = [(positions, np.array([sets[each] for each in positions])) for positions in by_size.values()]

    scores = np.empty((len(sets), n_rankings))
    step = max(_CELLS_AT_ONCE // max(n_features, *(members.size for _, members in groups)), 1)
    for start in range(0, n_rankings, step):
        ranks, ordered = _ranked(np.ascontiguousarray(values[:, start : start + step].T))
        offsets = n_features * np.arange(len(ranks))[:, None, None]
        for positions, members in groups:
            places = np.sort(ranks[:, members], axis=2)
            signed = ordered.ravel()[places + offsets]
            steps = _weights(signed)
            climbed = np.cumsum(steps, axis=2)
            total = climbed[:, :, -1:]
            size = members.shape[1]
            outsiders_before = places - np.arange(size)
            after = climbed / total - outsiders_before / (n_features - size)
            peak, dip = after.max(axis=2), (after - steps / total).min(axis=2)
            # A tie goes the way of the members, so that swapping the groups only turns the sign.
            leaning = peak + dip + np.copysign(1e-12, signed.sum(axis=2))
            scores[positions, start : start + step] = np.where(leaning > 0, peak, dip).T
    return scores


def running_sum(values: Floats, members: Ints) -> tuple[Floats, Ints]:
    """The whole curve for one ranking, highest value first, and each member's place on it."""
    ranks, _ = _ranked(values[None, :])
    places = ranks[0, members]
    steps = np.full(len(values), -1 / (len(values) - len(members)))
    steps[places] = _weights(values[members]) / _weights(values[members]).sum()
    return np.cumsum(steps), places.astype(np.intp)


def leading_edge(values: Floats, members: Ints, score: float) -> Ints:
    """The members up to the running sum's peak, or from its dip on; the most extreme first."""
    signed = values if score >= 0 else -values
    ordered = members[np.argsort(-signed[members], kind="stable")]
    weights = _weights(signed[ordered])
    outsiders_before = (signed > signed[ordered, None]).sum(axis=1) - np.arange(len(ordered))
    heights = np.cumsum(weights) / weights.sum() - outsiders_before / (len(values) - len(members))
    return ordered[: np.argmax(heights) + 1]


def _ranked(values: Floats) -> tuple[NDArray[np.int32], Floats]:
    """For rankings × features: each feature's rank, and the value at each rank."""
    order = np.argsort(-values, axis=1)
    ranks = np.empty(values.shape, dtype=np.int32)
    np.put_along_axis(ranks, order, np.arange(values.shape[1]), axis=1)
    return ranks, np.take_along_axis(values, order, axis=1)


def _weights(values: Floats) -> Floats:
    return np.abs(values) + 1e-300  # members that are all at zero weigh the same
