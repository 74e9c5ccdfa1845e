import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats import multivariate

import pals_core as pc
from pals_core.cli import main
from tests.cli.commands import TOY_RUN, write_toy
from tests.studies import CASE, by_set, from_logs, library_of, noise


def kernel_test(logs, design, sets, **settings):
    return by_set(pc.analyse(from_logs(logs, design), library_of(sets), CASE, "kernel", **settings))


def test_a_linear_kernel_gives_hotellings_t_squared():
    logs, design, sets = noise(sizes=(12, 17))
    calibrated = kernel_test(logs, design, sets, kernel="linear", components=5, permutations=5000)
    published = kernel_test(logs, design, sets, kernel="linear", components=5, preset="published")
    for name, members in sets.items():
        values = logs.loc[members].T.to_numpy()
        hotelling = multivariate.test_mvmean_2indep(values[:12], values[12:])
        assert calibrated.loc[name, "statistic"] == pytest.approx(hotelling.t2)
        assert calibrated.loc[name, "p_value"] == pytest.approx(hotelling.pvalue, abs=0.03)
        # The paper divides the covariance by n, and Hotelling by n - 2.
        assert published.loc[name, "statistic"] == pytest.approx(hotelling.t2 * 29 / 27)
        assert published.loc[name, "p_value"] == pytest.approx(stats.chi2.sf(hotelling.t2 * 29 / 27, 5))


def test_it_finds_a_set_in_which_half_the_cases_rise_and_half_fall():
    logs, design, sets = noise(sizes=(20, 20))
    logs.iloc[:5, :10] += 2.5
    logs.iloc[:5, 10:20] -= 2.5
    assert kernel_test(logs, design, sets).query("p_fwer <= 0.05").index.tolist() == ["S1"]
    assert kernel_test(logs, design, sets, kernel="linear").loc["S1", "p_value"] > 0.2


@pytest.mark.parametrize("sizes", [(10, 10), (4, 4)])
def test_with_no_effect_it_holds_five_percent(sizes):
    p_values = kernel_test(*noise(5000, sizes), permutations=400)["p_value"]
    assert 0.03 <= np.mean(p_values <= 0.05) <= 0.065


def test_its_options_reach_the_command_and_the_saved_file(tmp_path, monkeypatch):
    monkeypatch.chdir(write_toy(tmp_path))
    flags = ["--method", "kernel", "--kernel", "linear", "--components", "1"]
    assert main([*TOY_RUN, *flags, "--out", "table.csv", "--save", "analysis.zip"]) == 0
    again = pc.replay(io.BytesIO((tmp_path / "analysis.zip").read_bytes()))
    assert (again.record["kernel"], again.record["components"]) == ("linear", 1)
    assert again.table["statistic"].tolist() == pytest.approx(pd.read_csv("table.csv")["statistic"].tolist())
