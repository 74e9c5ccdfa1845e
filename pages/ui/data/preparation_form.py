"""Filtering and normalising before the test."""

from typing import Any

import streamlit as st

from pages.ui.state import Workspace
from pages.ui.text import show_notes
from pals_core import Study
from pals_core.preparation.editing import edited
from pals_core.preparation.steps import NORMALISATIONS, control_choices

_BLANK_USES = {False: "Drop features near the blanks", True: "Subtract the blanks"}


def show_preparation(work: Workspace, study: Study) -> None:
    controls = control_choices(edited(study, **work.edits))
    st.caption("Steps run from left to right. Missing values are filled later, as part of the analysis.")
    chosen: dict[str, Any] = {}
    for column, ask in zip(
        st.columns(4, border=True), (_blanks, _missing, _qcs, _normalisation), strict=True
    ):
        with column:
            chosen |= ask(work, controls)
    if st.button("Apply the preparation", type="primary", disabled=chosen == work.preparation):
        work.revise(preparation=chosen)
        st.rerun()
    assert work.study is not None
    show_notes(work.study.history)


def _blanks(work: Workspace, controls: list[str]) -> dict[str, Any]:
    blanks = st.selectbox("Blanks", controls, None, placeholder="None", **work.key("blanks"))
    if blanks is None:
        return {}
    if st.radio("Use them to", _BLANK_USES, format_func=_BLANK_USES.__getitem__, **work.key("subtract")):
        return {"blanks": blanks, "subtract_blanks": True}
    label = "Keep features this many times the blanks"
    ratio = st.number_input(label, 1.0, value=3.0, step=1.0, **work.key("blank-ratio"))
    return {"blanks": blanks, "blank_ratio": ratio}


def _missing(work: Workspace, _: list[str]) -> dict[str, Any]:
    label = "Drop features missing in more than"
    about = "Of the samples, without blanks and QCs. At 100% every feature is kept."
    most = st.slider(label, 0, 100, 100, 5, format="%d%%", help=about, **work.key("max-missing"))
    return {"max_missing": most / 100} if most < 100 else {}


def _qcs(work: Workspace, controls: list[str]) -> dict[str, Any]:
    qc = st.selectbox("Quality controls", controls, None, placeholder="None", **work.key("qc"))
    if qc is None:
        return {}
    label = "Drop features whose CV in them exceeds"
    return {"qc": qc, "max_cv": st.slider(label, 5, 100, 30, 5, format="%d%%", **work.key("max-cv")) / 100}


def _normalisation(work: Workspace, _: list[str]) -> dict[str, Any]:
    method = st.selectbox(
        "Normalise samples by",
        NORMALISATIONS,
        None,
        lambda name: NORMALISATIONS[name].capitalize(),
        placeholder="Nothing",
        **work.key("normalise"),
    )
    return {"normalise": method} if method else {}
