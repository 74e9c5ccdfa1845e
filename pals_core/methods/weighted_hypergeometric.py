"""metapone's weighted hypergeometric test: the weight of a set's significant matches (Tian et al. 2022)."""

from dataclasses import dataclass

import numpy as np

from pals_core._utils.options import Options, option
from pals_core.methods.base import FeatureStatistics, Method, SetTestResult
from pals_core.stats.draws import explained_at
from pals_core.stats.feature_null import FeaturePermutations, under_permutation
from pals_core.stats.tails import Tally


@dataclass(frozen=True)
class MetaponeOptions(Options):
    threshold: float = option(
        0.05, "Significant means p at most", "the largest p of a significant feature", type=float, maximum=1
    )


def test(data: FeatureStatistics, options: MetaponeOptions) -> SetTestResult:
    """The effect is the statistic's z-score under the null."""
    null, weights = data.null, data.set_weights
    significant = (data.p_values <= options.threshold).astype(float)
    if isinstance(null, FeaturePermutations):
        batches = null.of(significant)
    else:
        assert data.rows is not None
        enough = explained_at(options.threshold, null.model)
        batches = under_permutation(data.rows, null, lambda explained: (explained >= enough).astype(float))

    observed = weights @ significant
    tally, (sums, squares) = Tally(observed, null), np.zeros((2, len(observed)))
    for batch in batches:
        tally.count(counts := weights @ batch)
        sums += counts.sum(axis=1)
        squares += np.square(counts).sum(axis=1)
    mean = sums / null.size
    variance = squares / null.size - mean**2
    effect = (observed - mean) / np.sqrt(np.where(variance > 1e-9, variance, np.nan))
    p_values = tally.reached / null.size if data.published else tally.counted_p()
    return SetTestResult(observed, p_values, effect=effect)


METHOD = Method(
    name="hypergeometric",
    label="Weighted hypergeometric",
    summary="Counts the significant features in each set, each weighted by how certain its match is.",
    description="the weighted hypergeometric test, counting features with p ≤ {options.threshold:g} "
    "(metapone; Tian et al. 2022)",
    citations=(
        "Tian L, Li Z, Ma G, et al. Metapone: a Bioconductor package for joint pathway testing for "
        "untargeted metabolomics data. Bioinformatics 2022;38:3662-3664.",
    ),
    test=test,
    options=MetaponeOptions,
    needs="statistics",
)
