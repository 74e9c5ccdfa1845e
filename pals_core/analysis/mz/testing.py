"""Tests the sets for one list or comparison, with each mode alone beside both, and writes the tables."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pals_core._utils.arrays import Floats
from pals_core._utils.errors import InputError
from pals_core.analysis.mz import notes as mz_notes
from pals_core.analysis.mz.features import Features
from pals_core.analysis.mz.matched import EVERYTHING, Matched
from pals_core.analysis.mz.settings import MzSettings
from pals_core.analysis.tables import member_columns, members_table, ranked_table, untested_table
from pals_core.mapping.ions import Ions
from pals_core.mapping.matcher import matcher_for
from pals_core.mapping.mz import drift, find_matches, in_sets
from pals_core.methods import metapone as set_tests
from pals_core.model.result import ComparisonResult
from pals_core.stats.feature_null import FeaturePermutations
from pals_core.stats.local_fdr import local_fdr
from pals_core.stats.null import Null
from pals_core.stats.tails import benjamini_hochberg

LIST_NAME = "m/z list"
_ONE_WAY = 0.75

Report = Callable[[float], None]


def find(features: Features, ions: Ions, settings: MzSettings, report: Report) -> ComparisonResult:
    """The part's extras are ``matches`` and, for two modes, ``modes``: the results of each alone."""
    library, comparison = ions.library, features.comparison
    name, phrase = (comparison.name, comparison.phrase) if comparison else (LIST_NAME, "in the m/z list")
    modes = features.table["mode"].unique().tolist()
    share = 1 / (1 if len(modes) == 1 else 2)
    matched = match(features, ions, settings)
    null = set_tests.null_for(matched, settings, lambda done: report(done * share))
    columns = _test(matched, settings, null)
    set_ids, strength = matched.membership.present_ids, -matched.p_values
    columns |= {"n_features": matched.membership.n_features[matched.membership.present]}
    columns |= member_columns(library, matched.membership, strength)
    table = ranked_table(name, library, set_ids, columns)

    notes = [*features.notes, mz_notes.how_much_matched(features, matched, settings)]
    notes += drift(matched.matches, settings.ppm)
    extras = {"matches": _match_table(name, features, matched, ions)}
    if len(modes) > 1:
        alone = _each_mode_alone(features, ions, settings, notes, lambda done: report(0.5 + done / 2))
        extras["modes"] = alone
        for mode in modes:
            table[f"p_{mode}"] = table["set_id"].map(
                alone[alone["mode"] == mode].set_index("set_id")["p_value"]
            )
    return ComparisonResult(
        name,
        phrase,
        table=table,
        make_members=partial(
            members_table,
            name,
            library,
            matched.membership,
            matched.features.table,
            strength,
            _by_entry(matched),
        ),
        make_untested=partial(untested_table, name, library, matched.reasons),
        extras=extras,
        notes=(*notes, *mz_notes.on_the_null(features, null, table)),
        warnings=mz_notes.doubts(matched, settings, null),
    )


def match(features: Features, ions: Ions, settings: MzSettings) -> Matched:
    matches = find_matches(features.table, ions.table, settings.ppm)
    in_sets(matches, features.table, ions, settings.ppm)  # the others stay too: they lower the weights
    matched = Matched.of(features, matches, ions.library, settings)
    if not matched.membership.present.size:
        raise InputError(
            f"GSEA cannot test any {ions.library.set_noun} that has a match: {EVERYTHING}. "
            "Give all measured features, or choose a larger library."
        )
    return matched


