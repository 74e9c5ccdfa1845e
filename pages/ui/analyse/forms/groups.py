"""Comparing groups: the form on the Analyse page."""

from typing import Any

import streamlit as st

from pages.ui.analyse.library_picker import pick_library
from pages.ui.analyse.mapping_view import show_mapping
from pages.ui.analyse.settings import pick_method, show_kept
from pages.ui.router import script
from pages.ui.state import Workspace
from pages.ui.text import explained, index_of
from pals_core import Study
from pals_core.analysis.groups import GROUPS
from pals_core.analysis.proposals import numeric_columns
from pals_core.project.project import Analysis
from pals_core.project.reopened import Question, question_in

_QUESTIONS = {
    "pairs": "Case against control",
    "together": "Several groups at once",
    "outcome": "A numeric outcome",
    "other": "As saved",
}


def form(work: Workspace) -> Analysis | None:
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
        if (choice := pick_library(work, study=study)) is None:
            return None
        arguments: dict[str, Any] = question | design | settings
        arguments["corrections"] = show_mapping(work, GROUPS, study, choice.load(study), arguments)
        return Analysis("analyse", choice, arguments) if question else None
    return None


def pick_question(work: Workspace, study: Study) -> dict[str, Any]:
    """The comparisons and the outcome; empty while there is neither."""
    sizes, numbers, start = study.group_sizes, numeric_columns(study), question_in(work.defaults, study)
    possible = {
        "pairs": len(sizes) > 1,
        "together": len(sizes) > 2,
        "outcome": numbers,
        "other": start.type == "other",
    }
    if not (types := [name for name in _QUESTIONS if possible[name]]):
        st.info("The samples need at least two groups. Add a sample table, or type the groups in.")
        st.page_link(script("data"), label="Go to Data", icon=":material/arrow_back:")
        return {}
    chosen = types[0]
    if len(types) > 1:
        chosen = st.radio(
            "Test",
            types,
            index_of(start.type, types) or 0,
            _QUESTIONS.__getitem__,
            horizontal=True,
            label_visibility="collapsed",
            **work.key("question"),
        )
    if chosen == "other":
        show_kept(saved := {name: work.defaults[name] for name in ("comparisons", "outcome")})
        return saved
    if chosen == "outcome":
        place = index_of(work.defaults.get("outcome"), numbers) or 0
        return {"comparisons": [], "outcome": st.selectbox("Outcome", numbers, place, **work.key("outcome"))}
    comparisons = _pick_comparisons(work, sizes, chosen, start)
    return {"comparisons": comparisons, "outcome": None} if comparisons else {}


def _pick_comparisons(
    work: Workspace, sizes: dict[str, int], chosen: str, start: Question
) -> list[tuple[str, ...]]:
    def with_size(group: str) -> str:
        return f"{group} ({sizes[group]})"

    if chosen == "together":
        default = start.groups if start.type == "together" else []
        groups = st.multiselect(
            "Groups", sizes, default, with_size, placeholder="Choose three or more", **work.key("groups")
        )
        return [tuple(groups)] if groups else []
    left, right = st.columns([3, 2])
    cases = left.multiselect(
        "Case",
        sizes,
        default=start.groups if start.control else [],
        format_func=with_size,
        placeholder="Choose one or more",
        help="“Up” means higher in the case. Choose several to compare each with the control.",
        **work.key("cases"),
    )
    control = right.selectbox(
        "Control", sizes, index_of(start.control, sizes) or 0, with_size, **work.key("control")
    )
    return [(case, control) for case in cases]


def pick_design(work: Workspace, study: Study, outcome: str | None) -> dict[str, Any]:
    columns = [name for name in study.design if name != (outcome or study.group_column)]
    if not columns:
        return {}
    saved = work.defaults if "block" in work.defaults else {}
    codes = saved.get("categorical", ())
    adjusted = [name for name in dict.fromkeys([*saved.get("covariates", ()), *codes]) if name in columns]
    with st.expander("Pairs, blocks and covariates", expanded=bool(adjusted or saved.get("block"))):
        label, place = "Samples are paired, or in blocks, by", index_of(saved.get("block"), columns)
        block = st.selectbox(label, columns, place, placeholder="Nothing", **work.key("block"))
        covariates = st.multiselect(
            "Adjust for", columns, adjusted, placeholder="Nothing", **work.key("covariates")
        )
        categorical = []
        if numbers := [name for name in covariates if name in (*numeric_columns(study), *codes)]:
            label = "Of these, numbers that are only codes, such as a batch"
            default = [name for name in codes if name in numbers]
            categorical = st.multiselect(
                label, numbers, default, placeholder="None", **work.key("categorical")
            )
    return {"block": block, "covariates": covariates, "categorical": categorical}
