"""Matches of features to ions, from the ``mapping`` of an m/z analysis."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from pals_core.plot.bubbles import GUIDE, MODE_MARKERS, P_AXIS, named_lines
from pals_core.plot.style import finish, neg_log10, p_text, plain

MAX_COMPOUNDS = 25
_BINS = 20


def compounds_plot(matches: pd.DataFrame, threshold: float) -> go.Figure:
    """One set's compounds, one a line, in the order of the matches, each of which is sized by weight."""
    compounds = matches.drop_duplicates("compound").head(MAX_COMPOUNDS)
    shown = matches[matches["compound"].isin(compounds["compound"])]
    p_values = shown["p_value"].where(
        shown["p_value"] != 0, shown["p_value"][shown["p_value"] > 0].min() / 10
    )
    figure = go.Figure()
    for mode, each in shown.groupby("mode"):
        figure.add_scatter(
            x=neg_log10(p_values[each.index].fillna(each["p_value"])),
            y=pd.Index(compounds["compound"]).get_indexer(each["compound"]),
            mode="markers",
            cliponaxis=False,
            name=f"{mode} mode",
            marker={**MODE_MARKERS[str(mode)], "size": 5 + 10 * np.sqrt(each["weight"]), "line_width": 0},
            text=[
                f"<b>{plain(row.name, 80)}</b> as {plain(row.adduct)}<br>m/z {row.mz:.4f}, "
                f"{row.ppm_error:+.1f} ppm<br>p-value {p_text(row.p_value)}, weight {row.weight:.2f}"
                for row in each.itertuples()
            ],
            hovertemplate="%{text}<extra></extra>",
        )
    figure.add_vline(-np.log10(threshold), line=GUIDE)
    names = named_lines([plain(name, 42) for name in compounds["name"]])
    return finish(figure, max(110 + 20 * len(compounds), 220), showlegend=True, xaxis=P_AXIS, yaxis=names)


def errors_plot(matches: pd.DataFrame, ppm: float) -> go.Figure:
    """How far the matches are from their ions. True ones pile up; those by chance lie flat."""
    ions = matches.dropna(subset="ppm_error").drop_duplicates(["feature", "ion_mz"])
    figure = go.Figure()
    for mode, each in ions.groupby("mode"):
        counts, edges = np.histogram(each["ppm_error"], _BINS, (-ppm, ppm))
        colour = MODE_MARKERS[str(mode)]["color"]
        figure.add_bar(x=(edges[1:] + edges[:-1]) / 2, y=counts, name=f"{mode} mode", marker_color=colour)
    return finish(
        figure, 380, showlegend=True, xaxis_title="measured less expected m/z, ppm", yaxis_title="matches"
    )