def _test(matched: Matched, settings: MzSettings, null: Null | FeaturePermutations) -> dict[str, ArrayLike]:
    if not isinstance(null, Null) and (problem := mz_notes.no_contrast(matched, settings)):
        raise InputError(problem)
    test = set_tests.gsea if settings.test == "gsea" else set_tests.hypergeometric
    outcome = test(matched, settings, null)
    corrected = (
        np.where(outcome.p_value < 1, outcome.p_value, np.nan) if settings.published else outcome.p_value
    )
    significant = (matched.p_values <= settings.threshold).astype(float)
    columns: dict[str, ArrayLike] = {
        **outcome._asdict(),
        "q_value": benjamini_hochberg(corrected),
        "lfdr": local_fdr(corrected, from_above=settings.published),
        "weighted_significant": matched.set_weights @ significant,
        "weighted_mapped": matched.set_weights.sum(axis=1),
    }
    if matched.features.signed:
        columns["direction"] = _directions(matched, significant)
    return columns


def _directions(matched: Matched, significant: Floats) -> ArrayLike:
    """A set goes one way if three quarters of its significant weight does, and no way if it has none."""
    statistics = matched.features.table["statistic"].to_numpy()
    up, down = (matched.set_weights @ (significant * (sign * statistics > 0)) for sign in (1, -1))
    enough = _ONE_WAY * (up + down) - 1e-12
    directions = np.select([up >= enough, down >= enough], ["up", "down"], "mixed").astype(object)
    directions[up + down == 0] = np.nan
    return directions


def _each_mode_alone(
    features: Features, ions: Ions, settings: MzSettings, notes: list[str], report: Report
) -> pd.DataFrame:
    kept = ["statistic", "p_value", "q_value", "lfdr", "weighted_significant"]
    tables = []
    for position, mode in enumerate(features.table["mode"].unique()):

        def report_mode(done: float, position: int = position) -> None:
            report((position + done) / 2)

        try:
            matched = match(features.where((features.table["mode"] == mode).to_numpy()), ions, settings)
            columns = _test(matched, settings, set_tests.null_for(matched, settings, report_mode))
        except InputError as error:
            notes.append(f"The {mode} mode could not be tested alone. {error}")
            continue
        sets = {"set_id": matched.membership.present_ids, "mode": mode}
        tables.append(pd.DataFrame(sets | {name: columns[name] for name in kept}))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=["set_id", "mode", *kept])


def _by_entry(matched: Matched) -> dict[str, ArrayLike]:
    """For each set and feature: the weight of all its matches in the set, and the closest of them."""
    membership = matched.membership
    closest = matched.matches.sort_values("ppm_error", key=np.abs, kind="stable")
    closest = closest.drop_duplicates(["row", "member"]).set_index(["row", "member"])
    entries = closest.reindex(pd.MultiIndex.from_arrays([membership.rows, membership.members]))
    starts, errors = np.flatnonzero(membership.first_of_feature), entries["ppm_error"].to_numpy()
    best = np.lexsort((np.abs(errors), np.cumsum(membership.first_of_feature)))[starts]
    return {
        "adduct": entries["adduct"].to_numpy()[best],
        "ppm_error": errors[best],
        "weight": np.add.reduceat(matched.entry_weights, starts),
    }


def _match_table(name: str, features: Features, matched: Matched, ions: Ions) -> pd.DataFrame:
    """One row for each match, and one for each feature that has none."""
    library, matches = ions.library, matched.matches
    compounds = matches["compound"].unique().tolist()
    n_sets = matcher_for(library).n_sets
    found = pd.DataFrame(
        {
            "compound": matches["compound"],
            "name": matches["compound"].map({key: library.names.get(key, key) for key in compounds}),
            "formula": matches["compound"].map({key: library.formulae.get(key, "") for key in compounds}),
            **{column: matches[column] for column in ("adduct", "ion_mz", "ppm_error", "weight")},
            "n_sets": matches["compound"].map({key: n_sets[key] for key in compounds}),
        }
    ).set_axis(matched.features.table.index[matches["row"]])
    table = features.table.rename_axis("feature").reset_index().join(found, on="feature")
    table["n_sets"] = table["n_sets"].fillna(0).astype(int)
    table.insert(0, "comparison", name)
    return table.reset_index(drop=True)
