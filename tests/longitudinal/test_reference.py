"""Against the R package phoenics 0.6, and against lmerTest on its scores."""

import numpy as np
import pandas as pd
import pytest

import pals_core as pc

MODELS = {"mtbls422": (["Age", "Treatment"], "Mouse"), "simulated": (["time", "condition"], "subject")}


def beside_expected(reference_data, name, scores, preset, **reading):
    folder = reference_data / "reference" / "phoenics" / name
    study = pc.read_study(folder / "quantif.csv", design=folder / "design.csv", **reading)
    library = pc.load_library(folder / "pathways.csv")
    table = pc.analyse_longitudinal(study, library, *MODELS[name], scores, preset=preset).table
    expected = pd.read_csv(folder / "expected.csv").rename(columns={"effect": "comparison"})
    both = expected[expected["scores"] == scores.upper()].merge(table, how="outer")
    assert len(both) == len(table) >= 6
    return both


@pytest.mark.parametrize("scores", ["pca", "mfa"])
@pytest.mark.parametrize("name", MODELS)
def test_published_gives_the_r_packages_p_values(reference_data, name, scores):
    both = beside_expected(reference_data, name, scores, "published")
    np.testing.assert_allclose(np.log10(both["p_value"]), np.log10(both["p_lrt"]), atol=1e-6)


@pytest.mark.parametrize("name", MODELS)
def test_calibrated_gives_lmertests_p_values_on_the_same_values(reference_data, name):
    both = beside_expected(reference_data, name, "pca", "calibrated", scale="log")  # R logged nothing
    np.testing.assert_allclose(np.log10(both["p_value"]), np.log10(both["p_satterthwaite"]), atol=0.001)
