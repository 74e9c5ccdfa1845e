"""Every set of a comparison, as a table and in figures."""

import pandas as pd
import streamlit as st

from pages.ui.charts import show_figure
from pages.ui.results.table import ResultView, filtered, show_table
from pals_core._utils.wording import counted
from pals_core.model.result import run_of
from pals_core.plot.bubbles import count_bubbles, modes_plot, ranked_bubbles
from pals_core.plot.matches import errors_plot
from pals_core.plot.overview import dot_plot


def show_all_sets(view: ResultView) -> None:
    table, untested = filtered(view), view.part.untested
    show_table(table)
    st.caption("Click a row or a point to open it.")
    OVERVIEWS[run_of(view.result).function](view, table)
    with st.expander(f"{counted(len(untested), view.result.library.set_noun)} not tested, and why"):
        columns = {"set_name": "Set", "reason": "Reason", "set_id": "Id"}
        st.dataframe(untested, hide_index=True, column_order=columns, column_config=columns)


def show_overview(view: ResultView, table: pd.DataFrame) -> None:
    st.subheader("Strongest evidence", anchor=False, help="A larger dot has more compounds measured.")
    show_figure(dot_plot(table, view.criterion, view.level), "dot plot", opens_sets=True)


def show_mz_overview(view: ResultView, table: pd.DataFrame) -> None:
    record = view.result.record
    least = 1 / (record["permutations"] + 1)
    st.caption(
        "These plots show uncorrected p-values, with a line at 0.05. The table has the corrected ones."
    )
    left, right = st.columns([6, 5], gap="large")
    with left:
        st.subheader("Strongest evidence", anchor=False, help="A larger bubble has more significant matches.")
        show_figure(ranked_bubbles(table, least), "ranked bubbles", opens_sets=True)
    with right:
        st.subheader("Evidence and matches", anchor=False, help="A larger bubble has more matches in all.")
        show_figure(count_bubbles(table, least), "bubbles by count", opens_sets=True)

    left, right = st.columns([6, 5], gap="large")
    has_both = "p_positive" in table
    if has_both:
        with left:
            st.subheader("Each mode alone, and both together", anchor=False)
            show_figure(modes_plot(table, least), "ion modes", opens_sets=True)
    with right if has_both else left:
        about = "True matches pile up near zero. A pile at the edge calls for a wider tolerance."
        st.subheader("Mass errors", anchor=False, help=about)
        show_figure(errors_plot(view.result.mapping, record["ppm"]), "mass errors")


OVERVIEWS = {
    "analyse": show_overview,
    "analyse_longitudinal": show_overview,
    "analyse_samples": show_overview,
    "analyse_list": show_overview,
    "analyse_mz": show_mz_overview,
}
