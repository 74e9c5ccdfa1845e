"""Linear models with random intercepts, fitted to many outcomes at once.

The random effect with the most levels needs no matrix. Differences within its levels have the residual
variance, and the mean of a level of ``size`` samples has ``1 + ratio * size`` times that. So the data reduce
to one table of cross-products for each distinct size, and the search costs the same for any number of
subjects. Further random effects join the fixed ones as penalised columns (Bates et al. 2015). Those of
an effect that encloses the first, as cages do mice, have diagonal products and so need no factorising either.

Each variance is searched for as ``log(1 + ratio * mean size)``, its *position*: for one random effect in
a balanced design, the deviance is convex in that.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from pals_core._utils.arrays import Flags, Floats, Ints
from pals_core.stats.minimise import minimise
from pals_core.stats.mixed_serial import SerialCovariance

_FURTHEST = 23.0  # a ratio of about 1e10
_MIN_RESIDUAL = 1e-8  # as a share of the outcome's variance


class MixedModel:
    """A linear model with random intercepts.

    Args:
        fixed: An orthonormal basis of the fixed effects, the mean included: samples × columns.
        random: For each random effect, each sample's level, counted from 0 with no gaps.
        serial: The residuals' covariance, if they are not independent. Its subjects are one of ``random``.
            Samples are then whitened, and a subject's size is the squared length of its whitened indicator.
    """

    def __init__(self, fixed: Floats, random: Sequence[Ints], serial: SerialCovariance | None = None) -> None:
        self.fixed, self.n_samples = fixed, len(fixed)
        n_levels = np.array([codes.max() + 1 for codes in random])
        self.finest, self._serial = int(n_levels.argmax()), serial
        self._ones = np.ones(self.n_samples)
        if serial is not None:
            self.finest = [np.array_equal(codes, serial.subjects) for codes in random].index(True)
            self._ones = serial.whitening @ self._ones
        self.mean_sizes = np.square(self._ones).sum() / n_levels
        self.residual_scale = 1.0 if serial is None else serial.variance
        others = [effect for effect in range(len(random)) if effect != self.finest]
        self._codes = random[self.finest]
        enclosing = [effect for effect in others if encloses(random[effect], self._codes)]
        self.outer = max(enclosing, key=n_levels.__getitem__, default=None)
        self.n_outer = 0 if self.outer is None else n_levels[self.outer]  # its columns come first
        others.sort(key=lambda effect: effect != self.outer)
        # The effect of each further penalised column.
        self.owners = np.repeat(np.array(others, dtype=np.intp), n_levels[others])[self.n_outer :]

        self._sizes = np.bincount(self._codes, np.square(self._ones))
        if serial is not None:  # so that subjects with the same visits share a stratum
            self._sizes = np.exp(np.log(self._sizes).round(11))
        self._summing = sparse.csr_array((self._ones, (self._codes, np.arange(self.n_samples))))
        sizes, counts = np.unique(self._sizes, return_counts=True)
        self.sizes, self.counts = np.r_[0, sizes], np.r_[0, counts]
        indicators = [random[effect][:, None] == np.arange(n_levels[effect]) for effect in others]
        self.columns = self.strata(np.hstack([*indicators, fixed]))
        self.products = np.array([stratum.T @ stratum for stratum in self.columns])

    def strata(self, matrix: Floats) -> list[Floats]:
        """Samples × columns, split into differences within levels and then the levels of each size."""
        if self._serial is not None:
            matrix = self._serial.whitening @ matrix
        sums, sizes = self._summing @ matrix, self._sizes[:, None]
        between = sums / np.sqrt(sizes)
        within = matrix - self._ones[:, None] * (sums / sizes)[self._codes]
        return [within, *(between[self._sizes == size] for size in self.sizes[1:])]

    @property
    def df_residual(self) -> int:
        """Residual degrees of freedom, after all fixed and random effects."""
        return self.n_samples - len(self._sizes) - self._within_basis.shape[1]

    def leaves_residual(self, outcomes: Floats) -> Flags:
        """Which outcomes the effects do not explain exactly. The others' likelihood has no maximum."""
        centred = (outcomes - outcomes.mean(axis=1, keepdims=True)).T
        within = self.strata(centred)[0]
        within -= self._within_basis @ (self._within_basis.T @ within)
        return np.square(within).sum(axis=0) > _MIN_RESIDUAL * np.square(centred).sum(axis=0)

    @cached_property
    def _within_basis(self) -> Floats:
        vectors, sizes, _ = np.linalg.svd(self.columns[0], full_matrices=False)
        return vectors[:, sizes > 1e-8]


