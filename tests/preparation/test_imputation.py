import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import pals_core as pc
from pals_core.model.result import part_of
from pals_core.preparation.imputation import IMPUTATIONS
from pals_core.preparation.missingness import Observed, share_below_limit
from tests.studies import CASE, from_logs, library_of, noise


def filled(name, values):
    values = np.array(values, dtype=float)
    IMPUTATIONS[name].fill(values, Observed.of(values))
    return values


def test_simple_rules_worked_by_hand():
    assert filled("mean", [[4, np.nan, 8]])[0, 1] == 6
    assert 2 ** filled("half-minimum", np.log2([[40, np.nan, 80]]))[0, 1] == pytest.approx(20)


def test_knn_takes_the_five_most_similar_samples():
    position = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 9, 9.1, 9.2])
    values = filled("knn", [position, -position, [np.nan, 1, 2, 3, 4, 5, 50, 60, 70]])
    assert values[2, 0] == pytest.approx(3)


@pytest.mark.parametrize(("how", "low", "high"), [("random", 0, 0.2), ("limit", 0.8, 1), ("lowest", 0.8, 1)])
def test_the_reason_for_missing_cells_is_told_from_the_data(hat, how, low, high):
    logs = np.log2(hat.intensities.dropna().to_numpy()[:, :20])
    gone = {
        "random": np.random.default_rng(0).random(logs.shape) < 0.2,
        "limit": logs < np.quantile(logs, 0.2),
        "lowest": logs < np.quantile(logs, 0.2, axis=1, keepdims=True),
    }[how]
    values = np.where(gone, np.nan, logs)
    assert low <= share_below_limit(values, Observed.of(values)) <= high


def test_a_feature_absent_from_one_group_is_found_among_random_gaps():
    logs, design, sets = noise(200)
    logs = logs.mask(np.random.default_rng(0).random(logs.shape) < 0.05)
    logs.iloc[:5, 10:] = np.nan
    best = pc.analyse(from_logs(logs, design), library_of(sets), CASE).table.iloc[0]
    assert (best["set_id"], best["direction"]) == ("S1", "up")
    assert best["p_fwer"] < 0.01


@pytest.mark.parametrize("imputation", IMPUTATIONS)
def test_imputation_does_not_see_the_groups(imputation):
    logs, design, sets = noise()
    logs = logs.mask(np.random.default_rng(0).random(logs.shape) < 0.2)
    first, second = (
        part_of(pc.analyse(from_logs(logs, groups), library_of(sets), CASE, imputation=imputation)).values
        for groups in (design, design.assign(group=["case", "control"] * 10))
    )
    assert first.notna().all(axis=None)
    assert_frame_equal(first, second, check_exact=True)
