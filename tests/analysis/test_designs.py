"""Pairs, covariates, several groups and outcomes, against SciPy and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import pals_core as pc
from tests.studies import CASE, by_set, first_singular_vector, from_logs, library_of, noise, study_of


def fitted(formula, values, design):
    return smf.ols(f"y ~ {formula}", design.assign(y=values, case=(design["group"] == "case") * 1.0)).fit()


def p_alone(values, design, **settings):
    """A feature's p-value where there is no other to moderate its variance, which is the textbook's."""
    study, library = from_logs(values.to_frame().T, design), library_of({"S": [values.name]})
    return pc.analyse(study, library, CASE, min_size=1, permutations=20, **settings).members["p_value"].item()


def test_two_groups_give_welchs_t_on_the_first_singular_vector():
    logs, design, sets = noise(sizes=(7, 12))
    result = pc.analyse(from_logs(logs, design), library_of(sets), CASE)
    level = first_singular_vector(logs.loc[sets["S2"]].to_numpy())
    case, control, row = level[:7], level[7:], by_set(result).loc["S2"]
    np.testing.assert_allclose(result.scores.loc[("case/control", "S2")], level, atol=1e-9)
    assert row["statistic"] == pytest.approx(stats.ttest_ind(case, control, equal_var=False).statistic)
    assert row["effect"] == pytest.approx(stats.ttest_ind(case, control).statistic * np.sqrt(1 / 7 + 1 / 12))
    member, values = result.members.set_index("feature").loc["p7"], logs.loc["p7"]
    assert p_alone(values, design) == pytest.approx(stats.ttest_ind(values[:7], values[7:]).pvalue)
    assert member["log2_fold_change"] == pytest.approx(values[:7].mean() - values[7:].mean())


def test_the_p_value_is_that_of_an_exact_permutation_test():
    logs, design, sets = noise(sizes=(5, 6))
    table = by_set(pc.analyse(from_logs(logs, design), library_of(sets), CASE, permutations=20_000))
    for set_id in ("S1", "S2", "S3"):
        level = first_singular_vector(logs.loc[sets[set_id]].to_numpy())
        exact = stats.permutation_test(
            (level[:5], level[5:]),
            lambda a, b, axis: np.abs(stats.ttest_ind(a, b, equal_var=False, axis=axis).statistic),
            alternative="greater",
        )
        assert table.loc[set_id, "p_value"] == pytest.approx(exact.pvalue, abs=0.012)


def test_rotation_gives_the_t_distribution():
    logs, design, sets = noise(sizes=(3, 3))
    table = by_set(pc.analyse(from_logs(logs, design), library_of(sets), CASE, permutations=20_000))
    np.testing.assert_allclose(table["p_value"], 2 * stats.t.sf(table["statistic"].abs(), 4), atol=0.012)


def test_pairs_give_the_paired_t_test():
    logs, design, sets = noise()
    logs += 5 * np.tile(np.random.default_rng(1).normal(size=(60, 10)), 2)
    logs.iloc[:5, :10] += 2
    design["subject"] = [*"abcdefghij"] * 2
    study, library = from_logs(logs, design), library_of(sets)
    result = pc.analyse(study, library, CASE, block="subject")
    level = result.scores.loc[("case/control", "S1")].to_numpy()
    assert by_set(result).loc["S1", "statistic"] == pytest.approx(
        stats.ttest_rel(level[:10], level[10:]).statistic
    )
    paired = stats.ttest_rel(logs.iloc[0, :10], logs.iloc[0, 10:])
    assert p_alone(logs.iloc[0], design, block="subject") == pytest.approx(paired.pvalue)
    for method in ("mplage", "global", "combined"):
        assert by_set(pc.analyse(study, library, CASE, method, block="subject")).loc["S1", "p_fwer"] < 0.05
        assert by_set(pc.analyse(study, library, CASE, method)).loc["S1", "p_fwer"] > 0.05


def test_a_paired_fold_change_is_the_geometric_mean_of_the_ratios():
    intensities = pd.DataFrame(
        [[1e3, 5e3, 1e3, 5e5], [7e3, 2e3, 3e3, 4e3]], ["p1", "p2"], ["a1", "a2", "b1", "b2"]
    )
    design = pd.DataFrame(
        {"group": ["control"] * 2 + ["case"] * 2, "subject": [*"xyxy"]}, intensities.columns
    )
    result = pc.analyse(study_of(intensities, design), library_of({"S": ["p1", "p2"]}), CASE, block="subject")
    assert 2 ** result.members.set_index("feature").loc["p1", "log2_fold_change"] == pytest.approx(10)
    assert "geometric means" in " ".join(result.notes)


@pytest.mark.parametrize("method", ["mplage", "global", "combined"])
def test_a_covariate_takes_away_the_change_that_it_causes(method):
    logs, design, sets = noise(sizes=(20, 20))
    design["age"] = np.random.default_rng(2).normal(np.repeat([60, 45], 20), 8).round()
    design["batch"] = np.resize([1, 2, 3], 40)
    logs.iloc[:5] += 0.3 * (design["age"] - 50)
    study, library = from_logs(logs, design), library_of(sets)
    assert by_set(pc.analyse(study, library, CASE, method)).loc["S1", "p_fwer"] < 0.01
    result = pc.analyse(study, library, CASE, method, covariates=["age"], categorical=["batch"])
    assert by_set(result).loc["S1", "p_fwer"] > 0.05
    peer, member = (
        fitted("case + age + C(batch)", logs.loc["p1"], design),
        result.members.set_index("feature").loc["p1"],
    )
    adjusted = p_alone(logs.loc["p1"], design, covariates=["age"], categorical=["batch"])
    assert adjusted == pytest.approx(peer.pvalues["case"])
    assert member["log2_fold_change"] == pytest.approx(peer.params["case"])
    assert any("'age' as a number" in note for note in result.notes)


def test_three_groups_give_the_root_of_anovas_f():
    logs, design, sets = noise(sizes=(5, 6, 7))
    table = by_set(pc.analyse(from_logs(logs, design), library_of(sets), [("case", "third", "control")]))
    level = first_singular_vector(logs.loc[sets["S1"]].to_numpy())
    assert table.loc["S1", "statistic"] ** 2 == pytest.approx(
        stats.f_oneway(*np.split(level, [5, 11])).statistic
    )
    assert table["direction"].isna().all()


def test_an_outcome_gives_the_regressions_t_and_leaves_out_samples_without_one():
    logs, design, sets = noise()
    design["dose"] = [*np.arange(19.0) ** 2, np.nan]
    result = pc.analyse(from_logs(logs, design), library_of(sets), outcome="dose")
    peer = stats.linregress(
        design["dose"][:19], first_singular_vector(logs.loc[sets["S1"]].to_numpy()[:, :19])
    )
    assert by_set(result).loc["S1", "statistic"] == pytest.approx(peer.slope / peer.stderr)
    assert any("Left out 1 sample with no 'dose': 's019'" in note for note in result.notes)
    assert "with dose" in result.summary()


def test_the_global_statistic_is_the_mean_squared_correlation():
    logs, design, sets = noise(sizes=(7, 12))
    table = by_set(pc.analyse(from_logs(logs, design), library_of(sets), CASE, "global"))
    squares = [
        stats.pearsonr(logs.loc[feature], design["group"] == "case").statistic ** 2 for feature in sets["S3"]
    ]
    assert table.loc["S3", "statistic"] == pytest.approx(np.mean(squares))


def test_combined_finds_a_change_off_the_sets_main_axis():
    logs, design, sets = noise(sizes=(15, 15))
    logs.iloc[:4] += 4 * np.random.default_rng(5).normal(size=30)
    logs.iloc[4, :15] += 20
    study, library = from_logs(logs, design), library_of(sets)
    assert by_set(pc.analyse(study, library, CASE, "mplage")).loc["S1", "p_fwer"] > 0.2
    row = by_set(pc.analyse(study, library, CASE, "combined")).loc["S1"]
    assert row["p_fwer"] < 0.05
    assert row["stronger_test"] == "global"


@pytest.mark.parametrize("role", ["block", "covariates", "categorical"])
def test_a_confounded_design_is_refused_by_column(role):
    logs, design, sets = noise()
    design["plate"] = np.repeat([*"abcd"], 5)
    with pytest.raises(pc.InputError, match=r"confounded.*'group' follows from 'plate'"):
        pc.analyse(from_logs(logs, design), library_of(sets), CASE, **{role: "plate"})


def test_columns_that_confound_only_together_are_both_named():
    logs, design, sets = noise()
    design["start"] = np.arange(20) % 7
    design["end"] = design["start"] + np.repeat([3, 1], 10)
    with pytest.raises(pc.InputError, match="'end' and 'start'"):
        pc.analyse(from_logs(logs, design), library_of(sets), CASE, covariates=["start", "end"])
