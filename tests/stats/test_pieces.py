import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import pals_core as pc
from pals_core.analysis import cache
from pals_core.stats.activity import decompose
from tests.studies import CASE, first_singular_vector, from_logs, library_of, noise


@pytest.mark.parametrize("copies", [1, 4])
@pytest.mark.parametrize("shape", [(3, 40), (30, 40), (40, 30), (40, 6), (70, 80)])
def test_the_leading_vector_is_that_of_a_full_decomposition(shape, copies):
    rows = np.random.default_rng(0).normal(size=shape)
    scores = (rows - rows.mean(axis=1, keepdims=True)) / rows.std(axis=1, keepdims=True)
    level = decompose(scores, [np.arange(shape[0])] * copies).levels[0]
    np.testing.assert_allclose(level, first_singular_vector(rows), atol=1e-10)


@pytest.mark.parametrize("gap", [1e-2, 1e-5, 0])
def test_two_patterns_of_nearly_equal_strength_are_told_apart(gap):
    random = np.random.default_rng(0)
    left, right = (np.linalg.qr(random.normal(size=(size, 12))).Q for size in (12, 30))
    rows = left * [1, 1 - gap, *np.linspace(0.9, 0.1, 10)] @ right.T
    level = decompose(rows, [np.arange(12)] * 4).levels[0]
    np.testing.assert_allclose(level @ right[:, 1 if gap else 2 :], 0, atol=1e-9)
    assert np.linalg.norm(level) == pytest.approx(1)


def test_threads_and_the_layout_in_memory_change_no_number(monkeypatch):
    logs, design, sets = noise(n_features=12_000, sizes=(200, 200))
    library = library_of(dict(list(sets.items())[:2200]))
    logs = logs.mask(np.random.default_rng(0).random(logs.shape) < 0.05)
    tables = []
    for cores, order in [(1, "C"), (3, "C"), (3, "F")]:
        monkeypatch.setattr("pals_core._utils.chunks.usable_cores", lambda cores=cores: cores)
        cache.forget()
        study = from_logs(pd.DataFrame(np.array(logs, order=order), *logs.axes, copy=False), design)
        with threadpool_limits(cores):
            tables.append(pc.analyse(study, library, CASE, permutations=300).table)
            assert {pool["num_threads"] for pool in threadpool_info()} == {cores}
    for table in tables[1:]:
        pd.testing.assert_frame_equal(table, tables[0], check_exact=True)
