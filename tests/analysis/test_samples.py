import io

import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from benchmarks.known_answers import by_patient
from pals_core.project.saved import saved_analysis
from tests.studies import from_logs, library_of, noise


def clinic(n_controls=40, n_features=100):
    """The first of three patients has S2 far too high."""
    logs, design, sets = noise(n_features, (3, n_controls))
    logs.iloc[5:10, 0] += 7
    return logs, design, library_of(sets)


def test_a_patient_is_scored_by_the_controls_alone():
    logs, design, library = clinic()
    result = pc.analyse_samples(from_logs(logs, design), library, reference="control")
    assert result.comparisons == ["s000", "s001", "s002"]
    best, controls = result.table.iloc[0], logs.iloc[5:10, 3:]
    z_scores = (logs.iloc[5:10, 0] - controls.mean(axis=1)) / controls.std(axis=1)
    assert (best["set_id"], best["direction"], best["p_fwer"]) == ("S2", "up", pytest.approx(1 / 41))
    assert best["statistic"] == pytest.approx(np.square(z_scores).mean())
    assert result.findings["sentence"][0].startswith("S2 is up in s000, through p")

    alone = pc.analyse_samples(from_logs(logs.drop(columns="s001"), design.drop("s001")), library, "control")
    pd.testing.assert_frame_equal(alone.table[:20], result.table[:20])
    pd.testing.assert_frame_equal(pc.replay(io.BytesIO(saved_analysis(result))).table, result.table)


def test_healthy_samples_keep_the_error_rate():
    logs, design, library = clinic(39, 3000)
    table = pc.analyse_samples(from_logs(logs, design), library, "control").table
    assert np.mean(table["p_value"] <= 0.05) == pytest.approx(0.05, abs=0.015)


def test_few_controls_and_a_wrong_reference_are_explained():
    logs, design, library = clinic(9)
    study = from_logs(logs, design)
    assert "no p-value can be below 0.1" in pc.analyse_samples(study, library, "control").warnings[0]
    with pytest.raises(pc.InputError, match="Did you mean 'control'"):
        pc.analyse_samples(study, library, "Control")


@pytest.mark.usefixtures("reference_data")
def test_most_patients_have_their_own_pathway_in_the_first_three():
    ranks = by_patient()["rank"]
    assert len(ranks) == 115
    assert (ranks <= 3).sum() >= 72
