"""metapone's weighted GSEA: a running sum down the weighted -log p (Tian et al. 2022)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pals_core._utils.arrays import Floats
from pals_core._utils.options import option
from pals_core.methods import weighted_hypergeometric
from pals_core.methods.base import FeatureStatistics, Method, SetTestResult
from pals_core.stats.feature_null import FeaturePermutations, neg_log_p_of_explained, under_permutation
from pals_core.stats.running_sum import enrichment_scores
from pals_core.stats.tails import Tally


@dataclass(frozen=True)
class WeightedGseaOptions(weighted_hypergeometric.MetaponeOptions):
    rank: str = option(
        "metabolite",
        "Rank",
        "what is ranked",
        choices={"metabolite": "by metabolite", "feature": "by feature"},
    )


def test(data: FeatureStatistics, options: WeightedGseaOptions) -> SetTestResult:
    """The effect is the normalised enrichment score."""
    null, (weights, sets) = data.null, data.ranked(options.rank)
    # Isomers tie. Left to the sorting routine, their order could differ from one processor to another.
    tie_break = 1e-13 * np.arange(weights.shape[0], 0, -1)[:, None]

    def scores(importance: Floats) -> Floats:
        return enrichment_scores(importance + tie_break, sets)

    if isinstance(null, FeaturePermutations):
        neg_log_p = _neg_log_p(data.p_values)
        batches = null.of(neg_log_p)
    else:
        assert data.rows is not None
        evidence = neg_log_p_of_explained(null.model)
        neg_log_p = evidence(null.observed().explained(data.rows))[:, 0]
        batches = under_permutation(data.rows, null, evidence)
    importance = weights @ neg_log_p
    observed = scores(importance[:, None])[:, 0]

    if data.published:  # as fgsea: random sets of the same size, and either end of the ranking
        assert isinstance(null, FeaturePermutations)
        tally, side = Tally(np.abs(observed), null), np.where(observed < 0, -1.0, 1.0)
        n_same_sign, nes = _count_null(observed, tally, side, map(scores, null.of(importance)))
        return SetTestResult(observed, (tally.reached + 1) / (n_same_sign + 1), effect=nes)
    # A set at the bottom of the ranking has changed least of all, so only the top counts.
    tally, side = Tally(observed, null), np.ones(len(observed))
    _, nes = _count_null(observed, tally, side, (scores(weights @ each) for each in batches))
    return SetTestResult(observed, tally.counted_p(), effect=nes)


def _count_null(
    observed: Floats, tally: Tally, side: Floats, batches: Iterable[Floats]
) -> tuple[Floats, Floats]:
    """Fill the tally. Returns the number of null scores with each observed score's sign, and its NES."""
    n_same_sign, sizes = np.zeros((2, len(observed)))
    for scores in batches:
        tally.count(side[:, None] * scores)
        same_sign = (scores < 0) == (observed < 0)[:, None]
        n_same_sign += same_sign.sum(axis=1)
        sizes += np.abs(scores).sum(axis=1, where=same_sign)
    return n_same_sign, observed * n_same_sign / np.where(sizes > 0, sizes, np.nan)


def _neg_log_p(p_values: Floats) -> Floats:
    """A p-value of 0 counts as a tenth of the smallest other one."""
    least = np.log(p_values[p_values > 0].min(initial=1)) - np.log(10)
    return -np.log(p_values, where=p_values > 0, out=np.full(len(p_values), least))


METHOD = Method(
    name="gsea",
    label="Weighted GSEA",
    summary="Ranks by evidence, and asks which sets gather at the top. It needs no threshold.",
    description="weighted GSEA over {options.rank}s ranked by their weighted -log p "
    "(metapone; Tian et al. 2022)",
    citations=weighted_hypergeometric.METHOD.citations,
    test=test,
    options=WeightedGseaOptions,
    needs="statistics",
    ranks_features=True,
    variants="rank",
)
