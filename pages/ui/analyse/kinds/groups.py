"""Comparing groups: the form on the Analyse page."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from pages.ui.analyse.kinds.kind import Job, Kind
from pages.ui.analyse.library_picker import pick_library
from pages.ui.analyse.mapping_view import show_mapping
from pages.ui.analyse.settings import (
    method_choices,
    pick_method,
)
from pages.ui.router import script
from pages.ui.state import Workspace
from pages.ui.text import explained
from pals_core import Result, Study, analyse
from pals_core.analysis.groups import GROUPS
from pals_core.analysis.proposals import likely_comparison, numeric_columns
from pals_core.model.result import run_of

_PAIRS, _TOGETHER, _NUMBER = "Case against control", "Several groups at once", "A numeric outcome"


def form(work: Workspace) -> Job | None:
    study = work.study
    assert study is not None
    left, right = st.columns(2)
    with left.container(border=True):
        st.subheader("Comparison", anchor=False)
        question = pick_question(work, study)
        design = pick_design(work, study, question.get("outcome"))
    with left.container(border=True):
        st.subheader("Method", anchor=False)
        settings = pick_method(work, GROUPS, study)
    with right.container(border=True), explained():
        st.subheader("Sets", anchor=False)
        if (library := pick_library(work, study=study)) is None:
            return None
        arguments: dict[str, Any] = question | design | settings
        arguments["corrections"] = show_mapping(work, GROUPS, study, library, arguments)
        return (
            (lambda progress: analyse(study, library, **arguments, progress=progress)) if question else None
        )
    return None


def pick_question(work: Workspace, study: Study) -> dict[str, Any]:
    """The comparisons or the outcome; empty while there is none."""
    sizes, numbers = study.group_sizes, numeric_columns(study)
    possible = {_PAIRS: len(sizes) > 1, _TOGETHER: len(sizes) > 2, _NUMBER: bool(numbers)}
    modes = [mode for mode, allowed in possible.items() if allowed]
    if not modes:
        st.info("The samples need at least two groups. Add a sample table, or type the groups in.")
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
        groups = st.multiselect(
            "Groups", sizes, format_func=with_size, placeholder="Choose three or more", **work.key("groups")
        )
        return {"comparisons": [tuple(groups)]} if groups else {}
    case, control = work.data.settings.get("comparison") or likely_comparison(study)
    left, right = st.columns([3, 2])
    cases = left.multiselect(
        "Case",
        sizes,
        default=[case] if case in sizes else [],
        format_func=with_size,
        placeholder="Choose one or more",
        help="“Up” means higher in the case. Choose several to compare each with the control.",
        **work.key("cases"),
    )
    place = list(sizes).index(control) if control in sizes else 0
    control = right.selectbox("Control", sizes, index=place, format_func=with_size, **work.key("control"))
    return {"comparisons": [(case, control) for case in cases]} if cases else {}


def pick_design(work: Workspace, study: Study, outcome: str | None) -> dict[str, Any]:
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
        covariates = st.multiselect("Adjust for", columns, placeholder="Nothing", **work.key("covariates"))
        categorical = []
        if numbers := [name for name in covariates if name in numeric_columns(study)]:
            label = "Of these, numbers that are only codes, such as a batch"
            categorical = st.multiselect(label, numbers, placeholder="None", **work.key("categorical"))
    return {"block": block, "covariates": covariates, "categorical": categorical}


def _choices(result: Result) -> dict[str, Any]:
    settings = run_of(result).settings
    return question_choices(settings) | method_choices(GROUPS, settings)


def question_choices(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The form asks one kind of question, with one control: that of the first comparison."""
    design = {"block": settings["block"]} | {
        name: list(settings[name]) for name in ("covariates", "categorical")
    }
    if settings["outcome"]:
        return design | {"question": _NUMBER, "outcome": settings["outcome"]}
    if not (comparisons := settings["comparisons"]):
        return {}
    if len(comparisons[0]) > 2:
        return design | {"question": _TOGETHER, "groups": list(comparisons[0])}
    control = comparisons[0][1]
    cases = [case for case, *others in comparisons if others == [control]]
    return design | {"question": _PAIRS, "cases": cases, "control": control}


KIND = Kind(
    "Compare groups",
    lambda work: work.study is not None,
    form,
    _choices,
)
