"""The baseline of the phoenics paper: a mixed model for each feature, and then over-representation."""

from dataclasses import dataclass

import numpy as np

from pals_core._utils.notes import Note
from pals_core._utils.options import option
from pals_core.methods import ora, phoenics
from pals_core.methods.base import Method, RepeatedMeasures, SetTestResult
from pals_core.stats.mixed_effects import Effect
from pals_core.stats.tails import benjamini_hochberg

_OPTIMISTIC = Note(
    "optimistic",
    "ORA assumes that compounds change independently. Metabolites do not, so where some have changed its "
    "p-values tend to be too small.",
)


@dataclass(frozen=True)
class MixedOraOptions(ora.CountingOptions, phoenics.MixedModelOptions):
    threshold: float = option(
        0.05, "Changed means an FDR below", "a feature with a smaller FDR has changed", type=float, maximum=1
    )

    @property
    def rule(self) -> str:
        return f"has a false discovery rate below {self.threshold:g}"


def test(data: RepeatedMeasures, options: MixedOraOptions) -> dict[Effect, SetTestResult]:
    counting, results = data.counting, {}
    assert counting is not None
    sizes, background = counting.sets.sum(axis=1).astype(np.intp), counting.sets.shape[1]
    for effect, tests in data.feature_tests.items():
        q_values = benjamini_hochberg(tests.p_value)
        changed = q_values[np.isfinite(q_values), None] < options.threshold
        hits, total = ora.count_changed(counting, changed)
        results[effect] = SetTestResult(
            hits[:, 0].astype(float),
            ora.upper_tail(hits, total, sizes, background)[:, 0],
            columns=ora.count_columns(hits[:, 0], total[0], sizes, background),
            feature_columns={"q_value": q_values},
            warnings=(_OPTIMISTIC,),
        )
    return results


METHOD = Method(
    name="ora",
    label=ora.METHOD.label,
    summary="The baseline: a mixed model for each feature, then a count of the changed ones in each set.",
    description=ora.METHOD.description,
    citations=phoenics.METHOD.citations,
    test=test,
    options=MixedOraOptions,
    needs="subjects",
    counts_compounds=True,
)
