"""One effect of a longitudinal design as a comparison, for the methods that permute samples."""

import numpy as np

from pals_core._utils.arrays import Floats
from pals_core._utils.errors import bad_design
from pals_core.analysis.comparisons import Comparison
from pals_core.analysis.design_matrix import direction_phrase, effect_labels, effect_phrase
from pals_core.analysis.longitudinal.design import Design, name_of
from pals_core.stats.mixed_effects import Effect
from pals_core.stats.model import Model, indicators, mean_only, orthonormal_basis


def as_comparison(design: Design, effect: Effect) -> Comparison:
    """An effect that changes within subjects is permuted within them. Any other is tested on their means."""
    units = [name for name in design.random if _is_constant(design, effect, name)]
    if units:
        model, averaging = _between(design, effect, min(units, key=design.n_levels))
    else:
        model, averaging = _within(design, effect), None
    name = name_of(effect)
    if model.df_residual < 1:
        raise bad_design(f"There are too few subjects to test '{name}' by permutation. Use 'phoenics'.")
    labels = effect_labels(design.table, effect).sort_index()
    return Comparison(
        name,
        effect_phrase(design.table, effect),
        labels,
        (),
        model,
        (),
        averaging,
        design.visits(effect),
        direction_phrase(design.table, effect),
    )


def _within(design: Design, effect: Effect) -> Model:
    columns, others = design.model.columns, design.model.others(effect)
    adjusted = [indicators(design.codes(name)) for name in design.random] + [columns[each] for each in others]
    has_empty_cells = design.model.df_effect(effect) < columns[effect].shape[1]
    tested = design.model.beyond(effect, others) if has_empty_cells else columns[effect]
    return Model(tested, orthonormal_basis(np.hstack(adjusted)), design.codes(design.subject))


def _between(design: Design, effect: Effect, unit: str) -> tuple[Model, Floats]:
    """The model of the units (subjects, or their cages), and samples × units weights that average them."""
    columns, others = design.model.columns, design.model.others(effect)
    members = indicators(design.codes(unit))
    means = members / members.sum(axis=0)
    averaging = means
    if within := [columns[each] for each in others if not _is_constant(design, each, unit)]:
        # A missed visit must not shift a subject's mean: take out time, as estimated within subjects.
        unit_means = means.T @ np.hstack(within)
        coefficients = np.linalg.pinv(np.hstack(within) - members @ unit_means)
        averaging = means - ((unit_means - unit_means.mean(axis=0)) @ coefficients).T

    first_samples = members.argmax(axis=0)
    sites = [name for name in design.random if name != unit and design.follows(name, unit)]
    adjusted = [columns[each] for each in others if _is_constant(design, each, unit)]
    adjusted += [indicators(design.codes(name)) for name in sites]
    nuisance = np.hstack([mean_only(len(first_samples)), *(each[first_samples] for each in adjusted)])
    blocks = design.codes(max(sites, key=design.n_levels)) if sites else np.zeros(len(members), dtype=np.intp)
    return Model(
        columns[effect][first_samples], orthonormal_basis(nuisance), blocks[first_samples]
    ), averaging


def _is_constant(design: Design, effect: Effect, unit: str) -> bool:
    return all(design.follows(name, unit) for name in effect)
