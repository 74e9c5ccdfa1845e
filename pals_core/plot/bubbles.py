"""The sets of an m/z analysis: the two bubble plots of Tian et al. 2022, and each ion mode beside both.

``least`` is where a p-value of 0, which the ``published`` preset can give, is drawn.
"""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from pals_core.plot.overview import NOTHING, set_points
from pals_core.plot.style import GREY, PALETTE, explanation, finish, neg_log10, p_text, plain

MODE_MARKERS: dict[str, dict[str, Any]] = {
    "positive": {"color": PALETTE[1], "symbol": "cross"},
    "negative": {"color": PALETTE[0], "symbol": "diamond"},
}
P_AXIS = {"title": "−log₁₀ p-value", "rangemode": "tozero"}
GUIDE = {"color": GREY, "dash": "dot", "width": 1}
_LEVEL = 0.05
_MAX_LINES, _MAX_LABELS = 20, 10


def ranked_bubbles(table: pd.DataFrame, min_p: float) -> go.Figure:
    """The best sets, one a line, sized by their weighted count of significant matches."""
    if table.empty:
        return explanation(NOTHING)
    best = table.head(_MAX_LINES)
    x = neg_log10(best["p_value"].clip(lower=min_p))
    figure = go.Figure().add_scatter(x=x, y=np.arange(len(best)), **_bubbles(best, "weighted_significant"))
    return _one_set_a_line(figure, best, showlegend=False)


def count_bubbles(table: pd.DataFrame, min_p: float) -> go.Figure:
    """Every set's evidence against its significant matches, sized by all its matches."""
    if table.empty:
        return explanation(NOTHING)
    x, y = neg_log10(table["p_value"].clip(lower=min_p)), table["weighted_significant"]
    bubbles = _bubbles(table[::-1], "weighted_mapped")  # the best are drawn last, on top
    bubbles["marker"]["colorbar"] |= {"orientation": "h", "x": 0, "xanchor": "left", "y": 1}
    figure = go.Figure().add_scatter(x=x[::-1], y=y[::-1], **bubbles)
    figure.add_vline(-np.log10(_LEVEL), line=GUIDE)
    # The names stand in a column to the right, in the order of their bubbles, so that none hides another.
    named = y[table["p_value"] <= _LEVEL].head(_MAX_LABELS).sort_values(ascending=False, kind="stable")
    width = max(x.max(), -np.log10(_LEVEL))
    for place, at in enumerate(named.index):
        where = {"ax": 1.12 * width, "ay": y.max() * (1 - place / _MAX_LABELS), "axref": "x", "ayref": "y"}
        line = {"arrowcolor": GREY, "arrowwidth": 0.7, "arrowhead": 0, "standoff": 5}
        label = plain(table["set_name"][at], 32)
        figure.add_annotation(x=x[at], y=y[at], text=label, xanchor="left", font_size=11, **where, **line)
    ticks = np.arange(np.ceil(width) + 1)
    across = P_AXIS | {"range": [0, (2.1 if len(named) else 1.1) * width], "tickvals": ticks}
    counts = {"title": "significant matches, weighted", "rangemode": "tozero", "showgrid": False}
    return finish(figure, 520, showlegend=False, xaxis=across, yaxis=counts)


def modes_plot(table: pd.DataFrame, min_p: float) -> go.Figure:
    """The best sets, with the p-value of each mode alone. A mode that could not test a set has no mark."""
    if table.empty:
        return explanation(NOTHING)
    best = table.head(_MAX_LINES)
    kinds = {f"p_{mode}": (mode, marker) for mode, marker in MODE_MARKERS.items()}
    kinds["p_value"] = ("both", {"color": PALETTE[2], "symbol": "circle-open", "line": {"width": 2}})
    figure = go.Figure()
    for column, (name, marker) in kinds.items():
        p_values = best[column].astype(float)
        texts = [
            f"<b>{plain(title, 80)}</b><br>{name}: p-value {p_text(p_value)}"
            for title, p_value in zip(best["set_name"], p_values, strict=True)
        ]
        figure.add_scatter(
            x=neg_log10(p_values.clip(lower=min_p)),
            y=np.arange(len(best)),
            name=name,
            marker={"size": 13 if column == "p_value" else 9, **marker},
            **set_points(best) | {"text": texts},
        )
    return _one_set_a_line(figure, best)


def _bubbles(sets: pd.DataFrame, size: str) -> dict[str, Any]:
    points = set_points(sets)
    points["text"] = [
        f"{text}<br>{row.weighted_significant:.1f} of {row.weighted_mapped:.1f} weighted matches significant"
        for text, row in zip(points["text"], sets.itertuples(), strict=True)
    ]
    marker = {
        "size": 6 + 16 * np.sqrt(sets[size] / (sets[size].max() or 1)),
        "color": sets["lfdr"].fillna(1),
        "colorscale": [[0, PALETTE[5]], [0.3, PALETTE[1]], [1, GREY]],
        "cmin": 0,
        "cmax": 1,
        "colorbar": {"title": "local FDR", "thickness": 10, "len": 0.5, "outlinewidth": 0},
        "opacity": 0.85,
        "line": {"width": 0},
    }
    return {"marker": marker, **points}


def _one_set_a_line(figure: go.Figure, sets: pd.DataFrame, **layout: Any) -> go.Figure:
    figure.add_vline(-np.log10(_LEVEL), line=GUIDE)
    names = named_lines([plain(name, 42) for name in sets["set_name"]])
    return finish(figure, max(120 + 20 * len(sets), 260), xaxis=P_AXIS, yaxis=names, **layout)


def named_lines(names: list[str]) -> dict[str, Any]:
    """An axis on which line 0 is at the top."""
    lines = {"tickvals": list(range(len(names))), "ticktext": names}
    return lines | {"range": [len(names) - 0.3, -0.8], "zeroline": False}
