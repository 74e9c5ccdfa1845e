"""Whether a subject's residuals drift, and the covariance that allows for it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from pals_core._utils.arrays import Floats, Ints
from pals_core._utils.notes import Note
from pals_core.analysis.longitudinal.design import Design
from pals_core.analysis.ordering import amounts
from pals_core.analysis.settings import Settings
from pals_core.model.study import Study
from pals_core.preparation.values import calibrated_values
from pals_core.stats.components import z_scores
from pals_core.stats.mixed_effects import Effect
from pals_core.stats.mixed_serial import SerialCovariance, fit_serial_covariance
from pals_core.stats.model import indicators, orthonormal_basis

_WORTH_MODELLING = 1.05
_WORTH_A_WARNING = 1.15
_MAX_FEATURES = 1000
_MAX_CELLS = 500_000
_MAX_VISITS = 12


@dataclass(frozen=True, eq=False)
class Drift:
    """A random intercept takes any two visits of a subject as equally alike. With drift they are not."""

    study: Study
    design: Design
    settings: Settings

    @cached_property
    def modelled(self) -> bool:
        asked = getattr(self.settings.options, "covariance", "independent")
        # MFA tests nothing that involves time.
        if asked == "independent" or self.settings.published or self.settings.uses_mfa:
            return False
        return self._ratio > _WORTH_MODELLING

    def covariance(self) -> SerialCovariance | None:
        if not self.modelled:
            return None
        design = self.design
        times = design.table[design.time]
        visits = design.codes(design.time).astype(float)
        if design.is_numeric(design.time):
            elapsed = times.to_numpy(dtype=float)
        else:
            known = amounts(design.levels(design.time))
            elapsed = times.astype("str").map(known).to_numpy(dtype=float) if known else visits
        uneven = np.ptp(elapsed) > 0 and np.corrcoef(visits, elapsed)[0, 1] < 0.999
        clocks = [visits, *[elapsed] * bool(uneven)]
        return fit_serial_covariance(self._rows, self._fixed, design.codes(design.subject), clocks)

    def notes(self) -> list[str]:
        text = (
            "Subjects drift: their first and last samples differ more than successive ones do. The model "
            "allows for that, with a covariance over time that was estimated from the features together."
        )
        return [Note("drift_modelled", text)] * self.modelled

    def doubts(self, effect: Effect) -> list[str]:
        """A warning, if the test of this effect suffers from a drift that it does not allow for."""
        time = self.design.time
        if time not in effect or self.modelled or self._ratio <= _WORTH_A_WARNING:
            return []
        text = (
            "Subjects drift: their first and last samples differ clearly more than successive ones do. This "
            f"test does not allow for that, so p-values that involve '{time}' tend to be too small, above "
            "all for a trend. phoenics allows for it, with its default settings."
        )
        return [Note("subjects_drift", text)]

    @cached_property
    def _rows(self) -> Floats:
        """Enough of the features, z-scored."""
        features, samples = self.study.intensities.index.sort_values(), self.design.table.index
        step = len(features) // min(_MAX_FEATURES, _MAX_CELLS // len(samples) + 1) + 1
        return z_scores(calibrated_values(self.study, features[::step], samples, None).matrix)

    @cached_property
    def _fixed(self) -> Floats:
        """A bent course, or conditions that move apart, are no drift, even if they are not being tested."""
        design = self.design
        columns = [design.model.full.fixed]
        if design.n_levels(design.time) <= _MAX_VISITS:
            cells = design.table.groupby([design.time, *filter(None, [design.condition])]).ngroup()
            columns.append(indicators(cells.to_numpy()))
        elif design.condition:
            columns.append(design.columns((design.time, design.condition)))
        return orthonormal_basis(np.hstack(columns))

    @cached_property
    def _ratio(self) -> float:
        """The squared difference of first and last samples over that of successive ones; 1 if unclear."""
        design = self.design
        subjects = design.codes(design.subject)
        in_order = np.lexsort((design.codes(design.time), subjects))
        visits = [each for each in np.split(in_order, np.cumsum(np.bincount(subjects))[:-1]) if len(each) > 2]
        if len(visits) < 3 or design.follows(design.time, design.subject):
            return 1
        fixed = self._fixed
        residuals = self._rows - self._rows @ fixed @ fixed.T

        def unlikeness(samples: Ints) -> float:
            """Of successive ones, adjusting for what the fit has absorbed of their differences."""
            left = 2 - np.square(np.diff(fixed[samples], axis=0)).sum(axis=1).mean()
            return np.square(np.diff(residuals[:, samples])).mean() / max(left, 1e-8)

        near, far = np.array([(unlikeness(samples), unlikeness(samples[[0, -1]])) for samples in visits]).T
        margin = special.stdtrit(len(visits) - 1, 0.99) * np.std(far - near, ddof=1) / np.sqrt(len(visits))
        return float(far.mean() / near.mean()) if np.mean(far - near) > max(margin, 1e-8) else 1
