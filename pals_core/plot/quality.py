"""What the correction by the QCs did."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from pals_core.plot.style import DIRECTIONS, GREY, PALETTE, finish, plain

_LARGEST_CV = 100


def drift_plot(before: pd.Series, after: pd.Series, injections: pd.DataFrame) -> go.Figure:
    """One feature's intensities as they were run. ``injections`` is that of a ``Correction``."""
    starts = injections.groupby("batch")["order"].transform("min")
    run = injections.assign(start=starts).sort_values(["start", "batch", "order"])
    run["place"] = np.arange(1, len(run) + 1)
    figure = make_subplots(2, 1, shared_xaxes=True, shared_yaxes="all", vertical_spacing=0.06)
    for row, (title, values) in enumerate({"Before": before, "After": after}.items(), 1):
        for is_qc, points in run.groupby("qc"):
            figure.add_scatter(
                x=points["place"],
                y=values.where(values > 0)[points.index],
                mode="markers",
                name="QCs" if is_qc else "Samples",
                marker={"color": DIRECTIONS["up"], "symbol": "diamond"} if is_qc else {"color": GREY},
                text=[plain(sample) for sample in points.index],
                hovertemplate="%{text}",
                legendgroup=str(is_qc),
                showlegend=row == 1,
                row=row,
                col=1,
            )
        figure.update_yaxes(title=title, type="log", row=row)
    for first in run.drop_duplicates("batch")["place"].iloc[1:]:
        figure.add_vline(first - 0.5, line={"color": GREY, "dash": "dot", "width": 1})
    return finish(figure, 380, xaxis2_title="Samples, batch by batch")


def qc_variation_plot(before: pd.Series, after: pd.Series, limit: float) -> go.Figure:
    """The share of features that each limit on the CV would keep."""
    figure, limits = go.Figure(), np.arange(_LARGEST_CV + 1)
    for name, variation, colour in (("Before", before, GREY), ("After", after, PALETTE[0])):
        kept = np.searchsorted(np.sort(100 * variation), limits, side="right") / len(variation)
        figure.add_scatter(x=limits, y=kept, mode="lines", name=name, line_color=colour)
    figure.add_vline(100 * limit, line={"color": GREY, "dash": "dot", "width": 1})
    return finish(
        figure, 380, xaxis_title="CV in the QCs (%)", yaxis_title="Features within it", yaxis_tickformat=".0%"
    )
