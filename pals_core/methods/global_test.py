"""The global test: how much of its members' variance the comparison explains (Goeman et al. 2004)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pals_core._utils.arrays import Floats
from pals_core._utils.options import Options, option
from pals_core.methods.base import Method, SampleData, SetTestResult
from pals_core.stats.draws import Draws, observed_labels
from pals_core.stats.tails import Tally

_ROWS_AT_ONCE = 2048


@dataclass(frozen=True)
class RankingOptions(Options):
    ranking: str = option(
        "change",
        "Order the significant sets by",
        "what orders the significant sets; it changes no p-value",
        choices={"change": "The size of their change", "p_value": "Their p-values"},
    )


def test(data: SampleData, options: RankingOptions) -> SetTestResult:
    tally = Tally.of(standardised(data, data.null.pilot())[0], data.null)
    p_values = tally.p_values()
    statistic = mean_explained(data, observed_labels(data.model))[:, 0]
    return SetTestResult(statistic, p_values, tally.family_wise(p_values))


def mean_explained(data: SampleData, draws: Draws) -> Floats:
    """Sets × labellings. Features are taken in slices, so that memory does not grow with their number."""
    total = np.zeros((len(data.sets), draws.size))
    for start in range(0, len(data.rows), _ROWS_AT_ONCE):
        piece = slice(start, start + _ROWS_AT_ONCE)
        total += data.averaging[:, piece] @ draws.explained(data.rows[piece])
    return total


def standardised(data: SampleData, pilot: Draws) -> tuple[Callable[[Draws], Floats], Floats]:
    """The statistic on a scale common to sets of every size, and its values in the pilot that sets the scale.

    The cube root makes a sum of squares nearly normal.
    """
    roots = np.cbrt(mean_explained(data, pilot))
    centre = roots.mean(axis=1, keepdims=True)
    spread = np.maximum(roots.std(axis=1, keepdims=True), 1e-4)  # rounding error must not be magnified

    def centred(values: Floats) -> Floats:
        return np.divide(np.subtract(values, centre, out=values), spread, out=values)

    def strength(draws: Draws) -> Floats:
        shares = mean_explained(data, draws)
        return centred(np.cbrt(shares, out=shares))

    return strength, centred(roots)


METHOD = Method(
    name="global",
    label="Global test",
    summary="Best when only some members change, or when they move in different directions.",
    description="the global test, whose statistic is the mean share of the members' variance that is "
    "explained",
    citations=(
        "Goeman JJ, van de Geer SA, de Kort F, van Houwelingen HC. A global test for groups of "
        "genes: testing association with a clinical outcome. Bioinformatics 2004;20:93-99.",
    ),
    test=test,
    options=RankingOptions,
    longitudinal_baseline=True,
)
