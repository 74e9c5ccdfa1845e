"""Widgets for a method and its settings, made from their declarations."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.ui.state import Workspace
from pals_core import Study
from pals_core._utils.options import Option
from pals_core.analysis.runner import AnalysisKind
from pals_core.preparation.imputation import IMPUTATIONS

_MAX_WHOLE_NUMBER = 1_000_000
_OWN_LIST = "list"


def pick_method(work: Workspace, kind: AnalysisKind, study: Study | None, *more: str) -> dict[str, Any]:
    """The method, its options and the advanced settings, among them those named in ``more``."""
    function, shared = kind.function.__name__, kind.shared_options
    labels = {name: method.label for name, method in kind.methods.items()}
    name = st.selectbox(
        "Method",
        labels,
        format_func=labels.__getitem__,
        label_visibility="collapsed",
        **work.key(f"{function}-{kind.method_argument}"),
    )
    method, settings = kind.methods[name], {kind.method_argument: name}
    st.caption(method.summary)
    for setting, option in method.options.declared().items():
        settings[setting] = pick(work, f"{function}-{name}-{setting}", option)

    with st.expander("Advanced settings"):
        settings["preset"] = pick(work, f"{function}-preset", shared["preset"])
        published = settings["preset"] == "published"
        advanced = [*more, *(["permutations", "seed"] if method.needs != "subjects" else [])]
        if study and published and study.scale == "raw" and "min_replace" in shared:
            advanced.append("min_replace")
        for setting in advanced:
            option = replace(shared[setting], default=kind.defaults[setting] or shared[setting].default)
            settings[setting] = pick(work, f"{function}-{setting}", option)
        if study and not published:
            rules = {
                key: rule.label
                for key, rule in IMPUTATIONS.items()
                if study.scale == "raw" or not rule.needs_raw
            }
            option = replace(shared["imputation"], choices=rules, default="adaptive")
            settings["imputation"] = pick(work, f"{function}-imputation", option)
    return settings


def pick(work: Workspace, name: str, option: Option) -> Any:
    """The widget that suits the option's type. An empty one gives None, which is the default."""
    common = {"help": f"{option.help[0].upper()}{option.help[1:]}.", **work.key(name)}
    if option.type is bool:
        return st.checkbox(option.label, option.default, **common)
    if option.type in (int, float):
        whole = option.type is int
        maximum = _MAX_WHOLE_NUMBER if whole and name.endswith("permutations") else option.maximum
        limits = (option.minimum if whole else 0.0, None if maximum == math.inf else option.type(maximum))
        shown = "%d" if whole else "%g"
        return st.number_input(
            option.label, *limits, option.default, format=shown, placeholder="Default", **common
        )
    choices = {**option.choices, **({_OWN_LIST: "A list of your own"} if option.check else {})}
    place = list(choices).index(option.default) if option.default else None
    chosen = st.selectbox(option.label, choices, place, choices.__getitem__, placeholder="Default", **common)
    if chosen == _OWN_LIST:
        lines = st.text_area("One id or name a line", **work.key(f"{name}-list")).splitlines()
        return [line.strip() for line in lines if line.strip()]
    return chosen


def method_choices(kind: AnalysisKind, settings: Mapping[str, Any]) -> dict[str, Any]:
    """What the widgets of ``pick_method`` must hold to give these settings."""
    function, method = kind.function.__name__, settings[kind.method_argument]
    choices = {f"{function}-{name}": value for name, value in settings.items() if value is not None}
    for name in kind.methods[method].options.declared():
        key, value = f"{function}-{method}-{name}", settings[name]
        choices |= (
            {key: _OWN_LIST, f"{key}-list": "\n".join(value)} if isinstance(value, tuple) else {key: value}
        )
    return choices
