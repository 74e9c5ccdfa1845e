"""The global test: how much of its members' variance the comparison explains (Goeman et al. 2004)."""

from collections.abc import Callable

import numpy as np

from pals_core._utils.arrays import Floats
from pals_core.methods.problem import Problem, Verdict
from pals_core.stats.draws import Draws, as_labelled
from pals_core.stats.tails import Tally

_ROWS_AT_ONCE = 2048


def test(problem: Problem) -> Verdict:
    tally = Tally.of(standardised(problem, problem.null.pilot())[0], problem.null)
    p_values = tally.p_values()
    statistic = mean_explained(problem, as_labelled(problem.model))[:, 0]
    return Verdict(statistic, p_values, tally.family_wise(p_values))


def mean_explained(problem: Problem, draws: Draws) -> Floats:
    """Sets × labellings. Features are taken in slices, so that memory does not grow with their number."""
    total = np.zeros((len(problem.sets), draws.size))
    for start in range(0, len(problem.rows), _ROWS_AT_ONCE):
        piece = slice(start, start + _ROWS_AT_ONCE)
        total += problem.averaging[:, piece] @ draws.explained(problem.rows[piece])
    return total


def standardised(problem: Problem, pilot: Draws) -> tuple[Callable[[Draws], Floats], Floats]:
    """The statistic on a scale common to sets of every size, and its values in the pilot that sets the scale.

    The cube root makes a sum of squares nearly normal.
    """
    roots = np.cbrt(mean_explained(problem, pilot))
    centre = roots.mean(axis=1, keepdims=True)
    spread = np.maximum(roots.std(axis=1, keepdims=True), 1e-4)  # rounding error must not be magnified

    def centred(values: Floats) -> Floats:
        return np.divide(np.subtract(values, centre, out=values), spread, out=values)

    def strength(draws: Draws) -> Floats:
        shares = mean_explained(problem, draws)
        return centred(np.cbrt(shares, out=shares))

    return strength, centred(roots)
