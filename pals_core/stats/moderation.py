"""Variances moderated by empirical Bayes, as in limma's ``eBayes`` (Smyth 2004)."""

from typing import NamedTuple

import numpy as np
from scipy import special

from pals_core._utils.arrays import Floats


class Moderated(NamedTuple):
    variances: Floats
    df: float


def moderate(variances: Floats, df_residual: float) -> Moderated:
    """Shrink each feature's residual variance towards what is typical of all features."""
    if len(variances) < 2:
        return Moderated(variances, df_residual)
    floored = np.maximum(variances, 1e-5 * (np.median(variances) or 1))
    # The prior is a scaled inverse chi-square, fitted by the mean and variance of the log variances.
    logs = np.log(floored) - special.digamma(df_residual / 2) + np.log(df_residual / 2)
    excess_variance = logs.var(ddof=1) - special.polygamma(1, df_residual / 2)
    pooled_df = df_residual * len(variances)
    if excess_variance <= 0:
        return Moderated(np.full(len(variances), floored.mean()), pooled_df)
    df_prior = 2 * _inverse_trigamma(excess_variance)
    prior = np.exp(logs.mean() + special.digamma(df_prior / 2) - np.log(df_prior / 2))
    posterior = (df_residual * variances + df_prior * prior) / (df_residual + df_prior)
    return Moderated(posterior, min(df_residual + df_prior, pooled_df))


def _inverse_trigamma(value: float) -> float:
    """By Newton's method on 1 / trigamma, which is nearly linear."""
    root = 0.5 + 1 / value
    for _ in range(50):
        trigamma = special.zeta(2, root)
        step = trigamma * (1 - trigamma / value) / (-2 * special.zeta(3, root))
        root += step
        if abs(step) < 1e-10 * root:
            break
    return float(root)
