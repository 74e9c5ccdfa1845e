"""Intensities on the scale that the methods work on."""

import numpy as np

from pals_core.arrays import Floats
from pals_core.study import Scale


def log_values(intensities: Floats, scale: Scale) -> Floats:
    """A new array: log2 of raw intensities, or other values as they are. NaN marks each missing cell."""
    return log_in_place(np.array(intensities, dtype=float, order="C"), scale)


def log_in_place(values: Floats, scale: Scale) -> Floats:
    if scale == "raw":
        values[values <= 0] = np.nan
        np.log2(values, out=values)
    return values
