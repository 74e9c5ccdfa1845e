"""A result follows its inputs, and its parts agree with each other."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import pals_core as pc
from pals_core.analysis.groups import GROUPS
from pals_core.model.library import MemberSet
from pals_core.model.result import run_of
from pals_core.preparation.editing import edited
from pals_core.project.examples.trial import trial_study
from tests.mz.builders import S1_CHANGED, acid_list, acid_study, acids
from tests.studies import CASE, by_set, from_logs, library_of, noise


def planted(sizes=(10, 10)):
    logs, design, sets = noise(sizes=sizes)
    logs.iloc[:10, : sizes[0]] += 2
    return from_logs(logs, design), library_of(sets), logs


def test_edited_sets_give_a_new_result_and_leave_the_old_one():
    study, library, _ = planted()
    before = pc.analyse(study, library, CASE)
    del library.sets["S2"]
    library.sets["S1"] = MemberSet("Shorter", ("p1", "p2"))
    after = by_set(pc.analyse(study, library, CASE))
    assert "S2" not in after.index
    assert after.loc["S1", ["set_name", "n_features"]].tolist() == ["Shorter", 2]
    assert len(before.library.sets) == 12
    assert len(before.library.sets["S1"].members) == 5


def test_editing_a_results_library_changes_no_later_result():
    study, library, _ = planted()
    pc.analyse(study, library, CASE).library.sets.clear()
    assert len(pc.analyse(study, library, CASE, seed=1).table) == len(library.sets) == 12


@pytest.mark.parametrize("imputation", ["adaptive", "half-minimum", "mean", "knn"])
def test_the_sets_counted_beforehand_are_those_tested(imputation):
    study, library, _ = planted()
    study.intensities.iloc[:4, 1:] = np.nan  # seen once: whether these vary depends on the imputation
    counted = GROUPS.plan(library, study=study, comparisons=CASE, imputation=imputation).tests[0].count_sets()
    assert counted == len(pc.analyse(study, library, CASE, imputation=imputation).table)


def test_an_edited_formula_changes_the_mz_matches():
    library, features = acids(), acid_list(S1_CHANGED)

    def matched():
        listed = pc.analyse_mz(library, features, adducts="M+H", permutations=100).mapping["compound"]
        return set(listed), set(pc.annotate_mz(library, acid_study()).annotations["entity_id"])

    assert all("acid5" in each for each in matched())
    library.formulae["acid5"] = "C99H198O2"
    assert not any("acid5" in each for each in matched())


def test_a_study_edited_in_place_gives_a_new_result():
    study, library, _ = planted()
    before = pc.analyse(study, library, CASE)
    study.design["group"] = study.design["group"].map({"case": "control", "control": "case"})
    assert [by_set(each).loc["S1", "direction"] for each in (before, pc.analyse(study, library, CASE))] == [
        "up",
        "down",
    ]
    study.intensities.loc["p1"] = 1.0
    assert by_set(pc.analyse(study, library, CASE)).loc["S1", "n_features"] == 4


def test_libraries_that_differ_only_in_their_terms_are_not_mistaken():
    study, library, _ = planted()
    pc.analyse(study, library, CASE)
    assert pc.analyse(study, replace(library, terms="Academic use"), CASE).library.terms == "Academic use"


def test_ora_shows_the_p_values_that_it_counted():
    study, library, logs = planted(sizes=(4, 16))
    result = pc.analyse(study, library, CASE, "ora", permutations=50, threshold=0.2)
    members = result.members.set_index("feature").loc[logs.index]
    student = stats.ttest_ind(logs.iloc[:, :4], logs.iloc[:, 4:], axis=1).pvalue
    np.testing.assert_allclose(members["p_value"], student, rtol=1e-8)
    counted = members["p_value"].lt(0.2).groupby(members["set_id"]).sum()
    assert by_set(result)["statistic"].tolist() == counted.tolist()


@pytest.mark.parametrize("seed", [0, 1])
def test_combineds_effect_is_the_members_root_mean_square_whichever_test_wins(seed):
    study, library, logs = planted()
    table = by_set(pc.analyse(study, library, CASE, "combined", seed=seed))
    cohens_d = stats.ttest_ind(logs.iloc[:, :10], logs.iloc[:, 10:], axis=1).statistic * np.sqrt(2 / 10)
    expected = np.sqrt(np.mean(cohens_d.reshape(12, 5) ** 2, axis=1))
    assert set(table["stronger_test"]) == {"mplage", "global"}
    np.testing.assert_allclose(table.loc[[f"S{at + 1}" for at in range(12)], "effect"].abs(), expected)


def paragraph(result):
    return run_of(result).description


def test_the_methods_paragraph_counts_what_was_left_and_what_was_compared():
    study, library, _ = planted(sizes=(6, 6, 4))
    study.intensities.iloc[-3:, 2:] = np.nan
    study = pc.prepare(edited(study, exclude=["s000"]), max_missing=0.5)
    text = paragraph(pc.analyse(study, library, CASE))
    assert "held 57" not in text
    assert text.index("Removed 3 of 60 features") < text.index("That left 57 features in 15 samples.")
    assert "between case and control (11 samples)" in text


@pytest.mark.parametrize(
    ("settings", "rule", "background"),
    [
        ({}, "p < 0.05", "the measured compounds"),
        ({"threshold": 0.01, "background": "library"}, "p < 0.01", "all compounds of the library"),
        ({"top": 7, "preset": "published"}, "the 7 strongest", "all compounds of the library"),
    ],
)
def test_the_methods_paragraph_says_what_ora_counted(settings, rule, background):
    study, library, _ = planted()
    text = paragraph(pc.analyse(study, library, CASE, "ora", permutations=50, **settings))
    assert rule in text
    assert background in text


def test_mfa_warns_of_an_interaction_that_it_cannot_test():
    fixed = ["time", "treatment", "time:treatment"]
    result = pc.analyse_longitudinal(trial_study(), pc.load_library("reactome"), fixed, "subject", "mfa")
    assert result.comparisons == ["treatment"]
    assert any("MFA cannot test the interaction" in warning for warning in result.warnings)
