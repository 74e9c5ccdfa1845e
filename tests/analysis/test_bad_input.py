import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from tests.studies import CASE, library_of, study_of, toy_study
from tests.support import toy_tables


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"comparisons": [("Case", "control")]}, "no group 'Case'.*Did you mean 'case'"),
        ({"comparisons": ["case"]}, "no comparison"),
        ({"comparisons": [("case", "case")]}, "two different groups"),
        ({"comparisons": []}, "Nothing to test"),
        ({"method": "plage"}, "Did you mean 'mplage'"),
        ({"preset": "strict"}, "'calibrated' and 'published'"),
        ({"permutations": 0}, "at least 20"),
        ({"permutations": 99.5}, "whole number"),
        ({"seed": -1}, "at least 0"),
        ({"min_replace": 0}, "above 0"),
        ({"imputation": "zero"}, "Choose from"),
        ({"imputation": "knn", "preset": "published"}, "as the original program does"),
        ({"comparisons": [{"case", "control"}]}, "as a pair in a list"),
        ({"comparisons": 3}, "as a pair in a list"),
        ({"corrections": ["p1"]}, "the compound of each feature"),
        ({"background": "library"}, "no use for 'background'"),
        ({"method": "ora", "top": 3, "threshold": 0.1}, "only one"),
        ({"block": "subject"}, "no column 'subject'"),
        ({"outcome": "group"}, "must be numeric, but sample 'a1' has 'control'"),
    ],
)
def test_a_wrong_setting_is_explained(settings, message):
    with pytest.raises(pc.InputError, match=message):
        pc.analyse(toy_study(), library_of(), **{"comparisons": CASE} | settings)


def test_a_group_of_one_is_an_error_only_when_it_is_compared():
    intensities, design = toy_tables()
    design.loc["a1", "group"] = "blank"
    study = study_of(intensities, design)
    for preset in ("calibrated", "published"):
        assert len(pc.analyse(study, library_of(), CASE, preset=preset).table) == 2
    with pytest.raises(pc.InputError, match=r"'blank' .* only one sample \('a1'\)"):
        pc.analyse(study, library_of(), [("case", "blank")])


def test_a_study_without_groups_asks_for_them():
    with pytest.raises(pc.InputError, match=r"no groups.*design table"):
        pc.analyse(pc.read_study(toy_tables()[0]), library_of(), CASE)


def test_group_names_may_hold_a_slash_or_be_numbers():
    intensities, design = toy_tables()
    study = study_of(intensities, design.replace({"case": "-/-", "control": "+/+"}))
    assert pc.analyse(study, library_of(), ["-/-/+/+"]).table.loc[0, "direction"] == "up"
    study = study_of(intensities, pd.DataFrame({"group": [0, 0, 0, 1, 1, 1]}, design.index))
    assert pc.analyse(study, library_of(), [(1, 0)]).comparisons == ["1/0"]
    study = study_of(intensities, pd.DataFrame({"group": ["0.0"] * 3 + ["1.0"] * 3}, design.index))
    assert pc.analyse(study, library_of(), "1/0").table.loc[0, "direction"] == "up"


def test_with_imputation_off_the_missing_cells_are_named():
    intensities, design = toy_tables()
    intensities.loc["p2", "a1"], intensities.loc["p5", "b3"] = 0, np.nan
    with pytest.raises(pc.InputError, match=r"2 missing values.*'p2 in a1' and 'p5 in b3'"):
        pc.analyse(study_of(intensities, design), library_of(), CASE, imputation="none")


def test_a_covariate_with_a_gap_names_the_sample():
    intensities, design = toy_tables()
    design["age"] = [30, np.nan, 41, 35, 52, 47]
    result = pc.analyse(study_of(intensities, design), library_of(), CASE, covariates="age")
    assert any("'age'" in note and "'a2'" in note for note in result.notes)


def test_nothing_to_test_says_why():
    with pytest.raises(pc.InputError, match=r"No set can be tested.*only one of its features"):
        pc.analyse(toy_study(), library_of({"S": ["p1"]}), CASE)


def test_a_setting_without_effect_is_noted():
    assert "min_replace had no effect" in " ".join(
        pc.analyse(toy_study(), library_of(), CASE, min_replace=10).notes
    )
