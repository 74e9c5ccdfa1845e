"""From the fitted models to the tables of one effect."""

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pals_core._utils.arrays import Ints
from pals_core.analysis.longitudinal.baseline import OPTIMISTIC, count_changed
from pals_core.analysis.longitudinal.design import Design, name_of
from pals_core.analysis.longitudinal.fitting import Fitted, rows_of_sets
from pals_core.analysis.longitudinal.settings import Settings
from pals_core.analysis.tables import (
    effect_columns,
    member_columns,
    members_table,
    ranked_table,
    shared_names,
    untested_table,
)
from pals_core.mapping.features import Mapping
from pals_core.model.result import ComparisonResult
from pals_core.model.study import Study
from pals_core.stats.mixed_effects import Effect, simes


def write_part(
    effect: Effect, fitted: Fitted, study: Study, mapping: Mapping, design: Design, settings: Settings
) -> ComparisonResult:
    name, library, membership = name_of(effect), mapping.library, fitted.membership
    sets, own = rows_of_sets(membership), fitted.by_feature[effect]
    unlogged = study.scale == "raw" and settings.published
    features = pd.DataFrame(
        {
            "log2_fold_change": own.slope if study.scale == "raw" and not unlogged else np.nan,
            "effect": own.size,
            "p_value": own.p_value,
            "n_imputed": fitted.n_imputed,
        },
        index=fitted.values.index,
    )
    sizes, notes, extras = np.nan_to_num(own.size), fitted.notes, {}
    if settings.method == "ora":
        shown = np.zeros(len(sets), dtype=np.intp)
        verdict, features["q_value"], note = count_changed(own.p_value, fitted, mapping, settings)
        notes += (note,)
    else:
        shown = np.nanargmin(fitted.by_component[effect].p_value, axis=1)
        verdict = _verdict(effect, fitted, shown)
        extras["components"] = _components(effect, fitted, design)
    shared = shared_names(mapping.shared_names, features.index)
    columns = {
        "n_features": [len(rows) for rows in sets],
        **effect_columns(sets, sizes, directed=design.model.columns[effect].shape[1] == 1),
        **member_columns(library, membership, np.abs(sizes), shared),
        **verdict,
    }
    components = fitted.components
    loadings = np.concatenate(
        [each[at].mean(axis=0) for each, at in zip(components.loadings, shown, strict=True)]
    )
    scores = pd.DataFrame(
        components.scores[range(len(sets)), shown], membership.present_ids, design.table.index
    )
    return ComparisonResult(
        name,
        _phrase(effect, design),
        table=ranked_table(name, library, membership.present_ids, columns),
        make_members=partial(
            members_table, name, library, membership, features, np.abs(sizes), {"loading": loadings}, shared
        ),
        make_untested=partial(untested_table, name, library, fitted.reasons),
        scores=scores.reindex(columns=study.intensities.columns),
        values=fitted.values,
        labels=_labels(effect, design),
        visits=design.visits(effect),
        extras=extras,
        notes=notes,
        warnings=(OPTIMISTIC,) if settings.method == "ora" else (),
        unlogged=unlogged,
    )


def _verdict(effect: Effect, fitted: Fitted, strongest: Ints) -> dict[str, ArrayLike]:
    tests, explained = fitted.by_component[effect], fitted.components.explained
    chosen = np.arange(len(strongest)), strongest
    return {
        "statistic": tests.statistic[chosen],
        "p_value": simes(tests.p_value),
        "component": strongest + 1,
        "variance_explained": explained[chosen],
        "n_components": (explained > 0).sum(axis=1),
    }


def _components(effect: Effect, fitted: Fitted, design: Design) -> pd.DataFrame:
    tests, explained = fitted.by_component[effect], fitted.components.explained
    exists = np.nonzero(explained)
    return pd.DataFrame(
        {
            "set_id": pd.Index(fitted.membership.present_ids).take(exists[0]),
            "component": exists[1] + 1,
            "variance_explained": explained[exists],
            "statistic": tests.statistic[exists],
            "df": design.model.df_effect(effect),
            "df_denominator": tests.denominator[exists],
            "p_value": tests.p_value[exists],
            "random_share": tests.random_share[exists],
        }
    )


def _phrase(effect: Effect, design: Design) -> str:
    name, *others = effect
    if others:
        return f"differently with {name} depending on {' and '.join(others)}"
    if not design.is_numeric(name) and len(levels := design.levels(name)) == 2:
        return f"between {levels[1]} and {levels[0]}"
    return f"with {name}"


def _labels(effect: Effect, design: Design) -> pd.Series:
    table = design.table.sort_values(list(effect), kind="stable")
    if len(effect) == 1 and design.is_numeric(effect[0]):
        return table[effect[0]]
    first, *others = (table[name].astype("str") for name in effect)
    return first.str.cat(others, sep=", ") if others else first
