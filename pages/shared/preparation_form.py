"""Filtering and normalising before the test."""

import streamlit as st

from pages.shared.state import Workspace
from pages.shared.text import show_notes
from pals_core import Study
from pals_core.editing import edited
from pals_core.preparation.steps import NORMALISATIONS

_BLANK_USES = {False: "Drop features near the blanks", True: "Subtract the blanks"}


def show_preparation(work: Workspace, study: Study) -> None:
    groups = list(edited(study, **work.edits).group_sizes)
    blanks_column, filters, scaling = st.columns(3, gap="large")
    chosen: dict[str, object] = {}
    with blanks_column:
        if blanks := st.selectbox(
            "Blanks are the group", groups, None, placeholder="No blanks", **work.key("blanks")
        ):
            subtract = st.radio(
                "Use them to", _BLANK_USES, format_func=_BLANK_USES.__getitem__, **work.key("subtract")
            )
            chosen |= {"blanks": blanks, "subtract_blanks": subtract}
            if not subtract:
                label = "Keep features this many times the blanks"
                chosen["blank_ratio"] = st.number_input(
                    label, 1.0, value=3.0, step=1.0, **work.key("blank-ratio")
                )
    with filters:
        if qc := st.selectbox("QCs are the group", groups, None, placeholder="No QCs", **work.key("qc")):
            most = st.slider("Most variation in the QCs", 5, 100, 30, 5, format="%d%%", **work.key("max-cv"))
            chosen |= {"qc": qc, "max_cv": most / 100}
        most = st.slider(
            "Most missing cells in a feature", 0, 100, 100, 5, format="%d%%", **work.key("max-missing")
        )
        if most < 100:
            chosen["max_missing"] = most / 100
    with scaling:
        if normalise := st.selectbox(
            "Normalise samples by",
            NORMALISATIONS,
            None,
            lambda name: NORMALISATIONS[name].capitalize(),
            placeholder="Nothing",
            **work.key("normalise"),
        ):
            chosen["normalise"] = normalise
    if st.button("Apply the preparation", disabled=chosen == work.preparation):
        work.revise(preparation=chosen)
        st.rerun()
    assert work.study is not None
    show_notes(work.study.history)
