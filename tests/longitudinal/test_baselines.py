"""The methods that permute samples, on subjects sampled over time."""

import numpy as np
import pytest

import pals_core as pc
from benchmarks.longitudinal.studies import simulated
from pals_core.analysis.longitudinal import LONGITUDINAL
from tests.longitudinal.builders import analysed, library, logs, rows, study, visits

BASELINES = [name for name, method in LONGITUDINAL.methods.items() if method.needs == "groups"]


@pytest.mark.parametrize("method", BASELINES)
def test_each_effect_is_found_in_its_own_set(method):
    result = analysed(fixed="time:condition", method=method)
    changed = {
        effect: set(rows(result, effect).query("p_fwer <= 0.05").index) for effect in result.comparisons
    }
    assert "rises" in changed["time"]
    assert "steady" not in changed["time"]
    assert changed["condition"] == changed["time:condition"] == {"diverges"}
    assert result.scores.notna().all(axis=None)


def test_a_condition_is_tested_on_the_subjects_means():
    design = visits()
    means = logs(design).T.groupby(design["subject"]).mean().T
    subjects = design.groupby("subject")[["condition"]].first()
    expected = pc.analyse(study(subjects, means), library(), ["drug/placebo"], "global").table.set_index(
        "set_id"
    )
    table = rows(analysed(method="global"), "condition")
    np.testing.assert_allclose(table[["statistic", "p_value"]], expected[["statistic", "p_value"]])


def test_a_missed_visit_does_not_pass_for_a_condition():
    design = visits()
    missed = design[
        (design["condition"] != "drug") | (design["time"] != "day10") | (design["subject"] == "s01")
    ]
    assert rows(analysed(missed, method="global"), "condition").loc["rises", "p_value"] > 0.1


@pytest.mark.parametrize("method", BASELINES)
def test_with_no_effect_each_holds_five_percent(method):
    table = pc.analyse_longitudinal(*simulated(12, 3, 1000), "time:condition", "subject", method=method).table
    assert (table["p_value"] <= 0.05).groupby(table["comparison"]).mean().between(0.025, 0.075).all()
