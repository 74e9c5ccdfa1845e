"""Correction by the QCs, on simulated drift and on cases worked by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from benchmarks.drift import drifting, judged
from pals_core.plot.samples import principal_components, unusual_samples
from tests.studies import study_of

CORRECT = {"qc": "QC", "drift": "order", "batch": "batch", "max_cv": 4}


def run_of(rows, groups, **columns):
    """One letter for each sample: Q is a QC, and B a blank."""
    samples = [f"s{at + 1}" for at in range(len(groups))]
    design = {"group": [{"Q": "QC", "B": "blank"}.get(each, each) for each in groups]}
    design |= {"order": range(len(groups)), "batch": "one"} | columns
    table = pd.DataFrame(rows, [f"p{at + 1}" for at in range(len(rows))], samples, dtype=float)
    return study_of(table, pd.DataFrame(design, samples).astype("str"), scale="raw")


@pytest.mark.parametrize("design", [{}, {"every": 10}, {"missing": 0.2}, {"spoilt": 0.05}])
def test_held_out_qcs_end_near_their_noise_and_differences_keep_their_size(design):
    study = drifting(100, **design)
    spread, fold_change = judged(pc.prepare(study, **CORRECT))
    assert judged(study)[0] > 2.5
    assert spread < 1.3
    assert fold_change == pytest.approx(2, abs=0.04)


def test_the_filter_follows_the_correction_and_is_not_flattered():
    study = drifting(100)
    assert len(pc.prepare(study, qc="QC", max_cv=0.2).intensities) < 30
    corrected = pc.prepare(study, **CORRECT | {"max_cv": 0.2})
    assert len(corrected.intensities) == 100
    assert corrected.history[0].fields["after"] > 0.1  # the noise


def test_the_order_of_the_samples_changes_nothing():
    study = drifting(10)
    turned = replace(study, intensities=study.intensities.iloc[::-1, ::-1], design=study.design.iloc[::-1])
    first, second = (pc.prepare(each, **CORRECT).intensities for each in (study, turned))
    pd.testing.assert_frame_equal(first, second, check_like=True)


def test_beyond_the_qcs_the_correction_stays_level():
    study = run_of([2.0 ** np.arange(9), [0, 5, 0, 5, np.nan, 5, 7, 5, 9]], "aQaQbQbQb")
    corrected = pc.prepare(study, qc="QC", drift="order")
    np.testing.assert_allclose(corrected.intensities.iloc[0], [8, *[16] * 7, 32], rtol=1e-4)
    np.testing.assert_allclose(corrected.intensities.iloc[1], study.intensities.iloc[1])
    assert "2 samples ran before" in corrected.history[1]


def test_batches_with_few_qcs_are_only_aligned():
    rows = [[10, 30, 10, 40, 80, 40], [5, 6, 5, np.nan, 9, 0]]
    study = run_of(rows, "QaQQbQ", batch=list("xxxyyy"))
    for settings in (CORRECT | {"drift": None}, CORRECT):
        corrected = pc.prepare(study, **settings)
        np.testing.assert_allclose(corrected.intensities, [[20, 60, 20, 20, 40, 20], rows[1]])
        assert "For 1 feature in no QC of a batch" in corrected.history[-2]
    assert "In batch 'x' and 'y', drift was not corrected" in corrected.history[1]


def test_an_internal_standard_is_used_before_the_blanks_remove_it():
    study = run_of([[10, 20, 40, 20], [30, 30, 80, 1]], "aabB")
    prepared = pc.prepare(study, internal_standard="p1", blanks="blank")
    assert prepared.intensities.to_numpy().tolist() == [[60, 30, 40, 1]]


def test_a_column_divides_all_but_the_qcs():
    study = run_of([[10, 20, 40, 7, 7]], "aabQQ", weight=[1, 2, 8, None, None])
    assert pc.prepare(study, qc="QC", normalise_by="weight").intensities.iloc[0].tolist() == [
        20,
        20,
        10,
        7,
        7,
    ]


@pytest.mark.parametrize(
    ("columns", "settings", "message"),
    [
        ({}, {"batch": "batch"}, "adjust for the batch"),
        ({}, CORRECT | {"drift": "ordre"}, "no column 'ordre'.*'order'"),
        ({"order": [1, "?", 3, 4]}, CORRECT, "no number for 's2'"),
        ({"order": [1, 2, 1, 3]}, CORRECT, "starts anew in each batch"),
        ({"batch": list("xxxy")}, CORRECT, "no QC where 'batch' is 'y'"),
        ({}, {"internal_standard": "p2"}, "not measured in 's4'"),
        ({}, {"internal_standard": "p9"}, "no feature 'p9'"),
        ({}, {"normalise_by": "order"}, "zero or negative for 's1'"),
        ({}, {"normalise_by": "order", "normalise": "pqn"}, "undo each other"),
    ],
)
def test_bad_input(columns, settings, message):
    with pytest.raises(pc.InputError, match=message):
        pc.prepare(run_of([[1, 2, 3, 4], [1, 2, 3, 0]], "QaQb", **columns), **settings)


def test_the_pca_marks_an_outlier_and_a_nearly_empty_sample_but_no_group_that_differs():
    values = np.exp(np.random.default_rng(0).normal(10, 0.2, (200, 20)))
    values[:100, 16:] *= 3
    values[100:, 2] *= 5
    values[20:, 5] = 0
    study = run_of(values, "a" * 16 + "b" * 4)
    marked = unusual_samples(study, principal_components(study)[0])
    assert marked.to_dict() == {"s3": "outlier", "s6": "nearly empty"}
