"""How large a change is. Rows come from ``Model.standardise``."""

import numpy as np

from pals_core._utils.arrays import Floats
from pals_core.stats.model import Model


def slope(rows: Floats, model: Model) -> Floats:
    """Case less control, or the change for each unit of a numeric outcome. NaN for more than two groups."""
    if model.n_tested > 1:
        return np.full(len(rows), np.nan)
    return rows @ model.directions[0] / _length(model)


def standardised_effect(rows: Floats, model: Model) -> Floats:
    """The change in residual standard deviations: Cohen's d for two groups and his f for more.

    For a numeric outcome it is the change for each standard deviation of the outcome.
    """
    along = rows @ model.directions.T
    explained = np.square(along).sum(axis=1)
    unexplained = np.maximum(1 - explained, 1e-14)
    if model.n_tested > 1:
        return np.sqrt(explained / unexplained)
    step = 1.0 if np.isin(model.tested, (0, 1)).all() else model.tested.std(ddof=1)
    residual_sd = np.sqrt(unexplained / model.df_residual)
    return step * along[:, 0] / _length(model) / residual_sd


def _length(model: Model) -> float:
    return float(np.linalg.norm(model.adjust(model.tested.T)))
