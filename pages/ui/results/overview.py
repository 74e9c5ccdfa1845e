"""The figures under the table of results."""

import streamlit as st

from pages.ui.charts import show_figure
from pages.ui.results.table import ResultView
from pals_core.plot.bubbles import count_bubbles, modes_plot, ranked_bubbles
from pals_core.plot.matches import errors_plot
from pals_core.plot.overview import dot_plot, volcano_plot


def show_overview(view: ResultView) -> None:
    left, right = st.columns([6, 5], gap="large")
    with left:
        st.subheader("Strongest evidence", anchor=False, help="A larger dot has more compounds measured.")
        show_figure(dot_plot(view.table, view.criterion, view.level), "dot plot", opens_sets=True)
    with right:
        st.subheader("Size and evidence", anchor=False)
        show_figure(volcano_plot(view.table, view.criterion, view.level), "volcano plot", opens_sets=True)


def show_mz_overview(view: ResultView) -> None:
    record = view.result.record
    least = 1 / (record["permutations"] + 1)
    st.caption(
        "These plots show uncorrected p-values, with a line at 0.05. The table has the corrected ones."
    )
    left, right = st.columns([6, 5], gap="large")
    with left:
        st.subheader("Strongest evidence", anchor=False, help="A larger bubble has more significant matches.")
        show_figure(ranked_bubbles(view.table, least), "ranked bubbles", opens_sets=True)
    with right:
        st.subheader("Evidence and matches", anchor=False, help="A larger bubble has more matches in all.")
        show_figure(count_bubbles(view.table, least), "bubbles by count", opens_sets=True)

    left, right = st.columns([6, 5], gap="large")
    has_both = "p_positive" in view.table
    if has_both:
        with left:
            st.subheader("Each mode alone, and both together", anchor=False)
            show_figure(modes_plot(view.table, least), "ion modes", opens_sets=True)
    with right if has_both else left:
        about = "True matches pile up near zero. A pile at the edge calls for a wider tolerance."
        st.subheader("Mass errors", anchor=False, help=about)
        show_figure(errors_plot(view.result.mapping, record["ppm"]), "mass errors")


OVERVIEWS = {"analyse": show_overview, "analyse_longitudinal": show_overview, "analyse_mz": show_mz_overview}
