"""What a reader should know before trusting a comparison's p-values."""

import numpy as np

from pals_core.analysis.comparisons import Comparison
from pals_core.analysis.settings import Settings
from pals_core.methods.problem import Problem
from pals_core.stats.null import FEWEST_ARRANGEMENTS, Null

_UNEQUAL_SPREAD = 1.3
_MOST_FEATURES = 2000


def how_the_null_was_drawn(comparison: Comparison, null: Null) -> list[str]:
    if not null.rotates:
        return []
    return [
        f"So few samples can be relabelled in only {comparison.model.arrangements:.0f} ways, so the null "
        "was drawn by random rotation instead. That assumes normally distributed errors."
    ]


def doubts(comparison: Comparison, problem: Problem, settings: Settings) -> list[str]:
    found = []
    arrangements = comparison.model.arrangements
    if settings.published and arrangements < FEWEST_ARRANGEMENTS:
        found.append(
            f"{comparison.name}: the samples can be relabelled in only {arrangements:.0f} ways, too few to "
            "support small p-values. The 'calibrated' preset handles small groups."
        )
    if spread := _unequal_spread(comparison, problem):
        wide, narrow, ratio = spread
        found.append(
            f"{comparison.name}: features typically vary {ratio:.1f} times as much within '{wide}' as within "
            f"'{narrow}'. The test assumes a like spread, so a small p-value may reflect that difference "
            "and not a change in level."
        )
    return found


def _unequal_spread(comparison: Comparison, problem: Problem) -> tuple[str, str, float] | None:
    """The widest group, the narrowest, and the typical ratio of their standard deviations, if it matters."""
    if not comparison.groups:
        return None
    rows = problem.rows[:: -(-len(problem.rows) // _MOST_FEATURES)]
    labels = comparison.labels.to_numpy()
    spreads = {
        group: float(rows[:, labels == group].var(axis=1, ddof=1).mean()) for group in comparison.groups
    }
    narrow, *_, wide = sorted(spreads, key=spreads.__getitem__)
    ratio = float(np.sqrt(spreads[wide] / max(spreads[narrow], 1e-12)))
    # Relabelling is too eager when the wide group is not the larger one.
    at_risk = np.sum(labels == wide) <= np.sum(labels == narrow)
    return (wide, narrow, ratio) if ratio >= _UNEQUAL_SPREAD and at_risk else None
