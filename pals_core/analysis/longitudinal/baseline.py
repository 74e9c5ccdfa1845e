"""The paper's baseline: a mixed model for each feature, and then over-representation."""

import numpy as np
from numpy.typing import ArrayLike

from pals_core._utils.arrays import Floats
from pals_core.analysis.counting import count_compounds
from pals_core.analysis.longitudinal.fitting import Fitted
from pals_core.analysis.longitudinal.settings import Settings
from pals_core.mapping.features import Mapping
from pals_core.stats.tails import benjamini_hochberg

OPTIMISTIC = (
    "ORA assumes that compounds change independently. Metabolites do not, so where some have changed its "
    "p-values tend to be too small."
)


def count_changed(
    p_values: Floats, fitted: Fitted, mapping: Mapping, settings: Settings
) -> tuple[dict[str, ArrayLike], Floats, str]:
    """Columns of the result table, each feature's false discovery rate, and a note on the background."""
    from pals_core.methods.ora import count_columns, upper_tail

    tested, q_values = np.isfinite(p_values), benjamini_hochberg(p_values)
    counting, note = count_compounds(
        mapping, fitted.values.index, tested, fitted.membership.present_ids, settings.counting, "an FDR"
    )
    changed = counting.features @ (q_values[tested] < counting.threshold).astype(np.float32) > 0
    hits = (counting.sets @ changed.astype(np.float32)).astype(np.intp)
    sizes, total = counting.sets.sum(axis=1).astype(np.intp), int(changed.sum())
    columns: dict[str, ArrayLike] = {
        "statistic": hits.astype(float),
        "p_value": upper_tail(hits[:, None], np.array([total]), sizes, len(changed))[:, 0],
    }
    return columns | count_columns(hits, total, sizes, len(changed)), q_values, note
