"""A quick, seeded version of the error-rate benchmark."""

import numpy as np
import pytest

from benchmarks.error_rate import false_alarm
from benchmarks.known_answers import by_disease


def rate(scenarios, method, preset, runs):
    trials = [(name, 1000 * at + run) for at, name in enumerate(scenarios) for run in range(runs)]
    return np.mean([false_alarm(name, method, preset, 200, seed)[0] for name, seed in trials])


@pytest.mark.parametrize("size", ["10 v 10", "4 v 4", "3 v 3"])
def test_about_5_percent_of_shuffled_data_sets_raise_an_alarm(reference_data, size):
    scenarios = [size, f"{size}, 20% missing at random", f"{size}, 20% below a limit"]
    # In 150 runs a true 5% gives from 2 to 15 alarms, 99 times in 100.
    assert 2 / 150 <= rate(scenarios, "mplage", "calibrated", 50) <= 15 / 150


def test_the_published_imputation_fails_the_same_check(reference_data):
    assert rate(["10 v 10, 20% missing at random"], "mplage", "published", 20) > 0.25


def test_four_inborn_errors_own_pathways_are_in_the_top_ten(reference_data):
    diseases = [
        "Phenylketonuria",
        "Maple syrup urine disease",
        "Propionic aciduria",
        "Methylmalonic aciduria",
    ]
    assert (by_disease("combined", "kegg").loc[diseases, "rank"] <= 10).all()
