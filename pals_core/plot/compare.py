"""Comparisons and methods side by side."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from pals_core.plot.overview import by_mark
from pals_core.plot.style import CRITERIA, explanation, finish, neg_log10, p_text, plain

MAX_SETS = 30


def side_by_side(tables: Mapping[str, pd.DataFrame], criterion: str, level: float = 0.05) -> go.Figure:
    """Sets by comparisons, or by methods: the best-placed sets of every column."""
    stacked = pd.concat(
        [table.assign(column=at, place=range(len(table))) for at, table in enumerate(tables.values())]
    )
    best = stacked.sort_values([criterion, "place"]).drop_duplicates("set_id")
    best = best[
        best["set_id"].isin(stacked.sort_values("place", kind="stable")["set_id"].unique()[:MAX_SETS])
    ]
    if best.empty:
        return explanation("No set was tested.")
    shown = stacked[stacked["set_id"].isin(best["set_id"])].reset_index(drop=True)
    figure = go.Figure()
    for kind, mark, sets in by_mark(shown, criterion, level):
        sizes = 6 + 14 * np.sqrt(neg_log10(sets[criterion]).clip(upper=10) / 10)
        figure.add_scatter(
            x=sets["column"],
            y=pd.Index(best["set_id"]).get_indexer(sets["set_id"]),
            mode="markers",
            name=kind,
            marker=mark | {"size": sizes, "opacity": 1, "line": {"width": 0}},
            customdata=[
                [set_id, column] for set_id, column in zip(sets["set_id"], sets["comparison"], strict=True)
            ],
            text=[
                f"<b>{plain(name, 80)}</b><br>{CRITERIA[criterion]} {p_text(p_value)}, rank {place + 1}"
                for name, p_value, place in zip(sets["set_name"], sets[criterion], sets["place"], strict=True)
            ],
            hovertemplate="%{text}<extra></extra>",
        )
    columns = {"tickvals": list(range(len(tables))), "ticktext": [plain(name, 30) for name in tables]}
    rows = {"tickvals": list(range(len(best))), "ticktext": [plain(name, 50) for name in best["set_name"]]}
    return finish(
        figure,
        130 + 22 * len(best),
        xaxis=columns | {"range": [-0.5, len(tables) - 0.5], "side": "top", "zeroline": False},
        yaxis=rows | {"range": [len(best) - 0.4, -0.7], "zeroline": False},
        legend={"yref": "container", "y": 1, "yanchor": "top"},
        margin={"l": 10, "r": 10, "t": 70, "b": 10},
    )


def agreement(tables: Mapping[str, pd.DataFrame], criterion: str, level: float = 0.05) -> pd.DataFrame:
    """For each pair of methods: the sets that both call changed, and how alike they rank all sets."""
    by_set = {name: table.set_index("set_id") for name, table in tables.items()}
    changed = {name: set(table.index[table[criterion] <= level]) for name, table in by_set.items()}
    alike = pd.DataFrame({name: table["p_value"] for name, table in by_set.items()}).corr("spearman")
    names = list(tables)
    rows = [
        (
            a,
            b,
            len(changed[a] & changed[b]),
            len(changed[a] - changed[b]),
            len(changed[b] - changed[a]),
            alike[a][b],
        )
        for position, a in enumerate(names)
        for b in names[position + 1 :]
    ]
    return pd.DataFrame(
        rows, columns=["first", "second", "both", "first_only", "second_only", "rank_correlation"]
    )
