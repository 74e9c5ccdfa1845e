"""Minimises many small smooth functions at once, each over a box that starts at zero."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from pals_core._utils.arrays import Flags, Floats, Ints

# Takes points (functions × coordinates) and which functions they are for; gives a value for each.
Objective = Callable[[Floats, Ints], Floats]

STEP = 1e-3
_GRID = (0, 0.4, 0.9, 1.5, 2.2, 3, 4, 5.5, 7.5, 10, 14)
_MAX_ROUNDS = 60
_SETTLED = 1e-6


def minimise(
    objective: Objective, n_functions: int, n_coordinates: int, limit: float
) -> tuple[Floats, Flags]:
    """Each function's lowest point, and whether the search settled. Projected Newton, from a coarse grid."""
    points, values = _best_on_grid(objective, n_functions, n_coordinates)
    moving = np.arange(n_functions)
    for _ in range(_MAX_ROUNDS):
        start = points[moving]
        steps = _newton_steps(start, *derivatives(objective, start, moving))
        trying = np.arange(len(moving))
        while len(trying := trying[np.abs(steps[trying]).max(axis=1) > _SETTLED]):
            trials = np.clip(start[trying] + steps[trying], 0, limit)
            reached = objective(trials, moving[trying])
            better = reached <= values[moving[trying]]
            points[moving[trying[better]]], values[moving[trying[better]]] = trials[better], reached[better]
            trying = trying[~better]
            steps[trying] /= 4
        moving = moving[np.abs(points[moving] - start).max(axis=1) > _SETTLED]
        if not len(moving):
            break
    return points, ~np.isin(np.arange(n_functions), moving)


def derivatives(objective: Objective, points: Floats, which: Ints) -> tuple[Floats, Floats]:
    """Gradients and Hessians by central differences, taken far enough from zero to stay in the box."""
    centres = np.maximum(points, STEP)
    axes = STEP * np.eye(points.shape[1])
    middle = objective(centres, which)
    above = np.column_stack([objective(centres + axis, which) for axis in axes])
    below = np.column_stack([objective(centres - axis, which) for axis in axes])
    bends = above + below - 2 * middle[:, None]
    hessians = bends[:, :, None] * np.eye(len(axes))
    for i, j in combinations(range(len(axes)), 2):
        diagonal = axes[i] + axes[j]
        both = objective(centres + diagonal, which) + objective(centres - diagonal, which) - 2 * middle
        hessians[:, i, j] = hessians[:, j, i] = (both - bends[:, i] - bends[:, j]) / 2
    hessians /= STEP**2
    return (above - below) / (2 * STEP) + np.einsum("fij,fj->fi", hessians, points - centres), hessians


def _best_on_grid(objective: Objective, n_functions: int, n_coordinates: int) -> tuple[Floats, Floats]:
    """Starting points from a grid, a coordinate at a time, to find the deeper of two local minima."""
    every = np.arange(n_functions)
    points, values = np.ones((n_functions, n_coordinates)), np.full(n_functions, np.inf)
    for coordinate in range(n_coordinates):
        for position in _GRID:
            trials = points.copy()
            trials[:, coordinate] = position
            reached = objective(trials, every)
            better = reached < values
            points[better], values[better] = trials[better], reached[better]
    return points, values


def _newton_steps(points: Floats, gradients: Floats, hessians: Floats) -> Floats:
    """Newton steps that always descend. A coordinate held at zero is decoupled from the others."""
    free = (points > STEP) | (gradients < 0)
    coupled = (free[:, :, None] & free[:, None, :]) | np.eye(points.shape[1], dtype=bool)
    curvatures, axes = np.linalg.eigh(hessians * coupled)
    along = np.einsum("fij,fi->fj", axes, gradients) / np.maximum(np.abs(curvatures), 1e-4)
    steps = -np.einsum("fij,fj->fi", axes, along)
    steps = np.where(free, steps, np.maximum(steps, -points))
    return steps / np.maximum(np.abs(steps).max(axis=1, keepdims=True) / 3, 1)
