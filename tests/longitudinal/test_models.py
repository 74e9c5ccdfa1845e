"""Each feature's mixed model, against lme4 and against the textbook."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pals_core.stats.mixed_effects import simes
from tests.longitudinal.builders import analysed, logs, visits
from tests.longitudinal.lme4_cases import CASES, STORED, awkward


def by_feature(design, values, *model, **settings):
    result = analysed(design, values, *model, sets={"all": list(values.index)}, **settings)
    return result.members.set_index(["comparison", "feature"]).sort_index()


@pytest.mark.parametrize("preset", ["published", "calibrated"])
@pytest.mark.parametrize("case", CASES)
def test_awkward_designs_agree_with_lme4(case, preset):
    expected = pd.read_csv(STORED, index_col=["case", "effect", "feature"]).sort_index().loc[case]
    found = by_feature(*awkward(), *CASES[case], preset=preset)
    assert found.index.equals(expected.index)
    assert expected["singular"].any()
    if (case, preset) == ("slopes differ", "calibrated"):  # lmerTest compares the conditions at day 0
        expected = expected.drop("condition")
    found = found.loc[expected.index, "p_value"]
    np.testing.assert_allclose(np.log10(found), np.log10(expected[preset]), atol=0.002)


def test_no_test_depends_on_the_origin_or_unit_of_a_number():
    design, values = awkward()
    seconds = design.assign(day=1_700_000_000 + 86_400 * design["day"])
    found, expected = (by_feature(each, values, "day:condition") for each in (seconds, design))
    pd.testing.assert_frame_equal(found[["p_value", "effect"]], expected[["p_value", "effect"]], rtol=1e-5)


def test_two_times_in_a_balanced_trial_are_t_tests():
    design = visits(days=(0, 2))
    values = logs(design)
    values += np.repeat(np.arange(12) // 2, 2)  # so that no variance is estimated at zero
    before, after = values.to_numpy()[:, ::2], values.to_numpy()[:, 1::2]
    change, total = after - before, after + before
    found = by_feature(design, values, "time")["p_value"]
    np.testing.assert_allclose(found["time"], stats.ttest_rel(after, before, axis=1).pvalue, rtol=1e-3)
    found = by_feature(design, values, "time:condition")["p_value"]
    for effect, each in {"condition": total, "time:condition": change}.items():
        expected = stats.ttest_ind(each[:, ::2], each[:, 1::2], axis=1).pvalue
        np.testing.assert_allclose(found[effect], expected, rtol=1e-3)


def test_a_variance_of_zero_gives_the_ordinary_linear_model():
    design = visits(days=(0, 2))
    values = logs(design)
    values -= values.T.groupby(design["subject"]).transform("mean").T
    expected = stats.ttest_ind(values.iloc[:, ::2], values.iloc[:, 1::2], axis=1).pvalue
    np.testing.assert_allclose(by_feature(design, values, "time")["p_value"], expected, rtol=1e-6)


def test_simes_by_hand():
    p_values = np.array([[0.04, 0.03, 0.9], [0.2, np.nan, 0.01], [0.5, np.nan, np.nan]])
    np.testing.assert_allclose(simes(p_values), [0.04 * 3 / 2, 0.01 * 2, 0.5])
