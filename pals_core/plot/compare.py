"""Comparisons, methods and overlapping sets side by side."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from pals_core.plot.overview import by_mark
from pals_core.plot.style import CRITERIA, MARKS, explanation, finish, neg_log10, p_text, plain

MAX_SETS = 30
MAX_FINDINGS = 15
_FINDINGS_A_ROW = 5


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


def overlap_map(table: pd.DataFrame, grouped: pd.DataFrame) -> go.Figure:
    """Each finding as a hub. The more of its signal a set shares with the hub, the nearer it sits."""
    if grouped.empty:
        return explanation("No set changed, so there is nothing to group.")
    sets = grouped.merge(table, on="set_id")
    finding = pd.factorize(sets["leader"])[0]
    sets, finding = sets[finding < MAX_FINDINGS], finding[finding < MAX_FINDINGS]
    place, count = sets.groupby("leader").cumcount(), sets.groupby("leader")["leader"].transform("size")
    hub_x, hub_y = finding % _FINDINGS_A_ROW * 1.6, -(finding // _FINDINGS_A_ROW) * 1.15
    angle = 2 * np.pi * place / np.maximum(count - 1, 1)
    reach = np.where(place > 0, 0.2 + 0.4 * (1 - sets["shared"]), 0)
    x, y = hub_x + reach * np.cos(angle), hub_y + reach * np.sin(angle)
    gaps = np.full(len(sets), np.nan)
    figure = go.Figure().add_scatter(
        x=np.c_[hub_x, x, gaps].ravel(),
        y=np.c_[hub_y, y, gaps].ravel(),
        mode="lines",
        line={"color": "rgba(138,147,156,0.45)", "width": 1},
        hoverinfo="skip",
        showlegend=False,
    )
    kinds = sets["direction"].astype(object).fillna("changed")
    texts = np.array(
        [
            f"<b>{plain(name, 80)}</b>" + (f"<br>{shared:.0%} of its signal is in the hub" if at else "")
            for name, shared, at in zip(sets["set_name"], sets["shared"], place, strict=True)
        ]
    )
    for kind, mark in MARKS.items():
        chosen = (kinds == kind).to_numpy()
        sizes = np.where(place[chosen] > 0, 10, 22)
        figure.add_scatter(
            x=x[chosen],
            y=y[chosen],
            mode="markers",
            name=kind,
            marker=mark | {"size": sizes, "opacity": 1},
            customdata=[[set_id] for set_id in sets["set_id"][chosen]],
            text=texts[chosen],
            hovertemplate="%{text}<extra></extra>",
        )
    for at in np.flatnonzero(place == 0):
        more = f" +{count.iloc[at] - 1}" if count.iloc[at] > 1 else ""
        label = plain(sets["set_name"].iloc[at], 34) + more
        figure.add_annotation(x=hub_x[at], y=hub_y[at] - 0.5, text=label, showarrow=False)
    n_rows = int(finding.max()) // _FINDINGS_A_ROW + 1
    return finish(
        figure,
        50 + 150 * n_rows,
        showlegend=True,
        xaxis={"visible": False, "range": [-0.8, 1.6 * _FINDINGS_A_ROW - 0.8]},
        yaxis={"visible": False, "range": [-1.15 * n_rows + 0.55, 0.5]},
    )
