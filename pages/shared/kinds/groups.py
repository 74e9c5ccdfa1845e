"""Comparing groups: the form on the Analyse page."""

from typing import Any

import streamlit as st

from pages.shared.kind import Job, Kind
from pages.shared.library_picker import pick_library
from pages.shared.mapping_view import show_mapping
from pages.shared.router import script
from pages.shared.settings import pick_preset, pick_randomness
from pages.shared.state import Workspace
from pages.shared.text import explained
from pages.shared.views import show_overview, show_set
from pals_core import Study, analyse
from pals_core.analysis.proposals import likely_comparison, numeric_columns
from pals_core.analysis.values import MIN_REPLACE
from pals_core.methods import METHODS
from pals_core.preparation.imputation import IMPUTATIONS

_PAIRS, _TOGETHER, _NUMBER = "Case against control", "Several groups at once", "A numeric outcome"
_BACKGROUNDS = {
    "measured": "The measured compounds",
    "library": "Every compound in the library",
    "list": "A list of your own",
}


def form(work: Workspace) -> Job | None:
    study = work.study
    assert study is not None
    left, right = st.columns(2)
    with left.container(border=True):
        st.subheader("Comparison", anchor=False)
        question = _question(work, study)
        design = _design(work, study, question.get("outcome"))
    with left.container(border=True):
        st.subheader("Method", anchor=False)
        settings = _method(work, study)
    with right.container(border=True), explained():
        st.subheader("Sets", anchor=False)
        if (library := pick_library(work)) is None:
            return None
        corrections = show_mapping(work, study, library, settings["preset"] == "published")
        arguments: dict[str, Any] = question | design | settings | {"corrections": corrections}
        return (
            (lambda progress: analyse(study, library, **arguments, progress=progress)) if question else None
        )
    return None


def _question(work: Workspace, study: Study) -> dict[str, Any]:
    """The comparisons or the outcome; empty while there is none."""
    sizes, numbers = study.group_sizes, numeric_columns(study)
    possible = {_PAIRS: len(sizes) > 1, _TOGETHER: len(sizes) > 2, _NUMBER: bool(numbers)}
    modes = [mode for mode, allowed in possible.items() if allowed]
    if not modes:
        st.info("The samples need at least two groups. Add a design table, or type the groups in.")
        st.page_link(script("data"), label="Go to Data", icon=":material/arrow_back:")
        return {}
    mode = modes[0]
    if len(modes) > 1:
        mode = st.radio("Test", modes, horizontal=True, label_visibility="collapsed", **work.key("question"))
    if mode == _NUMBER:
        return {"outcome": st.selectbox("Outcome", numbers, **work.key("outcome"))}

    def with_size(group: str) -> str:
        return f"{group} ({sizes[group]})"

    if mode == _TOGETHER:
        groups = st.multiselect("Groups", sizes, format_func=with_size, **work.key("groups"))
        return {"comparisons": [tuple(groups)]} if groups else {}
    case, control = work.data.settings.get("comparison") or likely_comparison(study)
    left, right = st.columns([3, 2])
    cases = left.multiselect(
        "Case",
        sizes,
        default=[case] if case in sizes else [],
        format_func=with_size,
        help="“Up” means higher in the case. Choose several to compare each with the control.",
        **work.key("cases"),
    )
    place = list(sizes).index(control) if control in sizes else 0
    control = right.selectbox("Control", sizes, index=place, format_func=with_size, **work.key("control"))
    return {"comparisons": [(case, control) for case in cases]} if cases else {}


def _design(work: Workspace, study: Study, outcome: str | None) -> dict[str, Any]:
    columns = [name for name in study.design if name != (outcome or study.group_column)]
    if not columns:
        return {}
    with st.expander("Pairs, blocks and covariates"):
        block = st.selectbox(
            "Samples are paired, or in blocks, by",
            columns,
            index=None,
            placeholder="Nothing",
            **work.key("block"),
        )
        covariates = st.multiselect("Allow for", columns, placeholder="Nothing", **work.key("covariates"))
        categorical = []
        if numbers := [name for name in covariates if name in numeric_columns(study)]:
            label = "Of these, numbers that are only codes, such as a batch"
            categorical = st.multiselect(label, numbers, placeholder="None", **work.key("categorical"))
    return {"block": block, "covariates": covariates, "categorical": categorical}


def _method(work: Workspace, study: Study) -> dict[str, Any]:
    method = st.selectbox(
        "Method",
        METHODS,
        format_func=lambda name: METHODS[name].label,
        label_visibility="collapsed",
        **work.key("method"),
    )
    st.caption(METHODS[method].summary)
    with st.expander("Advanced settings"):
        settings = {"method": method, "preset": pick_preset(work), **pick_randomness(work)}
        if settings["preset"] == "calibrated":
            rules = [name for name, rule in IMPUTATIONS.items() if study.scale == "raw" or not rule.needs_raw]
            settings["imputation"] = st.selectbox(
                "Missing cells",
                rules,
                format_func=lambda name: IMPUTATIONS[name].label,
                **work.key("imputation"),
            )
        elif study.scale == "raw":
            label = "Intensity of a feature that is missing in a whole group"
            settings["min_replace"] = st.number_input(
                label, value=MIN_REPLACE, format="%g", **work.key("min-replace")
            )
        if "background" in METHODS[method].settings:
            settings |= _counting(work, settings["preset"])
    return settings


def _counting(work: Workspace, preset: str) -> dict[str, Any]:
    left, right = st.columns([3, 2])
    background: str | list[str] = left.selectbox(
        "Background",
        _BACKGROUNDS,
        index=int(preset == "published"),
        format_func=_BACKGROUNDS.__getitem__,
        **work.key(f"background-{preset}"),
    )
    threshold = right.number_input("Changed means p below", value=0.05, format="%g", **work.key("threshold"))
    if background == "list":
        lines = st.text_area("One id or name a line", **work.key("background-list")).splitlines()
        background = [line.strip() for line in lines if line.strip()]
    return {"background": background, "threshold": threshold}


KIND = Kind("Compare groups", lambda work: work.study is not None, form, show_overview, show_set)
