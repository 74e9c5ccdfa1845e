import numpy as np
import pytest

from pals_core.stats.local_fdr import local_fdr


def test_it_recovers_a_known_mixture():
    """A fifth of the p-values are uniform below 0.05, so the density there is 4.8, and 0.8 above."""
    p_values = np.r_[np.linspace(0, 1, 802)[1:-1], np.linspace(0, 0.05, 202)[1:-1]]
    rates = local_fdr(p_values)
    assert np.median(rates[p_values < 0.05]) == pytest.approx(0.8 / 4.8, rel=0.05)
    assert rates[p_values > 0.06].min() > 0.95


def test_degenerate_p_values():
    assert local_fdr(np.array([1.0, 1.0])).tolist() == [1, 1]
    assert local_fdr(np.array([0.0, np.nan])).tolist() == pytest.approx([0, np.nan], nan_ok=True)
    assert np.isnan(local_fdr(np.array([np.nan]))).all()
