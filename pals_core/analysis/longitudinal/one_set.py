"""All components of one set. A result keeps only each set's strongest, so they are worked out on demand."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pals_core._utils.errors import accepted_before
from pals_core.analysis.longitudinal import LONGITUDINAL
from pals_core.analysis.longitudinal.design import Design
from pals_core.analysis.longitudinal.scoring import Blocks
from pals_core.model.result import Result, members_of, part_of, run_of, study_of

_MIN_SHOWN = 5


class SetComponents(NamedTuple):
    """Components are numbered from 1.

    Attributes:
        scores: Samples × components.
        loadings: Features × components, strongest feature first. Under MFA, the mean over the times.
        tests: For each component, ``variance_explained`` and a ``p_value`` that is NaN if it was not tested.
    """

    scores: pd.DataFrame
    loadings: pd.DataFrame
    tests: pd.DataFrame

    @property
    def strongest(self) -> int:
        return int(self.tests["p_value"].fillna(1).argmin()) + 1


def set_components(result: Result, comparison: str, set_id: str) -> SetComponents:
    """Those that were tested, and a few more for context."""
    part, study = part_of(result, comparison), study_of(result)
    assert study is not None
    settings = LONGITUDINAL.settings(run_of(result).settings)
    with accepted_before():
        blocks = Blocks(Design.of(study, settings), settings.uses_mfa)
    tested = part.extras.get("components", pd.DataFrame(columns=["set_id", "component", "p_value"]))
    p_values = tested[tested["set_id"] == set_id].set_index("component")["p_value"].astype(float)

    members = members_of(part, set_id).index
    values = part.values.loc[
        members.sort_values(), part.labels.index.sort_values()
    ]  # as analysed, for the same signs
    found = blocks.components(values.to_numpy(), [np.arange(len(values))], max(len(p_values), _MIN_SHOWN))
    exists = np.flatnonzero(found.explained[0])
    numbers = pd.Index(exists + 1, name="component")
    return SetComponents(
        pd.DataFrame(found.scores[0, exists][:, blocks.places].T, values.columns, numbers),
        pd.DataFrame(found.loadings[0][exists].mean(axis=1).T, values.index, numbers).loc[members],
        pd.DataFrame({"variance_explained": found.explained[0, exists]}, numbers).assign(p_value=p_values),
    )
