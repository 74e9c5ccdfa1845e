import tracemalloc

import numpy as np
import pytest
from scipy import stats

from pals_core.stats.gev import fit_gev
from pals_core.stats.model import Model, mean_only
from pals_core.stats.null import Null
from pals_core.stats.tails import Tally, benjamini_hochberg


@pytest.mark.parametrize("shape", [-0.3, -0.05, 0.0, 0.25])
def test_the_gev_fit_is_scipys(shape):
    sample = stats.genextreme.rvs(-shape, 2.5, 0.6, size=1000, random_state=1)
    peer = stats.genextreme(*stats.genextreme.fit(sample, -shape, loc=2.5, scale=0.6))
    values = np.quantile(sample, [0.1, 0.5, 0.95, 0.99])
    np.testing.assert_allclose(fit_gev(sample).upper_tail(values), peer.sf(values), rtol=0.01)


@pytest.mark.parametrize("sample", [np.full(100, 2.0), np.resize([1.0, 2.0, 7.0], 100)])
def test_tied_values_still_give_a_distribution(sample):
    tails = fit_gev(sample).upper_tail(np.array([-5, 2.0, 90]))
    assert 1 >= tails[0] >= tails[1] >= tails[2] >= 0


def test_benjamini_hochberg_is_scipys_and_skips_undefined_values():
    p_values = np.random.default_rng(0).random(50) ** 3
    q_values = benjamini_hochberg(np.r_[np.nan, p_values])
    assert np.isnan(q_values[0])
    np.testing.assert_allclose(q_values[1:], stats.false_discovery_control(p_values))


def two_groups(size):
    return Model(np.repeat([1.0, 0.0], size)[:, None], mean_only(2 * size), np.zeros(2 * size, dtype=int))


@pytest.mark.parametrize("null", [stats.halfnorm, stats.chi(3, scale=0.8), stats.gamma(9, scale=0.25)])
def test_p_values_beyond_the_draws_follow_light_and_heavy_tails(null):
    tally = Tally(np.full(300, null.isf(1e-5)), Null(two_groups(30), 1000, 0))
    tally.add(null.rvs(size=(300, 1000), random_state=0))
    assert 0.25e-5 < np.median(tally.p_values()) < 0.2e-3  # counting stops at 1e-3


def test_memory_does_not_grow_with_the_permutations():
    model = two_groups(20)
    rows = model.standardise(np.random.default_rng(0).normal(size=(200, 40)))[0]

    def peak(permutations):
        tracemalloc.start()
        Tally.of(lambda draws: np.abs(draws.t(rows)), Null(model, permutations, 0))
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(20_000) < 1.2 * peak(2000)


def test_labels_move_only_within_blocks():
    blocks = np.array([0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2])
    model = Model(np.repeat([1.0, 0.0], 6)[:, None], np.linalg.qr(np.eye(3)[blocks]).Q, blocks)
    assert model.arrangements == 6**3 / 2
    (draws,) = Null(model, 500, 0)
    assert (blocks[draws.orders] == blocks).all()
    assert len(np.unique(draws.orders, axis=0)) > 400
