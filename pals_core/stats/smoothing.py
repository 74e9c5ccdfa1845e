"""A robust smoothing spline through each row of a matrix, with gaps (Eilers and Marx 1996)."""

from typing import NamedTuple

import numpy as np

from pals_core._utils.arrays import Floats

MIN_FOR_CURVE = 4
_BANDWIDTHS = (5.0, 0.3, 0.15, 0.08, 0.04, 0.02)  # as shares of the range; the first gives a straight line
_MAX_SEGMENTS = 20
_REWEIGHTINGS = 2
_BISQUARE = 6  # median absolute residuals at which a point loses its weight, as in Cleveland's lowess
_LEAST_WEIGHT = 1e-3


class Smoothed(NamedTuple):
    curves: Floats  # rows × the places asked for
    held_out: Floats  # rows × points: what the other points predict of each


def smooth(x: Floats, y: Floats, at: Floats) -> Smoothed:
    """Each row of ``y`` against the distinct, rising ``x``. Every row needs ``MIN_FOR_CURVE`` values.

    Curves from flat to supple are weighted by their leave-one-out error: with a handful of points, that is
    steadier than taking the best. Beyond a row's first and last value its curve stays level.
    """
    from scipy.interpolate import BSpline  # slow to import

    segments = min(len(x), _MAX_SEGMENTS)
    knots = np.arange(-3, segments + 4) / segments
    basis, wanted = (
        BSpline.design_matrix(np.clip((places - x[0]) / np.ptp(x), 0, 1), knots, 3).toarray()
        for places in (x, at)
    )
    slopes, bends = (np.diff(np.eye(segments + 3), order, axis=0) for order in (1, 2))
    widths = [width for width in _BANDWIDTHS if width * len(x) > 0.25]
    penalties = [
        1e6 * slopes.T @ slopes,
        *(len(x) * width**4 * segments**3 * bends.T @ bends for width in widths),
    ]

    seen, centre = np.isfinite(y), np.nanmedian(y, axis=1, keepdims=True)
    y = np.where(seen, y - centre, 0)
    coefficients, errors, residuals = _weighted_fit(basis, penalties, y, seen.astype(float))
    for _ in range(_REWEIGHTINGS):
        limit = _BISQUARE * np.nanmedian(np.where(seen, np.abs(residuals), np.nan), axis=1, keepdims=True)
        weights = np.square(1 - np.square(np.minimum(np.abs(residuals) / (limit + 1e-9), 1)))
        coefficients, errors, residuals = _weighted_fit(
            basis, penalties, y, seen * np.maximum(weights, _LEAST_WEIGHT)
        )
    curves = coefficients @ wanted.T
    for end, beyond in ((seen.argmax(axis=1), np.less), (-1 - seen[:, ::-1].argmax(axis=1), np.greater)):
        level = (coefficients * basis[end]).sum(axis=1, keepdims=True)
        curves = np.where(beyond(at, x[end, None]), level, curves)
    return Smoothed(centre + curves, centre + y - errors)


def _weighted_fit(
    basis: Floats, penalties: list[Floats], y: Floats, weights: Floats
) -> tuple[Floats, Floats, Floats]:
    """Coefficients, leave-one-out errors and standardised residuals, each averaged over the penalties."""
    outer = (basis[:, :, None] * basis[:, None, :]).reshape(len(basis), -1)
    products, with_y = (weights @ outer).reshape(len(y), *penalties[0].shape), (weights * y) @ basis
    fits = []
    for penalty in penalties:
        inverse = np.linalg.inv(products + penalty)
        coefficients = np.einsum("rij,rj->ri", inverse, with_y)
        spread = inverse.reshape(len(y), -1) @ outer.T
        left = np.maximum(1 - weights * spread, 1e-9)
        errors = (y - coefficients @ basis.T) / left
        fits.append((coefficients, errors, errors / np.sqrt(1 + spread / left)))
    losses = np.array([(weights * np.square(errors)).sum(axis=1) for _, errors, _ in fits]) + 1e-18
    shares = (losses.min(axis=0) / losses) ** (weights.sum(axis=1) / 2)
    shares /= shares.sum(axis=0)
    coefficients, errors, residuals = (
        np.einsum("pr,pri->ri", shares, each) for each in zip(*fits, strict=True)
    )
    return coefficients, errors, residuals
