"""A result's files."""

import streamlit as st

from pages.shared.charts import download_table
from pals_core import Result
from pals_core.exports import workbook


def show_downloads(result: Result) -> None:
    with st.container(horizontal=True):
        download_table(
            "Table (CSV)", result.table, "results", help="Every tested set with its members, unfiltered."
        )
        if result.scores.size:
            scores = result.scores.reset_index(allow_duplicates=True)
            download_table(
                "Sample scores (CSV)", scores, "scores", help="Each set's activity in each sample."
            )
        st.download_button(
            "Workbook (Excel)",
            lambda: workbook(result),
            "results.xlsx",
            help="Results, members, scores, mapping and settings.",
            icon=":material/download:",
            on_click="ignore",
        )
