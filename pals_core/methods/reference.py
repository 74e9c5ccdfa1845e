"""One sample against a reference group: the mean z² of a set, with each sample in turn as the odd one out."""

import numpy as np

from pals_core._utils.notes import Note
from pals_core.methods import global_test
from pals_core.methods.base import Method, SampleData, SetTestResult

_MAX_T_SQUARED = 1e4  # a feature that is constant in the reference must not count without limit
_LEVEL = 0.05


def test(data: SampleData, options: global_test.RankingOptions) -> SetTestResult:
    model = data.model
    tested, leverages = int(model.tested.argmax()), np.square(model.nuisance).sum(axis=1)
    # Each sample's t against all the others is its externally studentised residual.
    explained = np.square(data.rows) / np.maximum(1 - leverages, 1e-12)
    t_squared = np.minimum(model.df_residual * explained / np.maximum(1 - explained, 1e-12), _MAX_T_SQUARED)
    means, sizes = data.averaging @ t_squared, np.array([len(rows) for rows in data.sets])
    scores = (means - 1) * sizes[:, None] ** 0.75  # the sum over the fourth root of the size, as in findings

    observed = scores[:, [tested]] - 1e-9
    p_values, p_fwer = (scores >= observed).mean(axis=1), (scores.max(axis=0) >= observed).mean(axis=1)
    warnings = []
    if 1 / model.n_samples > _LEVEL:
        text = (
            f"With {model.n_samples - 1} reference samples no p-value can be below "
            f"{1 / model.n_samples:.2g}, so no set can be significant at 0.05. The ranking still holds. "
            "Add reference samples, to 19 or more."
        )
        warnings.append(Note("few_references", text))
    return SetTestResult(
        means[:, tested] / (1 - leverages[tested]), p_values, p_fwer, warnings=tuple(warnings)
    )


METHOD = Method(
    name="z-scores",
    label="Mean z² against the reference",
    summary="Each sample alone, as in a clinic: how far its members lie from the reference samples.",
    description="the mean of the members' squared z-scores against the reference samples",
    citations=(),
    test=test,
    options=global_test.RankingOptions,
    needs="reference",
)
