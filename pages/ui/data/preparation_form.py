"""Filtering and normalising before the test."""

from typing import Any

import streamlit as st

from pages.ui.state import Workspace
from pages.ui.text import index_of, show_notes
from pals_core import Study
from pals_core.preparation.editing import edited
from pals_core.preparation.steps import NORMALISATIONS, control_choices

_BLANK_USES = {False: "Drop features near the blanks", True: "Subtract the blanks"}


def show_preparation(work: Workspace, study: Study) -> None:
    controls = control_choices(edited(study, **work.project.edits))
    st.caption("Steps run from left to right. Missing values are filled later, as part of the analysis.")
    chosen: dict[str, Any] = {}
    for column, ask in zip(
        st.columns(4, border=True), (_blanks, _missing, _qcs, _normalisation), strict=True
    ):
        with column:
            chosen |= ask(work, controls)
    if st.button("Apply the preparation", type="primary", disabled=chosen == work.project.preparation):
        work.revise(preparation=chosen)
        st.rerun()
    assert work.study is not None
    show_notes(work.study.history)


def _blanks(work: Workspace, controls: list[str]) -> dict[str, Any]:
    applied = work.project.preparation
    if (blanks := _pick_control(work, "Blanks", "blanks", controls)) is None:
        return {}
    place = int(applied.get("subtract_blanks", False))
    if st.radio("Use them to", _BLANK_USES, place, _BLANK_USES.__getitem__, **work.key("subtract")):
        return {"blanks": blanks, "subtract_blanks": True}
    label, ratio = "Keep features this many times the blanks", float(applied.get("blank_ratio", 3))
    ratio = st.number_input(label, min(ratio, 1.0), value=ratio, step=1.0, **work.key("blank-ratio"))
    return {"blanks": blanks, "blank_ratio": ratio}


def _missing(work: Workspace, _: list[str]) -> dict[str, Any]:
    label, most = (
        "Drop features missing in more than",
        round(100 * work.project.preparation.get("max_missing", 1)),
    )
    about = "Of the samples, without blanks and QCs. At 100% every feature is kept."
    most = st.slider(label, 0, 100, most, 5, format="%d%%", help=about, **work.key("max-missing"))
    return {"max_missing": most / 100} if most < 100 else {}


def _qcs(work: Workspace, controls: list[str]) -> dict[str, Any]:
    if (qc := _pick_control(work, "Quality controls", "qc", controls)) is None:
        return {}
    label, most = (
        "Drop features whose CV in them exceeds",
        round(100 * work.project.preparation.get("max_cv", 0.3)),
    )
    return {"qc": qc, "max_cv": st.slider(label, 5, 100, most, 5, format="%d%%", **work.key("max-cv")) / 100}


def _pick_control(work: Workspace, label: str, name: str, controls: list[str]) -> str | None:
    applied = work.project.preparation.get(name)
    return st.selectbox(label, controls, index_of(applied, controls), placeholder="None", **work.key(name))


def _normalisation(work: Workspace, _: list[str]) -> dict[str, Any]:
    method = st.selectbox(
        "Normalise samples by",
        NORMALISATIONS,
        index_of(work.project.preparation.get("normalise"), NORMALISATIONS),
        lambda name: NORMALISATIONS[name].capitalize(),
        placeholder="Nothing",
        **work.key("normalise"),
    )
    return {"normalise": method} if method else {}
