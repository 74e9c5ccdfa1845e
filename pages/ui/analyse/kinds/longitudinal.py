"""Subjects sampled over time: the form on the Analyse page."""

from typing import Any

import pandas as pd
import streamlit as st

from pages.ui.analyse.kinds.kind import Job, Kind
from pages.ui.analyse.library_picker import pick_library
from pages.ui.analyse.mapping_view import show_mapping
from pages.ui.analyse.settings import method_choices, pick_method
from pages.ui.state import Workspace
from pages.ui.text import explained, literal, show_warnings
from pals_core import Result, Study, analyse_longitudinal
from pals_core._utils.wording import counted
from pals_core.analysis.longitudinal import LONGITUDINAL
from pals_core.analysis.longitudinal.design import Design
from pals_core.analysis.longitudinal.diagnostics import check_design, design_doubts
from pals_core.analysis.longitudinal.ordering import amounts, date_orders, in_order
from pals_core.analysis.longitudinal.proposals import Proposal, are_visits, likely_design
from pals_core.analysis.longitudinal.scoring import reported_effects, untested_interactions
from pals_core.analysis.proposals import numeric_columns
from pals_core.analysis.settings import Settings
from pals_core.model.result import run_of, study_of
from pals_core.readers.design_values import as_numbers

_CATEGORIES, _TREND = "Categories", "A steady trend"
_MAX_LEVELS_SHOWN = 12


def form(work: Workspace) -> Job | None:
    study, proposal = work.study, _proposal(work)
    assert study is not None
    assert proposal is not None
    left, right = st.columns(2)
    with (design_box := left.container(border=True)):
        st.subheader("Design", anchor=False)
        arguments = _effects(work, study, proposal)
    with left.container(border=True):
        st.subheader("Method", anchor=False)
        arguments |= pick_method(work, LONGITUDINAL, study)
    sets, samples = right.container(border=True), right.container(border=True)
    testable = False
    with samples, explained():
        st.subheader("Samples", anchor=False)
        settings = LONGITUDINAL.settings(arguments)
        design = Design.of(study, settings)
        check_design(design)  # so that a design that cannot be tested is known before the run
        reported_effects(design, settings)
        _show_design(design, settings)
        with design_box:
            show_warnings(untested_interactions(design, settings))
        testable = True
    with sets, explained():
        st.subheader("Sets", anchor=False)
        if (library := pick_library(work, study=study)) is not None:
            arguments["corrections"] = show_mapping(work, LONGITUDINAL, study, library, arguments)
            if testable:
                return lambda progress: analyse_longitudinal(study, library, **arguments, progress=progress)
    return None


def _proposal(work: Workspace) -> Proposal | None:
    return work.remember("longitudinal", lambda: None if work.study is None else likely_design(work.study))


def _effects(work: Workspace, study: Study, proposal: Proposal) -> dict[str, Any]:
    columns = [str(name) for name in study.design if study.design[name].nunique() > 1]

    first, second, third = st.columns(3)
    subject = first.selectbox(
        "Subject",
        columns,
        columns.index(proposal.subject),
        help="The same for all samples of one person, animal or plant.",
        **work.key("subject"),
    )
    optional = [*columns, None]
    time = second.selectbox("Time", optional, optional.index(proposal.time), **work.key("time"))
    condition = third.selectbox(
        "Condition", optional, optional.index(proposal.condition), **work.key("condition")
    )

    fixed = [name for name in (time, condition) if name]
    types: dict[str, Any] = {"categorical": [], "numeric": [], "order": {}}
    if time:
        _pick_type(work, study.design[time], types)
    if condition and condition != time:
        levels = in_order(study.design[condition].dropna())
        if len(levels) == 2:
            about = "“Up” means higher in the other one."
            control = st.radio(
                "Control",
                levels,
                format_func=literal,
                horizontal=True,
                help=about,
                **work.key(f"control-{condition}"),
            )
            types["order"][condition] = [control]
        elif condition in numeric_columns(study):
            _pick_type(work, study.design[condition], types)
    crossed = len(set(fixed)) == 2 and st.checkbox(
        "Test whether the change over time differs between conditions",
        value=True,
        help="The interaction of time and condition, which is what a trial usually asks.",
        **work.key("interaction"),
    )

    others = [name for name in columns if name not in (subject, *fixed)]
    further, random = [], [subject]
    if others:
        with st.expander("Covariates, cages and batches"):
            further = st.multiselect(
                "Also test, and adjust for", others, placeholder="Nothing", **work.key("further")
            )
            for name in further:
                if name in numeric_columns(study):
                    _pick_type(work, study.design[name], types, proposed=_TREND)
            random += st.multiselect(
                "Samples are also alike within",
                others,
                placeholder="Nothing",
                help="Such as a cage, a family or a site. Each gets a random intercept.",
                **work.key("random"),
            )
    return {"fixed": [*fixed, *further, *[":".join(fixed)] * crossed], "random": random, **types}


