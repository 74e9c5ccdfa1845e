"""A result's files. Each is made when it is asked for."""

from functools import partial

import streamlit as st

from pages.shared.charts import download_table
from pages.shared.state import workspace
from pages.shared.views.repeating import offer_repeat
from pals_core import Result
from pals_core.exports import report, workbook
from pals_core.saved import saved_analysis

_WHOLE = {
    "Workbook (Excel)": (workbook, "results.xlsx", "Results, members, scores, mapping and settings."),
    "Report (HTML)": (report, "report.html", "Findings at 5%, figures and methods. Opens offline."),
    "Saved analysis": (saved_analysis, "analysis.zip", "Data, sets and settings, to reopen or to send on."),
}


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
        if "ppm_error" in result.members:
            download_table("All matches (CSV)", result.mapping, "matches", help="What each feature could be.")
        for label, (make, name, about) in _WHOLE.items():
            st.download_button(
                label, partial(make, result), name, help=about, icon=":material/download:", on_click="ignore"
            )
        offer_repeat(workspace(), result)
