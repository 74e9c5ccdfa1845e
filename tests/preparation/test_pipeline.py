"""Every expected value here is worked by hand."""

import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from pals_core.preparation.editing import edited
from tests.studies import CASE, library_of, study_of, toy_study


def small(rows, groups, scale="raw"):
    samples = [f"s{at + 1}" for at in range(len(groups))]
    intensities = pd.DataFrame(rows, [f"p{at + 1}" for at in range(len(rows))], samples, dtype=float)
    return study_of(intensities, pd.DataFrame({"group": list(groups)}, samples), scale=scale)


@pytest.mark.parametrize(
    ("method", "factors"), [("total", [0.5, 1, 5]), ("median", [0.5, 1, 2]), ("pqn", [0.5, 1, 2])]
)
def test_normalisation(method, factors):
    study = small([[10, 20, 40], [20, 40, 80], [30, 60, 480]], "abb")
    np.testing.assert_allclose(pc.prepare(study, normalise=method).intensities, study.intensities / factors)


def test_the_quotient_is_not_fooled_by_which_features_are_missing():
    study = small([[10, 10, 0], [20, 20, np.nan], [400, 400, 800], [900, 900, 1800]], "abb")
    assert pc.prepare(study, normalise="pqn").intensities.loc["p3"].tolist() == [400, 400, 400]


def test_logs_are_shifted_and_z_scores_refused():
    rows = [[1, 2, 4], [2, 3, 5], [3, 4, 9]]
    assert pc.prepare(small(rows, "abb", "log"), normalise="median").intensities.loc["p1"].tolist() == [
        2,
        2,
        2,
    ]
    with pytest.raises(pc.InputError, match="needs raw intensities"):
        pc.prepare(small(rows, "abb", "z"), normalise="median")


def test_blanks():
    study = small([[10, 30, 100, 200], [50, 50, 40, 160], [np.nan, 0, 5, 7]], "xxab")
    assert pc.prepare(study, blanks="x").intensities.index.tolist() == ["p1", "p3"]
    assert len(pc.prepare(study, blanks="x", blank_ratio=2).intensities) == 3
    subtracted = pc.prepare(study, blanks="x", subtract_blanks=True)
    np.testing.assert_array_equal(subtracted.intensities, [[80, 180], [np.nan, 110], [5, 7]])
    assert "1 value fell to zero" in subtracted.history[0]


def test_blanks_can_be_marked_in_another_column():
    intensities = pd.DataFrame([[10, 100, 200], [50, 40, 160]], ["p1", "p2"], ["s1", "s2", "s3"])
    design = pd.DataFrame({"group": [None, "a", "b"], "kind": ["Blank", "x", "x"]}, intensities.columns)
    study = pc.read_study(intensities, design=design)
    assert pc.prepare(study, blanks="kind=Blank").intensities.index.tolist() == ["p1"]
    with pytest.raises(pc.InputError, match="Did you mean 'kind=Blank'"):
        pc.prepare(study, blanks="Blank")


def test_missingness_and_variation_in_qcs():
    study = small([[90, 110, 5, 0, 7, 8], [50, 150, 5, 6, 7, 8], [100, 100, 0, 0, np.nan, 8]], "qqaabb")
    assert pc.prepare(study, max_missing=0.25).intensities.index.tolist() == ["p1", "p2"]
    prepared = pc.prepare(study, qc="q", max_missing=0.5)
    assert prepared.features.index.tolist() == ["p1"]
    assert [sentence[:14] for sentence in prepared.history] == ["Removed 1 of 3", "Removed 1 of 2"]


def test_a_callers_step_runs_on_a_copy_and_reaches_the_record():
    def drop_last(study):
        study.intensities.iloc[0, 0] = 1e5
        return study.intensities[:-1]

    study = toy_study()
    prepared = pc.prepare(study, steps=[drop_last, lambda study: (study.intensities * 2, "Doubled.")])
    assert study.intensities.equals(toy_study().intensities)
    record = pc.analyse(prepared, library_of(), CASE).record
    assert record["preparation"] == ["Applied 'drop_last', which left 5 features and 6 samples.", "Doubled."]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"blanks": "blank"}, "no group 'blank'"),
        ({"subtract_blanks": True}, "which group"),
        ({"max_cv": 0.2}, "which group"),
        ({"max_missing": 20}, "such as 0.2"),
        ({"qc": "case", "max_cv": 1e-6}, "Every feature"),
        ({"blanks": "case", "qc": "control"}, "Every sample"),
        ({"normalise": "sum"}, "Choose from"),
        ({"steps": [lambda study: study.intensities.T]}, "must return a DataFrame"),
    ],
)
def test_a_wrong_setting_is_explained(settings, message):
    with pytest.raises(pc.InputError, match=message):
        pc.prepare(toy_study(), **settings)


def test_samples_can_be_regrouped_and_left_out():
    study = edited(toy_study(), labels={"a1": "QC", "a2": ""}, exclude=["b3"])
    assert study.group_sizes == {"QC": 1, "case": 2, "control": 1}
    assert study.intensities.shape == (6, 5)
    assert study.history == ("Left out 'b3'.",)


def test_edited_groups_are_tidied_like_those_that_were_read():
    study = edited(toy_study(), labels={"a1": "Control ", "a2": ""})
    assert len(study.group_sizes) == 2
    assert "No group, so in no comparison: 1 sample, 'a2'." in study.notes
    assert not any("'a2'" in note for note in edited(study, labels={"a2": "case"}).notes)
