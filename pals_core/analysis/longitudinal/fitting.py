"""Prepares the values, chooses the sets, and fits a model to each feature and to each set's scores."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Flags, Floats, Ints
from pals_core._utils.progress import Progress
from pals_core._utils.wording import counted
from pals_core.analysis.longitudinal.design import Design
from pals_core.analysis.longitudinal.scoring import Blocks
from pals_core.analysis.longitudinal.settings import Settings
from pals_core.analysis.membership import Membership
from pals_core.analysis.scoring import nothing_to_test, usable_sets
from pals_core.mapping.features import Mapping
from pals_core.model.study import Study
from pals_core.preparation.values import Values, calibrated_values, cells, quickest_like
from pals_core.stats.components import Components
from pals_core.stats.mixed_effects import Effect, Tests

NO_FIT = "its model cannot be fitted, because its scores hardly vary within subjects beyond the fixed effects"


@dataclass(frozen=True, eq=False)
class Fitted:
    """
    Attributes:
        values: The features that the method needs and that vary × the analysed samples.
        membership: The tested sets, by the rows of ``values``, and ``reasons`` why each other one is not.
        components: Those of the tested sets, with scores for the analysed samples.
        by_feature: Each effect's tests of the rows of ``values``,
        by_component: and of the scores, as sets × components. Empty for ORA.
    """

    values: pd.DataFrame
    n_imputed: Ints
    membership: Membership
    reasons: dict[str, str]
    components: Components
    by_feature: dict[Effect, Tests]
    by_component: dict[Effect, Tests]
    notes: tuple[str, ...]


def fit_sets(
    study: Study, mapping: Mapping, design: Design, blocks: Blocks, settings: Settings, report: Progress
) -> Fitted:
    features, samples = study.intensities.index.sort_values(), design.table.index
    mapped = Membership.of(mapping.library, mapping.links, features)
    values, needed, varies = _varying(study, mapped, design, blocks, settings)
    notes = values.notes
    if n_constant := int((needed & ~varies).sum()):
        where = "at every time" if settings.scores == "mfa" else "in all analysed samples"
        notes += (f"Left out {counted(n_constant, 'feature')} constant or missing {where}.",)

    membership, reasons = usable_sets(mapped, varies)
    if not membership.present.size:
        raise nothing_to_test(study.source, reasons)
    membership = replace(membership, rows=np.cumsum(varies)[membership.rows] - 1)
    matrix = values.matrix[varies]
    components = blocks.components(
        matrix, rows_of_sets(membership), settings.components or len(design.effects)
    )

    by_component: dict[Effect, Tests] = {}
    if settings.method != "ora":
        by_component, fits = _test_components(components, design, blocks, settings, report)
        reasons = dict(
            sorted(
                (reasons | dict.fromkeys(np.array(membership.present_ids)[~fits].tolist(), NO_FIT)).items()
            )
        )
        if not fits.any():
            raise nothing_to_test(study.source, reasons)
        membership = membership.where(np.isin(membership.sets, membership.present[fits]))
        components = components.where(fits)
    by_feature = design.model.test(
        matrix,
        likelihood_ratio=settings.published,
        report=lambda done: report(0.6 + 0.4 * done, "Fitting a model to each feature"),
    )
    return Fitted(
        pd.DataFrame(matrix, features[varies], samples, copy=False),
        *(values.n_imputed[varies], membership, reasons),
        components._replace(scores=components.scores[:, :, blocks.places]),
        *(by_feature, by_component, notes),
    )


def count_testable(
    study: Study, mapped: Membership, design: Design, blocks: Blocks, settings: Settings
) -> int:
    """The number of sets that ``fit_sets`` would fit a model to."""
    if settings.scores == "pca":  # under MFA, a filled cell decides whether its own time varies
        settings = replace(settings, imputation=quickest_like(settings.imputation))
    *_, varies = _varying(study, mapped, design, blocks, settings)
    return len(usable_sets(mapped, varies)[0].present)


def _varying(
    study: Study, mapped: Membership, design: Design, blocks: Blocks, settings: Settings
) -> tuple[Values, Flags, Flags]:
    """Every feature's values, which features the method needs, and which of those vary."""
    features, samples = study.intensities.index.sort_values(), design.table.index
    if settings.published:
        values = _as_they_are(study, features, samples)
    else:
        values = calibrated_values(study, features, samples, settings.imputation)
    needed = np.full(len(features), settings.method == "ora")
    needed[mapped.rows] = True
    varies = needed.copy()
    varies[needed] = blocks.arranged(values.matrix[needed]).any(axis=(1, 2))
    return values, needed, varies


def rows_of_sets(membership: Membership) -> list[Ints]:
    """A feature counts once in a set, however many of the set's members it stands for."""
    return membership.where(membership.first_of_feature).rows_by_set()


def _test_components(
    components: Components, design: Design, blocks: Blocks, settings: Settings, report: Progress
) -> tuple[dict[Effect, Tests], Flags]:
    """The tests of the sets that could be fitted, and which those are."""
    exists = components.explained > 0
    scores = components.scores[exists]
    if settings.published and blocks.n_missing:
        design = blocks.with_missing_visits()
    else:
        scores = scores[:, blocks.places]
    tested = design.model.test(
        scores,
        likelihood_ratio=settings.published,
        report=lambda done: report(0.6 * done, "Fitting a model to each set"),
    )

    def by_set(flat: Floats) -> Floats:
        table = np.full(exists.shape, np.nan)
        table[exists] = flat
        return table

    fits = (np.isfinite(by_set(tested[design.effects[0]].p_value)) == exists).all(axis=1)
    return {effect: Tests(*(by_set(each)[fits] for each in tests)) for effect, tests in tested.items()}, fits


def _as_they_are(study: Study, features: pd.Index, samples: pd.Index) -> Values:
    matrix = cells(study, features, samples)
    empty = np.isnan(matrix)
    means = np.nansum(matrix, axis=1) / np.maximum((~empty).sum(axis=1), 1)
    notes = []
    if study.scale == "raw":
        notes.append("As published, the values were not logged, and zero counted as a value.")
    if empty.any():
        notes.append(f"{counted(int(empty.sum()), 'empty cell')} took the mean of their feature.")
    return Values(np.where(empty, means[:, None], matrix), samples, empty.sum(axis=1), tuple(notes))
