"""What the default preset promises, for every method."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import pals_core as pc
from tests.studies import CASE, METHODS, by_set, from_logs, library_of, noise, study_of, toy_study
from tests.support import TOY_SETS, toy_tables

P_COLUMNS = ["p_value", "q_value", "p_fwer"]
every_method = pytest.mark.parametrize("method", METHODS)
both_presets = pytest.mark.parametrize("preset", ["calibrated", "published"])


@every_method
@both_presets
def test_the_order_of_rows_and_columns_changes_no_number(hat, method, preset):
    def mixed(table, seed):
        return table.sample(frac=1, random_state=seed)

    other = pc.read_study(
        mixed(mixed(hat.intensities, 1).T, 2).T, mixed(hat.annotations, 3), mixed(hat.design, 4)
    )
    first, second = (
        pc.analyse(study, pc.load_library("kegg"), [("Stage_2", "Control")], method, preset, permutations=100)
        for study in (hat, other)
    )
    assert_frame_equal(first.table, second.table, check_exact=True)
    assert_frame_equal(first.members, second.members, check_exact=True)
    assert_frame_equal(first.scores, second.scores, check_exact=True, check_like=True)
    assert first.table[P_COLUMNS].gt(0).all(axis=None)
    assert first.table[P_COLUMNS].le(1).all(axis=None)


def test_a_larger_t_never_has_a_larger_family_wise_p(hat):
    table = pc.analyse(hat, pc.load_library("kegg"), [("Stage_2", "Stage_1")]).table
    by_t = table.sort_values("statistic", key=lambda t: -t.abs().round(9), kind="stable")
    assert by_t["p_fwer"].is_monotonic_increasing
    assert table["p_fwer"].is_monotonic_increasing
    assert (table["p_fwer"] >= table["p_value"]).all()


@every_method
def test_direction_follows_the_named_case_and_not_the_column_order(method):
    intensities, design = toy_tables()
    for columns in (intensities.columns, intensities.columns[::-1]):
        result = pc.analyse(study_of(intensities[columns], design), library_of(), CASE, method)
        assert by_set(result).loc["S1", "direction"] == "up"


@every_method
@pytest.mark.parametrize("sizes", [(10, 10), (6, 9), (3, 3)])
def test_swapping_case_and_control_only_turns_the_effect(method, sizes):
    logs, design, sets = noise(sizes=sizes)
    table = pc.analyse(
        from_logs(logs, design), library_of(sets), ["case/control", "control/case"], method
    ).table
    forth, back = (half.set_index("set_id").sort_index() for _, half in table.groupby("comparison"))
    np.testing.assert_allclose(forth["effect"], -back["effect"], rtol=1e-7)
    np.testing.assert_allclose(forth[P_COLUMNS], back[P_COLUMNS], rtol=1e-4)


def test_members_that_disagree_make_the_direction_mixed():
    intensities, design = toy_tables()
    intensities.iloc[0, 3:] /= 16
    sets = {"S1": ["p1", "p2"], "S2": ["p2", "p3"]}
    assert by_set(pc.analyse(study_of(intensities, design), library_of(sets), CASE))[
        "direction"
    ].tolist() == ["mixed", "up"]


def test_other_samples_are_projected_and_shape_nothing():
    logs, design, sets = noise(sizes=(6, 6, 5))
    logs.iloc[:, 12:] *= 9
    logs.iloc[:, -1] = logs.iloc[:, 0]
    whole = pc.analyse(from_logs(logs, design), library_of(sets), CASE)
    alone = pc.analyse(from_logs(logs.iloc[:, :12], design[:12]), library_of(sets), CASE)
    assert_frame_equal(whole.table, alone.table, check_exact=True)
    np.testing.assert_allclose(whole.scores.iloc[:, -1], whole.scores.iloc[:, 0], atol=1e-9)


def test_a_comparison_does_not_depend_on_the_others_in_the_run():
    logs, design, sets = noise(sizes=(6, 6, 5))
    study, library = from_logs(logs, design), library_of(sets)
    both = pc.analyse(study, library, ["third/control", "case/control"]).table
    alone = pc.analyse(replace(study, source="uncached"), library, CASE).table
    assert_frame_equal(both[12:].reset_index(drop=True), alone, check_exact=True)


def test_a_feature_counts_once_in_a_set():
    intensities, design = toy_tables()
    annotations = pd.DataFrame({"row_id": ["p1", "p1", "p2"], "entity_id": ["x", "y", "z"]})
    study, library = (
        study_of(intensities, design, annotations=annotations),
        library_of({"S": ["x", "y", "z", "w"]}),
    )
    row = pc.analyse(study, library, CASE).table.iloc[0]
    assert row[["n_features", "n_compounds", "set_size", "coverage"]].tolist() == [2, 3, 4, 0.75]
    assert pc.analyse(study, library, CASE, preset="published").table.loc[0, "n_features"] == 3


@every_method
@both_presets
def test_a_set_without_variance_is_untested_and_harms_no_other(method, preset):
    intensities, design = toy_tables(5)
    intensities.loc[["p4", "p5"]] = 1e5 / 3
    intensities.loc["p6"] = np.nan
    intensities.loc["p7"] = intensities.loc["p1"].to_numpy()[[0, 5, 1, 6, 2, 7, 3, 8, 4, 9]]
    result = pc.analyse(study_of(intensities, design), library_of(), CASE, method, preset)
    assert result.untested["set_id"].tolist() == ["S2"]
    assert "constant" in result.untested.loc[0, "reason"]
    assert result.table[P_COLUMNS].notna().all(axis=None)
    if method not in ("ora", "gsea"):
        assert result.table.loc[0, "p_fwer"] < 0.05


def test_every_set_is_tested_or_has_a_reason():
    result = pc.analyse(toy_study(), library_of(TOY_SETS | {"S3": ["p1"], "S4": ["q1", "q2"]}), CASE)
    reasons = result.untested.set_index("set_id")["reason"]
    assert sorted([*result.table["set_id"], *reasons.index]) == ["S1", "S2", "S3", "S4"]
    assert "only one" in reasons["S3"]
    assert "none of its members" in reasons["S4"]


@every_method
@pytest.mark.parametrize("per_group", [2, 3, 10])
def test_perfect_separation_gives_no_zero_and_no_infinity(method, per_group):
    intensities, design = toy_tables(per_group)
    intensities.iloc[:3] = np.repeat([1e5, 4e5], per_group)
    table = pc.analyse(study_of(intensities, design), library_of(), CASE, method, permutations=100).table
    assert np.isfinite(np.log(table[P_COLUMNS])).all(axis=None)
    assert np.isfinite(table[["statistic", "effect"]]).all(axis=None)
    if method == "gsea":
        assert table["p_value"].min() >= 1 / 101


@every_method
def test_another_seed_moves_p_values_only_by_sampling_error(method):
    logs, design, sets = noise()
    first, second = (
        by_set(pc.analyse(from_logs(logs, design), library_of(sets), CASE, method, seed=seed))
        for seed in (4, 10)
    )
    assert not first["p_fwer"].equals(second["p_fwer"])
    np.testing.assert_allclose(first[["p_value", "p_fwer"]], second[["p_value", "p_fwer"]], atol=0.1)


def test_a_run_neither_uses_nor_moves_the_global_generator():
    study = toy_study(6)
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    first = pc.analyse(replace(study, source="first"), library_of(), CASE).table
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002
    pc.analyse(toy_study(4), library_of(), CASE, "gsea", seed=7)
    assert_frame_equal(
        first, pc.analyse(replace(study, source="second"), library_of(), CASE).table, check_exact=True
    )


@pytest.mark.parametrize("method", ["mplage", "global", "combined"])
def test_q_values_find_one_strong_set_among_thousands(method):
    logs, design, sets = noise(10_000, (15, 15))
    logs.iloc[:5, :15] += 3
    result = pc.analyse(from_logs(logs, design), library_of(sets), CASE, method, permutations=200)
    assert result.table.loc[result.table["q_value"] <= 0.05, "set_id"].tolist() == ["S1"]
    assert result.record["sets_tested"] == {"case/control": 2000}
    assert "of 2,000 sets" in result.summary()


def test_small_groups_are_rotated_and_the_result_says_so():
    result = pc.analyse(toy_study(), library_of(), CASE)
    assert result.table.loc[0, "p_fwer"] < 0.01
    assert any("only 10 ways" in note and "normally distributed" in note for note in result.notes)


def test_unequal_spread_is_warned_of_where_samples_are_permuted():
    logs, design, sets = noise(sizes=(6, 14))
    assert pc.analyse(from_logs(logs, design), library_of(sets), CASE).warnings == ()
    logs.iloc[:, :6] *= 1.4
    (warning,) = pc.analyse(
        from_logs(logs, design), library_of(sets), CASE, "global", null="permutation"
    ).warnings
    assert "as much within 'case'" in warning
    logs.iloc[:, 6:] *= 3  # a wide large group only makes the test cautious
    assert pc.analyse(from_logs(logs, design), library_of(sets), CASE).warnings == ()
