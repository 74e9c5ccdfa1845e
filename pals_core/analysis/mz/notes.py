"""What a reader of an m/z result should know."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pals_core._utils.notes import Note
from pals_core._utils.wording import counted
from pals_core.analysis.mz.features import Features
from pals_core.analysis.mz.matched import Matched
from pals_core.analysis.settings import Settings
from pals_core.model.study import Study
from pals_core.preparation.ion_modes import modes_in_name
from pals_core.stats.feature_null import FeaturePermutations
from pals_core.stats.null import Null

_OPTIMISTIC = (
    "These p-values are optimistic: they come from permuting features, as if each were independent, but the "
    "ions of one compound rise and fall together. "
)
_LEVEL = 0.05


def misnamed(inputs: Mapping[str, Study | pd.DataFrame]) -> tuple[str, ...]:
    """Files in each other's place would still match many ions by chance, and give a plausible table."""
    names = {
        mode: data.source if isinstance(data, Study) else data.attrs["source"]
        for mode, data in inputs.items()
        if "mode" not in (data.features if isinstance(data, Study) else data)
    }
    return tuple(
        Note(
            "doubtful_mode",
            f"{name} was given as {mode} mode, but its name says otherwise. Check the ion mode.",
        )
        for mode, name in names.items()
        if modes_in_name(name) and mode not in modes_in_name(name)
    )


def how_much_matched(features: Features, matched: Matched, settings: Settings) -> str:
    threshold = settings.options.threshold
    prefix = f"{features.comparison.name}: " if features.comparison else ""
    text = (
        f"{prefix}{len(matched.p_values):,} of {counted(len(features.table), 'feature')} match a compound "
        f"within {settings.ppm:g} ppm, {len(np.unique(matched.membership.rows)):,} of them in a tested set; "
        f"{np.sum(matched.p_values <= threshold):,} of the matched have p ≤ {threshold:g}."
    )
    return Note("matched", text, count=len(matched.p_values))


def no_contrast(matched: Matched, settings: Settings) -> str:
    """Why shuffling the features' p-values could show nothing, if that is so."""
    p_values, threshold = matched.p_values, settings.options.threshold
    features = counted(len(p_values), "matched feature")
    if p_values.min() > threshold:
        return (
            f"No feature is significant: of {features}, none has p ≤ {threshold:g} (the smallest is "
            f"{p_values.min():.2g}). Use unadjusted p-values, or raise the threshold."
        )
    if p_values.max() <= threshold:
        return (
            f"Every feature is significant: of {features}, none has p > {threshold:g}, so there is "
            "nothing to compare them with. Give all measured features, not only the significant ones, or "
            "lower the threshold."
        )
    return ""


def doubts(matched: Matched, settings: Settings, null: Null | FeaturePermutations) -> tuple[str, ...]:
    comparison = matched.features.comparison
    if comparison is None:
        return (Note("optimistic", _OPTIMISTIC + "Peak tables with their groups would allow a true test."),)
    if isinstance(null, FeaturePermutations):
        return (Note("optimistic", _OPTIMISTIC + "The 'calibrated' preset permutes the samples instead."),)
    if matched.p_values.min() > settings.options.threshold:
        return (Note("no_contrast", f"{comparison.name}: {no_contrast(matched, settings)}"),)
    return ()


def on_the_null(null: Null | FeaturePermutations, columns: Mapping[str, Any]) -> list[str]:
    notes: list[str] = []
    if isinstance(null, Null):
        text = (
            "Samples were permuted, so a small p-value says that a set changed, not that it changed more "
            "than the others."
        )
        notes.append(Note("self_contained", text))
    at_the_floor = columns["p_value"] <= 2 / (null.size + 1)
    if (at_the_floor & (columns["q_value"] > _LEVEL)).any():
        text = (
            f"The smallest p-value is near the least that {null.size:,} permutations can show. "
            "More permutations may lower its false discovery rate."
        )
        notes.append(Note("few_permutations", text))
    return notes
