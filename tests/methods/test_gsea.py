import gseapy
import numpy as np
import pytest

import pals_core as pc
from pals_core.stats.running_sum import enrichment_scores, running_sum
from tests.studies import CASE, by_set, from_logs, library_of, noise, study_of, toy_study
from tests.support import TOY_SETS, toy_tables


@pytest.mark.filterwarnings("ignore:::gseapy")
def test_against_gseapy():
    logs, design, sets = noise(200, (9, 12))
    logs.iloc[:4, :9] += 1.5
    logs.iloc[5:10, :9] -= 1
    sets["large"] = logs.index[::7].tolist()
    ours = by_set(pc.analyse(from_logs(logs, design), library_of(sets), CASE, "gsea", permutations=4000))
    # Centred, because GSEApy keeps each deviation above a fifth of the mean, which suits unlogged values.
    centred = logs.sub(logs.mean(axis=1), axis=0)
    peer = gseapy.gsea(
        centred, sets, design["group"].tolist(), min_size=2, permutation_num=4000, threads=1
    ).res2d
    peer = peer.set_index("Term").loc[ours.index]
    np.testing.assert_allclose(ours["statistic"], peer["ES"].astype(float), atol=1e-6)
    np.testing.assert_allclose(ours["nes"], peer["NES"].astype(float), rtol=0.06)
    np.testing.assert_allclose(ours["p_value"], peer["NOM p-val"].astype(float), atol=0.08)
    assert ours["leading_edge"].str.lower().tolist() == peer["Lead_genes"].str.lower().tolist()


def test_a_running_sum_worked_by_hand():
    values, members = np.array([-1.0, 3.0, 2.0, 0.5, -4.0]), np.array([0, 1])
    np.testing.assert_allclose(running_sum(values, members)[0], [3 / 4, 5 / 12, 1 / 12, 1 / 3, 0], atol=1e-12)
    assert enrichment_scores(np.c_[values, -values], [members]).tolist() == [[0.75, -0.75]]


def test_a_set_of_every_feature_is_untested():
    sets = TOY_SETS | {"all": [f"p{row}" for row in range(1, 7)]}
    (reason,) = pc.analyse(toy_study(), library_of(sets), CASE, "gsea").untested["reason"]
    assert "every feature" in reason


def test_a_set_whose_signals_are_all_zero_divides_by_nothing():
    intensities, design = toy_tables()
    intensities.iloc[3:, 3:] = intensities.iloc[3:, :3].to_numpy()
    table = pc.analyse(study_of(intensities, design), library_of(), CASE, "gsea").table
    assert np.isfinite(table[["statistic", "nes", "p_value"]]).all(axis=None)


def test_three_groups_are_refused():
    logs, design, sets = noise(sizes=(4, 4, 4))
    with pytest.raises(pc.InputError, match="more than two groups"):
        pc.analyse(from_logs(logs, design), library_of(sets), ["case/third/control"], "gsea")


def test_rotating_imputed_values_is_warned_of():
    logs, design, sets = noise(sizes=(3, 3))
    gaps = logs.mask(np.random.default_rng(0).random(logs.shape) < 0.2)
    for values, method, warned in [(gaps, "gsea", True), (logs, "gsea", False), (gaps, "combined", False)]:
        result = pc.analyse(from_logs(values, design), library_of(sets), CASE, method, permutations=50)
        assert any(warning.code == "many_imputed" for warning in result.warnings) == warned
