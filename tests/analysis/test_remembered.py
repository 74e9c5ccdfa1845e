from dataclasses import replace

import pytest
from pandas.testing import assert_frame_equal

import pals_core as pc
import pals_core.analysis
from pals_core._utils.cache import Cache
from pals_core.analysis import cache, one_comparison
from pals_core.plot.heatmap_values import set_matrix
from tests.studies import CASE, by_set, from_logs, library_of, noise, study_of, toy_study
from tests.support import toy_tables


@pytest.fixture
def computed(monkeypatch):
    """The names of the comparisons that were really run."""
    names, original = [], one_comparison._test

    def spy(study, mapping, comparison, *rest):
        names.append(comparison.name)
        return original(study, mapping, comparison, *rest)

    cache.forget()
    monkeypatch.setattr(one_comparison, "_test", spy)
    return names


def test_going_back_to_a_comparison_recomputes_nothing(computed):
    logs, design, sets = noise(sizes=(5, 5, 5))
    for comparisons in (
        ["case/control"],
        ["third/control"],
        ["case/control"],
        ["third/control", "case/control"],
    ):
        pc.analyse(from_logs(logs, design), library_of(sets), comparisons)
    assert computed == ["case/control", "third/control"]


def test_any_change_to_the_input_or_the_settings_recomputes(computed):
    study, library = toy_study(5), library_of()
    pc.analyse(study, library, CASE)
    pc.analyse(study, library, CASE, seed=1)
    pc.analyse(study, library_of({"S1": ["p1", "p4"]}), CASE)
    study.design.iloc[0, 0] = "case"
    pc.analyse(study, library, CASE)
    assert len(computed) == 4


def test_one_changed_cell_in_a_large_table_gives_a_new_result():
    logs, design, _ = noise(60_000, (5, 5))
    study, library = from_logs(logs, design), library_of({"S": ["p41234", "p7"]})
    before = pc.analyse(study, library, CASE)
    shown = set_matrix(before, "case/control", "S").values
    study.intensities.iloc[41_233, 3] *= 2
    assert (
        by_set(pc.analyse(study, library, CASE)).loc["S", "statistic"] != by_set(before).loc["S", "statistic"]
    )
    assert_frame_equal(set_matrix(before, "case/control", "S").values, shown)


def test_rows_and_columns_dropped_from_the_intensities_alone_are_followed():
    intensities, design = toy_tables(4)
    kept = intensities.drop(index="p2", columns="b1")
    trimmed = pc.analyse(replace(toy_study(4), intensities=kept), library_of(), CASE)
    assert_frame_equal(trimmed.table, pc.analyse(study_of(kept, design), library_of(), CASE).table)


def test_editing_a_result_does_not_reach_the_next_caller():
    first = pc.analyse(toy_study(), library_of(), CASE)
    first.table.loc[0, "p_value"] = first.members.loc[0, "p_value"] = first.scores.iloc[0, 0] = 7
    second = pc.analyse(toy_study(), library_of(), CASE)
    assert 7 not in (
        second.table.loc[0, "p_value"],
        second.members.loc[0, "p_value"],
        second.scores.iloc[0, 0],
    )


def test_the_cache_drops_the_least_recently_used_to_stay_in_bounds():
    cache, made = Cache(len, max_bytes=6), []
    for key in ["aa", "bb", "cc", "aa", "dd", "aa", "bb", "too large", "too large"]:
        cache.fetch(key, lambda key=key: made.append(key) or key)
    assert made == ["aa", "bb", "cc", "dd", "bb", "too large", "too large"]


def test_progress_rises_to_one_and_a_stopped_run_leaves_nothing_behind(computed):
    def stop(done, doing):
        if done > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pc.analyse(toy_study(6), library_of(), CASE, permutations=4000, progress=stop)
    shares = []
    pc.analyse(
        toy_study(6), library_of(), CASE, permutations=4000, progress=lambda done, _: shares.append(done)
    )
    assert shares == sorted(shares)
    assert {0, 0.5, 1} <= set(shares)
    assert len(computed) == 2
