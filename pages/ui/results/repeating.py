"""The command and the Python lines that repeat the analysis on screen."""

import streamlit as st

from pages.ui.state import Workspace
from pals_core import Result
from pals_core.project.repeat import Origin, instructions


def offer_repeat(work: Workspace, result: Result) -> None:
    if st.button("Repeat this analysis", icon=":material/terminal:"):
        _show(work, result)


@st.dialog("Repeat this analysis", width="medium")
def _show(work: Workspace, result: Result) -> None:
    with st.spinner("Checking the steps"):
        lines = work.remember("repeat", lambda: instructions(result, origin_of(work)), result)
    st.markdown("**On the command line**")
    st.code(lines.command, "bash")
    st.markdown("**In Python**")
    st.code(lines.python, "python")
    st.download_button(
        "The files that they name", lines.archive, "files.zip", icon=":material/download:", on_click="ignore"
    )


def origin_of(work: Workspace) -> Origin:
    own = [work.own_sets[0]] if work.own_sets else []
    thresholds = {f"min_{score}": work.chosen(f"least-{score}") for score in ("probability", "overlap")}
    data = work.data
    return Origin(data.files, data.reading, work.edits, work.preparation, own, thresholds)
