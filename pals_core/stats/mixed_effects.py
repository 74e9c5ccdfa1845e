"""Tests of the fixed effects of a mixed model: likelihood ratios, or Satterthwaite's F.

Both are of type II: an effect is tested after all others, except the interactions that contain it.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from pals_core._utils.arrays import Floats, Ints
from pals_core.stats.draws import SMALLEST_P
from pals_core.stats.minimise import STEP, derivatives
from pals_core.stats.mixed import Fit, MixedModel
from pals_core.stats.mixed_serial import SerialCovariance
from pals_core.stats.model import mean_only, orthonormal_basis

Effect = tuple[str, ...]  # one column of the design, or those that interact

_CELLS_AT_ONCE = 2**20


class EffectTests(NamedTuple):
    """One effect's test of each outcome. All are NaN for an outcome that could not be fitted.

    Attributes:
        denominator: The F-test's second degrees of freedom.
        slope: For an effect of one column, its coefficient.
        size: For one column, the change in standard deviations of a sample; for more, Cohen's f.
        random_share: How much of the variance about the fixed effects is due to the random ones.
    """

    statistic: Floats
    denominator: Floats
    p_value: Floats
    slope: Floats
    size: Floats
    random_share: Floats


class Effects:
    """The fixed effects of a mixed model, ready to be tested.

    Args:
        columns: Each fixed effect as samples × columns, without the mean.
        random: See ``MixedModel``, also for ``serial``.
        contrasts: Further tests, by F alone: for each, the weights of the samples' fitted values.
    """

    def __init__(
        self,
        columns: Mapping[Effect, Floats],
        random: Sequence[Ints],
        serial: SerialCovariance | None = None,
        contrasts: Mapping[Effect, Floats] | None = None,
    ) -> None:
        self.columns, self._random, self._serial = columns, random, serial
        self._contrasts = contrasts or {}
        self._models: dict[frozenset[Effect], MixedModel] = {}
        self.full = self._model(columns)
        self._directions = {effect: self.beyond(effect, self.others(effect)) for effect in columns}

    def others(self, effect: Effect) -> list[Effect]:
        """The effects that are adjusted for in testing this one."""
        return [other for other in self.columns if not set(effect) <= set(other)]

    def beyond(self, effect: Effect, others: Iterable[Effect]) -> Floats:
        """An orthonormal basis of what the effect adds to these others."""
        columns = orthonormal_basis(self.columns[effect])
        vectors, sizes, _ = np.linalg.svd(self._adjusted(columns, others), full_matrices=False)
        return vectors[:, sizes > 1e-8]

    def df_effect(self, effect: Effect) -> int:
        return 1 if effect in self._contrasts else self._directions[effect].shape[1]

    def test(
        self, outcomes: Floats, *, likelihood_ratio: bool, report: Callable[[float], None] | None = None
    ) -> dict[Effect, EffectTests]:
        """Test every effect and contrast on each row of ``outcomes``."""
        tested = [*self.columns, *self._contrasts]
        found = np.full((len(tested), len(EffectTests._fields), len(outcomes)), np.nan)
        n_products = self.full.products[0, self.full.n_outer :].size
        at_once = max(_CELLS_AT_ONCE // max(self.full.n_samples, n_products), 1)
        for start in range(0, len(outcomes), at_once):
            if report is not None:
                report(start / len(outcomes))
            rows = start + np.flatnonzero(self.full.leaves_residual(outcomes[start : start + at_once]))
            if len(rows):
                found[:, :, rows] = self._test_batch(outcomes[rows], likelihood_ratio)
        return {effect: EffectTests(*fields) for effect, fields in zip(tested, found, strict=True)}

    def _test_batch(self, outcomes: Floats, likelihood_ratio: bool) -> Floats:
        full = Fit(self.full, outcomes, restricted=not likelihood_ratio)
        fits = {self.full: full}

        def deviance(effects: list[Effect]) -> Floats:
            if (model := self._model(effects)) not in fits:
                fits[model] = Fit(model, outcomes, restricted=False)
            return fits[model].deviance(fits[model].positions, full.every)

        coefficients, _, residual = full.estimates(full.positions)
        total = self.full.residual_scale + full.ratios.sum(axis=1)
        deviation, random_share = np.sqrt(residual * total), 1 - self.full.residual_scale / total
        f_test = None if likelihood_ratio else _Satterthwaite(full)
        found = []
        for effect, directions in [*self._directions.items(), *self._contrasts.items()]:
            contrasts = np.atleast_2d(directions.T @ self.full.fixed)
            if f_test is None:
                others = self.others(effect)
                statistic = np.maximum(deviance(others) - deviance([*others, effect]), 0)
                denominator = np.full(len(outcomes), np.nan)
                p_value = special.chdtrc(len(contrasts), statistic)
            else:
                statistic, denominator = f_test(contrasts)
                p_value = special.fdtrc(len(contrasts), denominator, statistic)
            along = coefficients @ contrasts.T
            slope, change = (along[:, 0],) * 2 if effect in self._contrasts else self._change(effect, along)
            p_value = np.maximum(p_value, SMALLEST_P)
            found.append(
                EffectTests(statistic, denominator, p_value, slope, change / deviation, random_share)
            )
        return np.where(np.all([fit.settled for fit in fits.values()], axis=0), found, np.nan)

    def _change(self, effect: Effect, along: Floats) -> tuple[Floats, Floats]:
        """The slope, and the change between two groups, or for one standard deviation of a number."""
        columns = self.columns[effect]
        if columns.shape[1] > 1:
            return np.full(len(along), np.nan), np.linalg.norm(along, axis=1) / np.sqrt(len(columns))
        slope = along[:, 0] / (self._directions[effect][:, 0] @ columns[:, 0])
        parts = [self.columns[name,] for name in effect]
        steps = [np.ptp(part) if len(np.unique(part)) == 2 else part.std(ddof=1) for part in parts]
        return slope, slope * np.prod(steps)

    def _adjusted(self, columns: Floats, others: Iterable[Effect]) -> Floats:
        basis = self._model(others).fixed
        return columns - basis @ (basis.T @ columns)

    def _model(self, effects: Iterable[Effect]) -> MixedModel:
        key = frozenset(effects)
        if key not in self._models:
            columns = [mean_only(len(self._random[0])), *(self.columns[effect] for effect in sorted(key))]
            self._models[key] = MixedModel(orthonormal_basis(np.hstack(columns)), self._random, self._serial)
        return self._models[key]


class _Satterthwaite:
    """F-tests as in lmerTest (Kuznetsova et al. 2017), which takes a variance estimated at zero as known."""

    def __init__(self, fit: Fit) -> None:
        self._df_residual = fit.df_residual
        self._coefficients, self._covariance, _ = fit.estimates(fit.positions)
        centres, axes = np.maximum(fit.positions, STEP), STEP * np.eye(fit.positions.shape[1])
        changes = [fit.estimates(centres + axis)[1] - fit.estimates(centres - axis)[1] for axis in axes]
        self._covariance_slopes = np.stack(changes, axis=1) / (2 * STEP)
        free = fit.positions > 0
        hessians = derivatives(fit.deviance, fit.positions, fit.every)[1] * (
            free[:, :, None] & free[:, None, :]
        )
        curvatures, vectors = np.linalg.eigh(hessians)
        self._uncertainty = vectors / np.where(curvatures > 1e-6, curvatures, np.inf)[:, None, :] @ vectors.mT

    def __call__(self, contrasts: Floats) -> tuple[Floats, Floats]:
        """F and its denominator degrees of freedom, pooled from those of uncorrelated single contrasts."""
        variances, rotations = np.linalg.eigh(contrasts @ self._covariance @ contrasts.T)
        singles = rotations.mT @ contrasts
        statistic = (np.square(np.einsum("ocj,oj->oc", singles, self._coefficients)) / variances).mean(axis=1)
        slopes = ((singles[:, None] @ self._covariance_slopes) * singles[:, None]).sum(axis=3) / variances[
            :, None
        ]
        each = 1 / (1 / self._df_residual + (self._uncertainty @ slopes * slopes).sum(axis=1))
        pooled = 2 + len(contrasts) / (1 / np.maximum(each - 2, 1e-12)).sum(axis=1)
        alike = np.ptp(each, axis=1) <= 1e-4 * each[:, 0]
        return statistic, np.where(alike, each.mean(axis=1), pooled)


def simes(p_values: Floats) -> Floats:
    """One p-value for each row, from those in it that are not NaN."""
    count = np.isfinite(p_values).sum(axis=1, keepdims=True)
    return np.fmin.reduce(np.sort(p_values, axis=1) * count / np.arange(1, p_values.shape[1] + 1), axis=1)
