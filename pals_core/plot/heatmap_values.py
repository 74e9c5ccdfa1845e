"""A set's intensities in every sample, with the imputed ones marked."""

from typing import NamedTuple

import pandas as pd

from pals_core.model.result import Result, members_of, part_of, study_of
from pals_core.preparation.scale import log_values


class SetMatrix(NamedTuple):
    """Features × samples. A missing value is NaN in a sample that was not analysed."""

    values: pd.DataFrame
    imputed: pd.DataFrame


def set_matrix(result: Result, comparison: str, set_id: str) -> SetMatrix:
    part, study = part_of(result, comparison), study_of(result)
    assert study is not None
    features = members_of(part, set_id).index
    measured = study.intensities.loc[features]
    values = measured
    if not part.unlogged:
        values = pd.DataFrame(log_values(measured.to_numpy(), study.scale), features, measured.columns)
    filled = values.fillna(part.values.loc[features])
    return SetMatrix(filled, values.isna() & filled.notna())
