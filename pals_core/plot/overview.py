"""All sets of one comparison."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from pals_core.plot.style import CRITERIA, GREY, MARKS, explanation, finish, neg_log10, p_text, plain

NOTHING = "No set passes the filters."
_MAX_DOTS = 20


def dot_plot(table: pd.DataFrame, criterion: str, level: float = 0.05) -> go.Figure:
    """The best sets, one a line, sized by how many of their compounds were measured."""
    if table.empty:
        return explanation(NOTHING)
    best = table.head(_MAX_DOTS).reset_index(drop=True)
    sizes = 8 + 12 * np.sqrt(best["n_compounds"] / best["n_compounds"].max())
    figure = go.Figure()
    for name, mark, sets in by_mark(best, criterion, level):
        marker = mark | {"size": sizes[sets.index], "line": {"width": 0}, "opacity": 0.9}
        figure.add_scatter(
            x=neg_log10(sets[criterion]), y=sets.index, name=name, marker=marker, **set_points(sets)
        )
    figure.add_vline(-np.log10(level), line={"color": GREY, "dash": "dot", "width": 1})
    names = [plain(name, 42) for name in best["set_name"]]
    return finish(
        figure,
        max(120 + 20 * len(best), 260),
        showlegend=True,
        xaxis={"title": f"−log₁₀ {CRITERIA[criterion]}", "rangemode": "tozero"},
        yaxis={
            "tickvals": best.index,
            "ticktext": names,
            "range": [len(best) - 0.3, -0.8],
            "zeroline": False,
        },
    )


def by_mark(
    table: pd.DataFrame, criterion: str, level: float
) -> Iterator[tuple[str, dict[str, str], pd.DataFrame]]:
    """Each mark that occurs, with its name and its sets."""
    names = (
        table["direction"]
        .astype(object)
        .fillna("changed")
        .where(table[criterion] <= level, "not significant")
    )
    for name, mark in MARKS.items():
        if (names == name).any():
            yield name, mark, table[names == name]


def set_points(sets: pd.DataFrame) -> dict[str, Any]:
    """The arguments that give a trace's points their sets' hover text, and their ids for a click."""
    texts = [
        f"<b>{plain(row.set_name, 80)}</b><br>{row.n_compounds} of {row.set_size} members measured"
        + "".join(
            f"<br>{label} {p_text(getattr(row, column))}"
            for column, label in CRITERIA.items()
            if pd.notna(getattr(row, column))
        )
        for row in sets.itertuples()
    ]
    ids = [[set_id] for set_id in sets["set_id"]]
    return {
        "mode": "markers",
        "cliponaxis": False,
        "customdata": ids,
        "text": texts,
        "hovertemplate": "%{text}<extra></extra>",
    }
