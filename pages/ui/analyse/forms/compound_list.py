"""A list of compounds: the form on the Analyse page."""

import streamlit as st

from pages.ui.analyse.library_picker import pick_library
from pages.ui.analyse.settings import pick
from pages.ui.state import Workspace
from pages.ui.text import explained, show_notes, show_warnings
from pals_core.analysis.compound_list import LIST
from pals_core.project.project import Analysis


def form(work: Workspace) -> Analysis | None:
    compounds, saved = work.inputs.listed["compounds"].table, work.defaults
    left, right = st.columns(2)
    with left.container(border=True):
        st.subheader("Background", anchor=False)
        before = saved.get("background")
        measured = st.text_area(
            "All compounds that were measured, one name or id on each line",
            "" if isinstance(before, str) else "\n".join(before or ()),
            help="A table of every compound's p-value is its own background, and needs none.",
            **work.key("list-background"),
        )
        otherwise = before if isinstance(before, str) else None
        arguments = {"background": [line for line in measured.splitlines() if line.strip()] or otherwise}
        if compounds[["p_value", "q_value"]].notna().any(axis=None):
            option = LIST.methods["hypergeometric"].options.declared()["threshold"]
            arguments["threshold"] = pick(work, "list-threshold", option, saved.get("threshold"))
    with right.container(border=True), explained():
        st.subheader("Sets", anchor=False)
        if (choice := pick_library(work)) is not None:
            plan = LIST.plan(choice.load(), compounds=compounds, **arguments)
            with left:
                show_warnings(plan.warnings)
            show_notes(plan.notes)
            if plan.mapping_table:
                with st.expander("How each was matched"):
                    st.dataframe(plan.mapping_table(), hide_index=True)
            return Analysis("analyse_list", choice, arguments, tables=work.inputs.listed)
    return None
