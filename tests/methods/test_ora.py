import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pals_core as pc
from tests.studies import CASE, by_set, from_logs, library_of, noise, study_of, toy_study
from tests.support import TOY_SETS, toy_tables


def test_the_table_2_1_1_6_has_an_odds_ratio_of_12_and_fishers_p():
    logs, design, _ = noise(10)
    logs.iloc[:, 10:] = logs.iloc[:, :10].to_numpy()
    logs.loc[["p1", "p2", "p4"]] += 9 * (design["group"] == "case")
    sets = {"S1": ["p1", "p2", "p3"], "S2": [f"p{row}" for row in range(4, 11)]}
    row = by_set(pc.analyse(from_logs(logs, design), library_of(sets), CASE, "ora")).loc["S1"]
    assert row["odds_ratio"] == 12
    assert row["p_value"] == pytest.approx(stats.fisher_exact([[2, 1], [1, 6]], alternative="greater").pvalue)


def test_the_threshold_is_on_students_t():
    logs, design, sets = noise(200, (6, 11))
    table = pc.analyse(from_logs(logs, design), library_of(sets), CASE, "ora", threshold=0.2).table
    assert table.loc[0, "total_changed"] == np.sum(stats.ttest_ind(logs.T[:6], logs.T[6:]).pvalue < 0.2)


def test_top_five_counts_exactly_five():
    logs, design, sets = noise(100)
    table = pc.analyse(from_logs(logs, design), library_of(sets), CASE, "ora", top=5).table
    assert table["statistic"].sum() == 5
    assert set(table["total_changed"]) == {5}


def test_the_background_decides_the_p_value():
    library = library_of(TOY_SETS | {"S3": ["q1", "q2", "q3", "q4"]})
    listed = [f"p{number}" for number in range(1, 601)]
    for background, size in (("measured", 6), ("library", 10), (listed, 600)):
        result = pc.analyse(toy_study(5), library, CASE, "ora", background=background, threshold=0.001)
        assert by_set(result).loc["S1", "p_value"] == pytest.approx(stats.hypergeom.sf(2, size, 3, 3))
        assert any(f"background is {size} compounds" in note for note in result.notes)


def test_one_feature_annotated_as_three_isomers_is_one_observation():
    annotations = pd.DataFrame({"row_id": ["p1", "p1", "p1", "p4", "p5"], "entity_id": [*"abcde"]})
    study = study_of(*toy_tables(5), annotations=annotations)
    row = by_set(
        pc.analyse(study, library_of({"S": [*"abcd"], "T": [*"de"]}), CASE, "ora", threshold=0.001)
    ).loc["S"]
    assert row[["statistic", "n_in_background", "total_background"]].tolist() == [1, 2, 3]


def test_the_result_warns_that_the_hypergeometric_p_is_optimistic():
    assert "too small" in pc.analyse(toy_study(), library_of(), CASE, "ora").warnings[0]
