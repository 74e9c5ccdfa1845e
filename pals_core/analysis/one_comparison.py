"""Runs one comparison: prepare the values, choose the sets, call the method, write the tables."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pals_core.analysis.comparisons import Comparison
from pals_core.analysis.counting import count_compounds, formula_or_id
from pals_core.analysis.diagnostics import doubts, how_the_null_was_drawn
from pals_core.analysis.membership import Membership
from pals_core.analysis.scoring import Scoring, choose_sets, score_sets
from pals_core.analysis.settings import Settings
from pals_core.analysis.tables import (
    effect_columns,
    member_columns,
    members_table,
    ranked_table,
    shared_names,
    untested_table,
)
from pals_core.mapping.features import Mapping
from pals_core.methods import METHODS
from pals_core.methods.base import SampleData, SetTestResult
from pals_core.model.result import ComparisonResult
from pals_core.model.study import Study
from pals_core.preparation.values import Values, calibrated_values, published_values, quickest_like
from pals_core.stats.draws import parametric_test
from pals_core.stats.effects import slope, standardised_effect
from pals_core.stats.null import Null


def run_comparison(
    study: Study,
    mapping: Mapping,
    comparison: Comparison,
    mapped: Membership,
    settings: Settings,
    report: Callable[[float], None],
) -> ComparisonResult:
    library, model, name = mapping.library, comparison.model, comparison.name
    features, samples = study.intensities.index.sort_values(), comparison.labels.index
    values = _values(study, features, samples, settings)
    scoring = score_sets(study, mapped, features, values, comparison, settings)
    membership = scoring.membership

    null = Null(model, settings.permutations, settings.seed, settings.published, report)
    data = SampleData(scoring.rows, scoring.sets, scoring.levels, null, scoring.published_signs)
    notes = [*comparison.notes, *values.notes, *scoring.notes, *how_the_null_was_drawn(comparison, null)]
    if "background" in METHODS[settings.method].settings:
        counting, note = count_compounds(mapping, features, scoring.kept, membership.present_ids, settings)
        data = replace(data, counting=counting)
        notes.append(note)
    tested: SetTestResult = import_module(f"pals_core.methods.{METHODS[settings.method].module}").test(data)

    feature_p = parametric_test(scoring.rows, model)[1] if tested.feature_p is None else tested.feature_p
    per_feature = pd.DataFrame(
        {
            "log2_fold_change": slope(scoring.rows, model)
            * (scoring.lengths if study.scale == "raw" else np.nan),
            "effect": standardised_effect(scoring.rows, model),
            "p_value": np.where(scoring.lengths > 0, feature_p, np.nan),
            "n_imputed": values.n_imputed[scoring.kept],
        },
        index=features[scoring.kept],
    )
    effects = per_feature["effect"].to_numpy()
    shared = shared_names(mapping.shared_names, per_feature.index)
    columns = {
        "statistic": tested.statistic,
        "p_value": tested.p_value,
        "p_fwer": tested.p_fwer,
        "n_features": [len(rows) for rows in scoring.sets],
        **effect_columns(scoring.sets, effects, directed=model.n_tested == 1, own=tested.effect),
        **member_columns(library, membership, np.abs(effects), shared),
        **(_formula_counts(mapping, membership) if settings.published else {}),
        **tested.columns,
    }
    by_entry: dict[str, ArrayLike] = {"loading": scoring.loadings}
    if tested.leading is not None:
        columns["leading_edge"], by_entry["leading_edge"] = _leading_edges(scoring, tested.leading)
    imputed_share = per_feature["n_imputed"].mean() / len(samples)
    extras = {}
    if tested.ranking is not None:
        extras["ranking"] = pd.DataFrame({"feature": per_feature.index, "signal": tested.ranking})
    return ComparisonResult(
        name,
        comparison.phrase,
        table=ranked_table(name, library, membership.present_ids, columns),
        make_members=partial(
            members_table, name, library, membership, per_feature, np.abs(effects), by_entry, shared
        ),
        make_untested=partial(untested_table, name, library, scoring.reasons),
        scores=scoring.scores,
        values=pd.DataFrame(scoring.values, per_feature.index, values.samples, copy=False),
        labels=_control_first(comparison),
        extras=extras,
        notes=tuple(f"{name}: {note}" for note in notes),
        warnings=(*values.warnings, *tested.warnings, *doubts(comparison, data, settings, imputed_share)),
    )


def count_testable(study: Study, comparison: Comparison, mapped: Membership, settings: Settings) -> int:
    """The number of sets that ``run_comparison`` would test."""
    settings = replace(settings, imputation=quickest_like(settings.imputation))
    features = study.intensities.index.sort_values()
    values = _values(study, features, comparison.labels.index, settings)
    return len(choose_sets(mapped, values, comparison, settings).membership.present)


def _values(study: Study, features: pd.Index, samples: pd.Index, settings: Settings) -> Values:
    if settings.published:
        return published_values(study, features, samples, settings.min_replace)
    return calibrated_values(study, features, samples, settings.imputation)


def _formula_counts(mapping: Mapping, membership: Membership) -> dict[str, ArrayLike]:
    """Coverage as PALS reports it: a set's formulae, and those of them found in any annotation."""
    library = mapping.library
    found = {formula_or_id(library, compound) for compound in membership.compounds}
    formulae = [
        {formula_or_id(library, compound) for compound in library.sets[set_id].members}
        for set_id in membership.present_ids
    ]
    return {
        "n_compounds": [len(each & found) for each in formulae],
        "set_size": [len(each) for each in formulae],
    }


def _leading_edges(scoring: Scoring, leading: list[np.ndarray]) -> tuple[ArrayLike, ArrayLike]:
    """Each set's leading members as text, and for each set and feature whether it leads."""
    membership, texts, flags = scoring.membership, [], []
    for (start, end), edge in zip(membership.spans(), leading, strict=True):
        rows, members = membership.rows[start:end], membership.members[start:end]
        codes = dict.fromkeys(code for row in edge for code in members[rows == row])
        texts.append(";".join(membership.compounds[code] for code in codes))
        flags.append(np.isin(np.unique(rows), edge))
    return np.array(texts, dtype=object), np.concatenate(flags)


def _control_first(comparison: Comparison) -> pd.Series:
    if not comparison.groups:
        return comparison.labels.sort_values(kind="stable")
    order = [comparison.groups[-1], *comparison.groups[:-1]]
    return comparison.labels.take(
        np.argsort([order.index(label) for label in comparison.labels.tolist()], stable=True)
    )
