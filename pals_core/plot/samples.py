"""The samples at a glance."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from scipy.sparse.linalg import svds

from pals_core.model.study import Study
from pals_core.plot.style import NO_GROUP, explanation, finish, group_colours, plain
from pals_core.preparation.scale import log_values

_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x")
_MAX_GROUPS = 30
_MAX_SAMPLES_SOLVED_WHOLE = 1000


def principal_components(study: Study) -> tuple[pd.DataFrame, list[float]] | None:
    """Two components of the z-scored values with their shares of variance, or None if there are not two.

    A missing value counts as its feature's mean.
    """
    values = log_values(study.intensities.to_numpy(), study.scale)
    values = values[np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)]
    if min(values.shape) < 3:
        return None
    values -= np.nanmean(values, axis=1, keepdims=True)
    np.nan_to_num(values, copy=False)
    values /= np.linalg.norm(values, axis=1, keepdims=True)
    if values.shape[1] <= _MAX_SAMPLES_SOLVED_WHOLE:
        squares, vectors = np.linalg.eigh(values.T @ values)
        sizes, axes = np.sqrt(squares[::-1].clip(0)), vectors.T[::-1]
    else:
        start = np.random.default_rng(0).standard_normal(min(values.shape))
        _, sizes, axes = (each[::-1] for each in svds(values, k=2, v0=start, tol=1e-4))
    scores = axes[:2].T * sizes[:2] * np.sqrt(values.shape[1])
    return pd.DataFrame(scores, study.intensities.columns), (sizes[:2] ** 2 / len(values)).tolist()


def pca_plot(study: Study) -> go.Figure:
    components = principal_components(study)
    if components is None:
        return explanation("A PCA needs three samples and three features that vary.")
    scores, shares = components
    groups = study.groups.fillna(NO_GROUP)
    if groups.nunique() > _MAX_GROUPS:
        groups = pd.Series(NO_GROUP, groups.index)
    colours, figure = group_colours(groups), go.Figure()
    for position, (group, points) in enumerate(scores.groupby(groups)):
        figure.add_scatter(
            x=points[0],
            y=points[1],
            mode="markers",
            name=plain(group, 40),
            marker={"color": colours[group], "size": 9, "opacity": 0.8, "symbol": _SYMBOLS[position % 5]},
            text=[plain(sample) for sample in points.index],
            hovertemplate="%{text}",
        )
    return finish(figure, 400, xaxis_title=f"PC1 ({shares[0]:.0%})", yaxis_title=f"PC2 ({shares[1]:.0%})")
