"""What a reader should know before trusting a comparison's p-values."""

import numpy as np

from pals_core._utils.notes import Note
from pals_core.analysis.comparisons import Comparison
from pals_core.analysis.settings import Settings
from pals_core.methods.base import SampleData
from pals_core.stats.null import MIN_ARRANGEMENTS, Null

# From these on, the benchmark's error rate passes 7.5%.
_UNEQUAL_SPREAD = 1.5
_UNDERSTATED_VARIANCE = 1.15
_MANY_IMPUTED = 0.05
_MAX_FEATURES = 2000


def how_the_null_was_drawn(comparison: Comparison, null: Null) -> list[str]:
    if not null.rotates:
        return []
    text = (
        f"So few samples can be permuted in only {comparison.model.arrangements:.0f} ways, so the null "
        "was drawn by random rotation instead. That assumes normally distributed errors."
    )
    return [Note("rotation_null", text)]


def doubts(comparison: Comparison, data: SampleData, settings: Settings, imputed_share: float) -> list[str]:
    found: list[str] = []
    arrangements = comparison.model.arrangements
    if settings.published and arrangements < MIN_ARRANGEMENTS:
        text = (
            f"{comparison.name}: the samples can be permuted in only {arrangements:.0f} ways, too few to "
            "support small p-values. The 'calibrated' preset handles small groups."
        )
        found.append(Note("few_permutations", text, comparison=comparison.name))
    if settings.method.ranks_features and data.null.rotates and imputed_share >= _MANY_IMPUTED:
        text = (
            f"{comparison.name}: with so few samples and {imputed_share:.0%} of the values imputed, "
            "GSEA's p-values can be too small, by about half. "
            "The method 'combined' keeps its error rate here."
        )
        found.append(Note("many_imputed", text, comparison=comparison.name, share=imputed_share))
    if spread := _unequal_spread(comparison, data):
        wide, narrow, ratio = spread
        text = (
            f"{comparison.name}: features typically vary {ratio:.1f} times as much within '{wide}' as within "
            f"'{narrow}'. The test assumes a like spread, so a small p-value may reflect that difference "
            "and not a change in level."
        )
        found.append(Note("unequal_spread", text, comparison=comparison.name, ratio=ratio))
    return found


def _unequal_spread(comparison: Comparison, data: SampleData) -> tuple[str, str, float] | None:
    """The widest group, the narrowest, and the typical ratio of their standard deviations, if it matters."""
    if not comparison.groups:
        return None
    rows = data.rows[:: -(-len(data.rows) // _MAX_FEATURES)]
    labels = comparison.labels.to_numpy()
    sizes = np.array([np.sum(labels == group) for group in comparison.groups])
    variances = 1e-12 + np.array(
        [rows[:, labels == group].var(axis=1, ddof=1).mean() for group in comparison.groups]
    )
    ratio = float(np.sqrt(variances.max() / variances.min()))
    # The true variance of the groups' difference over what permutation sees: high if a small group is wide.
    understated = np.average(variances, weights=len(labels) - sizes) / np.average(variances, weights=sizes)
    if understated >= _UNDERSTATED_VARIANCE or (understated > 0.9 and ratio >= _UNEQUAL_SPREAD):
        return comparison.groups[variances.argmax()], comparison.groups[variances.argmin()], ratio
    return None
