"""Figures and tables on the page: each can be downloaded, and a click on a set opens it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from pages.ui.router import go_to
from pages.ui.state import workspace
from pals_core import Result
from pals_core.exports import delimited, file_name
from pals_core.plot.style import for_paper

P_VALUE = "%.2g"  # as a browser prints it, which p_text follows
_IDLE_TOOLS = ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d", "pan2d", "zoom2d"]


def show_figure(
    figure: go.Figure, name: str, *, opens_sets: bool = False, results: Sequence[Result] = ()
) -> None:
    """
    Args:
        name: The downloaded file's. It must be unique on the page.
        results: The one behind each column of the figure, if they differ.
    """
    place, stem = st.container(), file_name(name, extension="")
    with st.popover("Download figure", icon=":material/download:", type="tertiary"):
        kind = st.radio(
            "The camera at the figure's top right saves", ["PNG", "SVG"], horizontal=True, key=f"image-{name}"
        )
        st.download_button(
            "Interactive page (HTML)",
            lambda: for_paper(figure).to_html(config=_tools(stem, "svg")),
            f"{stem}.html",
            "text/html",
            key=f"page-{name}",
            on_click="ignore",
        )
    options: dict[str, Any] = {"config": _tools(stem, kind.lower()), "key": f"figure-{name}"}
    if not opens_sets:
        place.plotly_chart(figure, **options)
        return
    event = place.plotly_chart(figure, on_select="rerun", selection_mode="points", **options)
    for point in event["selection"]["points"]:
        if about := point.get("customdata"):
            values = about.values() if isinstance(about, dict) else about
            open_set(*values, result=results[int(point["x"])] if results else None)


def show_sets(table: pd.DataFrame, name: str, **options: Any) -> None:
    """A table with a ``set_id`` column, in which a click on a row opens that set."""
    event = st.dataframe(
        table,
        hide_index=True,
        on_select="rerun",
        selection_mode="single-cell",
        key=name,
        **options,
    )
    for row, _ in event["selection"]["cells"]:
        open_set(table["set_id"].iloc[row])


def download_table(label: str, table: pd.DataFrame, *name: str, **options: Any) -> None:
    st.download_button(
        label,
        lambda: delimited(table),
        file_name(*name, extension=".csv"),
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
        **options,
    )


def open_set(set_id: str, comparison: str | None = None, *, result: Result | None = None) -> None:
    """The Set page sets its own widgets from these, as this page may have drawn the same ones already."""
    st.session_state["opened"], st.session_state["opened-comparison"] = set_id, comparison
    workspace().compared = result
    go_to("set")


def _tools(stem: str, kind: str) -> dict[str, Any]:
    image = {"format": kind, "filename": stem, "scale": 3 if kind == "png" else 1}
    return {
        "displaylogo": False,
        "displayModeBar": True,
        "modeBarButtonsToRemove": [*_IDLE_TOOLS, "sendChartToCloud"],
        "toImageButtonOptions": image,
    }
