"""The weighted hypergeometric test and weighted GSEA (Tian et al. 2022)."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy import special

from pals_core._utils.arrays import Floats
from pals_core.analysis.mz.matched import Matched
from pals_core.analysis.mz.settings import MzSettings
from pals_core.stats.draws import observed_labels
from pals_core.stats.feature_null import FeaturePermutations, neg_log_p_of_explained, under_permutation
from pals_core.stats.null import Null
from pals_core.stats.running_sum import enrichment_scores
from pals_core.stats.tails import Tally


class Outcome(NamedTuple):
    """One value for each tested set. ``effect`` is the statistic in terms of its null."""

    statistic: Floats
    effect: Floats
    p_value: Floats


def null_for(
    matched: Matched, settings: MzSettings, report: Callable[[float], None]
) -> Null | FeaturePermutations:
    """Samples are permuted where there are any, because the ions of one compound rise and fall together."""
    comparison = matched.features.comparison
    if comparison is None or settings.published:
        return FeaturePermutations(settings.permutations, settings.seed, report)
    return Null(comparison.model, settings.permutations, settings.seed, report=report)


def hypergeometric(matched: Matched, settings: MzSettings, null: Null | FeaturePermutations) -> Outcome:
    weights = matched.set_weights
    significant = (matched.p_values <= settings.threshold).astype(float)
    if isinstance(null, FeaturePermutations):
        batches = null.of(significant)
    else:
        model = null.model
        enough = 1 - special.betaincinv(model.df_residual / 2, model.n_tested / 2, settings.threshold)
        batches = under_permutation(matched.rows, null, lambda explained: (explained >= enough).astype(float))

    observed = weights @ significant
    tally, (sums, squares) = Tally(observed, null), np.zeros((2, len(observed)))
    for batch in batches:
        tally.count(counts := weights @ batch)
        sums += counts.sum(axis=1)
        squares += np.square(counts).sum(axis=1)
    mean = sums / null.size
    variance = squares / null.size - mean**2
    effect = (observed - mean) / np.sqrt(np.where(variance > 1e-9, variance, np.nan))
    return Outcome(observed, effect, tally.reached / null.size if settings.published else tally.counted_p())


def gsea(matched: Matched, settings: MzSettings, null: Null | FeaturePermutations) -> Outcome:
    weights, sets = matched.ranked(settings.rank)
    # Isomers tie. Left to the sorting routine, their order could differ from one processor to another.
    tie_break = 1e-13 * np.arange(weights.shape[0], 0, -1)[:, None]

    def scores(importance: Floats) -> Floats:
        return enrichment_scores(importance + tie_break, sets)

    if isinstance(null, FeaturePermutations):
        neg_log_p = _neg_log_p(matched.p_values)
        batches = null.of(neg_log_p)
    else:
        evidence = neg_log_p_of_explained(null.model)
        neg_log_p = evidence(observed_labels(null.model).explained(matched.rows))[:, 0]
        batches = under_permutation(matched.rows, null, evidence)
    importance = weights @ neg_log_p
    observed = scores(importance[:, None])[:, 0]

    if settings.published:  # as fgsea: random sets of the same size, and either end of the ranking
        assert isinstance(null, FeaturePermutations)
        side = np.where(observed < 0, -1.0, 1.0)
        tally = Tally(np.abs(observed), null)
        alike, nes = _gather(observed, tally, side, map(scores, null.of(importance)))
        return Outcome(observed, nes, (tally.reached + 1) / (alike + 1))
    # A set at the bottom of the ranking has changed least of all, so only the top counts.
    tally = Tally(observed, null)
    _, nes = _gather(observed, tally, np.ones(len(observed)), (scores(weights @ each) for each in batches))
    return Outcome(observed, nes, tally.counted_p())


def _gather(observed: Floats, tally: Tally, side: Floats, batches: Iterable[Floats]) -> tuple[Floats, Floats]:
    """The number of null scores with each observed score's sign, and the score over their mean size."""
    alike, sizes = np.zeros((2, len(observed)))
    for scores in batches:
        tally.count(side[:, None] * scores)
        same_sign = (scores < 0) == (observed < 0)[:, None]
        alike += same_sign.sum(axis=1)
        sizes += np.abs(scores).sum(axis=1, where=same_sign)
    return alike, observed * alike / np.where(sizes > 0, sizes, np.nan)


def _neg_log_p(p_values: Floats) -> Floats:
    """A p-value of 0 counts as a tenth of the smallest other one."""
    least = np.log(p_values[p_values > 0].min(initial=1)) - np.log(10)
    return -np.log(p_values, where=p_values > 0, out=np.full(len(p_values), least))
