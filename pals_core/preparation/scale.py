"""Intensities on the scale that the methods work on."""

import numpy as np

from pals_core.arrays import Floats
from pals_core.study import Scale


def log_values(intensities: Floats, scale: Scale) -> Floats:
    """A new array: log2 of raw intensities, or other values as they are. NaN marks each missing cell."""
    if scale != "raw":
        return np.array(intensities, dtype=float, order="C")
    values = np.ascontiguousarray(np.where(intensities > 0, intensities, np.nan))
    return np.log2(values, out=values)