def _pick_type(
    work: Workspace, column: pd.Series, types: dict[str, Any], proposed: str | None = None
) -> None:
    """Numbers or categories, where the column could be either; and the order of categories that are words."""
    name, values = str(column.name), column.dropna()
    numbers, chosen = as_numbers(values).notna().all(), _CATEGORIES
    if numbers or amounts(values.unique()):
        choices = [_CATEGORIES, _TREND]
        chosen = st.radio(
            literal(f"Take {name} as"),
            choices,
            choices.index(proposed or (_CATEGORIES if are_visits(column) else _TREND)),
            horizontal=True,
            help="Categories find a change of any shape. A trend has more power if the change is steady.",
            **work.key(f"type-{name}"),
        )
    elif values.nunique() <= _MAX_LEVELS_SHOWN:
        levels = in_order(values)
        label = literal(f"Order of {name}")
        proposal = levels if len(date_orders(levels)) == 1 else []  # unclear dates are the user's to order
        types["order"][name] = st.multiselect(label, levels, proposal, **work.key(f"order-{name}"))
    if numbers == (chosen == _CATEGORIES):
        types["categorical" if numbers else "numeric"].append(name)


def _show_design(design: Design, settings: Settings) -> None:
    table = design.table
    size = f"{counted(len(table), 'sample')} from {counted(table[design.subject].nunique(), 'subject')}."
    left_out = f" Left out for an empty cell: {len(design.incomplete):,}." if len(design.incomplete) else ""
    st.caption(size + left_out)
    if table[design.time].nunique() <= _MAX_LEVELS_SHOWN:
        groups = table[design.condition] if design.condition else pd.Series("Samples", table.index, name="")
        counts = pd.crosstab(groups, table[design.time])
        st.dataframe(counts.rename(index=str, columns=str))
    show_warnings(design_doubts(design, settings))


def _choices(result: Result) -> dict[str, Any]:
    settings, study = run_of(result).settings, study_of(result)
    assert study is not None
    design = Design.of(study, LONGITUDINAL.settings(settings))
    chosen = {
        "subject": design.subject,
        "time": design.time,
        "condition": design.condition,
        "interaction": len(design.effects) > len(design.fixed),
        "further": [name for name in design.fixed if name not in (design.time, design.condition)],
        "random": [name for name in settings["random"] if name != design.subject],
    }
    for name in design.fixed:
        if design.is_numeric(name):
            chosen[f"type-{name}"] = _TREND
        else:
            levels = design.levels(name)
            chosen |= {f"type-{name}": _CATEGORIES, f"order-{name}": levels, f"control-{name}": levels[0]}
    return chosen | method_choices(LONGITUDINAL, settings)


def _proposed(work: Workspace) -> bool:
    return (proposal := _proposal(work)) is not None and proposal.confident


KIND = Kind(
    "Follow subjects over time",
    lambda work: bool(_proposal(work)),
    form,
    _choices,
    _proposed,
)
