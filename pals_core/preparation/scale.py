"""Intensities on the scale that the methods work on."""

import numpy as np

from pals_core._utils.arrays import Floats
from pals_core._utils.chunks import for_each, row_chunks
from pals_core.model.study import Scale


def log_values(intensities: Floats, scale: Scale) -> Floats:
    """A new array: log2 of raw intensities, or other values as they are. NaN marks each missing value."""
    return log_in_place(np.array(intensities, dtype=float, order="C"), scale)


def log_in_place(values: Floats, scale: Scale) -> Floats:
    def log(chunk: slice) -> None:
        part = values[chunk]
        part[part <= 0] = np.nan
        np.log2(part, out=part)

    if scale == "raw":
        for_each(log, row_chunks(len(values), values[:1].size))
    return values