class Fit:
    """The model fitted to each row of ``outcomes``, by maximum likelihood or, if ``restricted``, by REML.

    Every outcome must leave a residual.
    """

    def __init__(self, model: MixedModel, outcomes: Floats, *, restricted: bool) -> None:
        self.model, self._restricted = model, restricted
        self.df_residual = model.n_samples - restricted * model.fixed.shape[1]
        self.every = np.arange(len(outcomes))
        # Taking out the least-squares fit changes no result, and keeps large effects from costing digits.
        self._least_squares = outcomes @ model.fixed
        strata = model.strata(outcomes.T - model.fixed @ self._least_squares.T)
        self._products = np.stack(
            [
                np.column_stack([stratum.T @ columns, np.square(stratum).sum(axis=0)])
                for stratum, columns in zip(strata, model.columns, strict=True)
            ],
            axis=1,
        )
        self.positions, self.settled = minimise(
            self.deviance, len(outcomes), len(model.mean_sizes), _FURTHEST
        )

    @property
    def ratios(self) -> Floats:
        """Outcomes × random effects: each one's variance over the residual variance."""
        return np.expm1(self.positions) / self.model.mean_sizes

    def deviance(self, positions: Floats, which: Ints) -> Floats:
        """Minus twice the profiled log-likelihood of the chosen outcomes, apart from a constant."""
        factors, log_determinant = self._factorise(positions, which)
        logs = 2 * np.log(np.diagonal(factors, axis1=1, axis2=2))
        end = -1 if self._restricted else len(self.model.owners)
        return log_determinant + logs[:, :end].sum(axis=1) + self.df_residual * logs[:, -1]

    def estimates(self, positions: Floats) -> tuple[Floats, Floats, Floats]:
        """For each outcome: the fixed coefficients, their covariance, and the residual variance."""
        start = len(self.model.owners)
        factors = self._factorise(positions, self.every)[0][:, start:, start:]
        inverse = np.linalg.inv(factors[:, :-1, :-1])
        variance = np.square(factors[:, -1, -1]) / self.df_residual
        coefficients = self._least_squares + np.einsum("oij,oi->oj", inverse, factors[:, -1, :-1])
        return coefficients, variance[:, None, None] * (inverse.mT @ inverse), variance

    def _factorise(self, positions: Floats, which: Ints) -> tuple[Floats, Floats]:
        """Cholesky factors of the weighted products of the penalised columns, the fixed and the outcome."""
        model = self.model
        ratios = np.expm1(positions) / model.mean_sizes
        inflation = 1 + ratios[:, model.finest, None] * model.sizes
        weights, log_determinant = 1 / inflation, np.log(inflation) @ model.counts
        outer, inner = slice(model.n_outer), slice(model.n_outer, None)
        with_outcome = np.einsum("os,osj->oj", weights, self._products[which])
        size = with_outcome.shape[1] - model.n_outer
        products = np.empty((len(which), size, size))
        products[:, :-1, :-1] = np.tensordot(weights, model.products[:, inner, inner], axes=1)
        products[:, -1] = products[:, :, -1] = with_outcome[:, inner]
        if model.outer is not None:
            ratio = ratios[:, model.outer, None]
            pivots = 1 + ratio * (weights @ np.diagonal(model.products, axis1=1, axis2=2)[:, outer])
            with_inner = np.tensordot(weights, model.products[:, outer, inner], axes=1)
            across = np.dstack([with_inner, with_outcome[:, outer]])
            products -= across.mT @ (across * (ratio / pivots)[:, :, None])
            log_determinant += np.log(pivots).sum(axis=1)
        if n_penalised := len(model.owners):
            deviations = np.sqrt(ratios[:, model.owners])
            products[:, :n_penalised] *= deviations[:, :, None]
            products[:, :, :n_penalised] *= deviations[:, None, :]
            products[:, range(n_penalised), range(n_penalised)] += 1
        return np.asarray(np.linalg.cholesky(products)), log_determinant


def encloses(outer: Ints, inner: Ints) -> bool:
    """Whether all samples that share a level of ``inner`` share one of ``outer``."""
    return len(np.unique(inner * len(inner) + outer)) == inner.max() + 1
