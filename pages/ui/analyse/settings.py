"""Choices that every kind of analysis has."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from pages.ui.state import Workspace
from pals_core import Study
from pals_core.analysis.settings import MIN_PERMUTATIONS
from pals_core.methods import PRESETS
from pals_core.preparation.imputation import IMPUTATIONS

_MAX_PERMUTATIONS = 1_000_000
_THRESHOLD = 0.05
_BACKGROUNDS = {
    "measured": "The measured compounds",
    "library": "Every compound in the library",
    "list": "A list of your own",
}


def pick_preset(work: Workspace) -> str:
    captions = list(PRESETS.values())
    return st.radio(
        "Preset", list(PRESETS), format_func=str.capitalize, captions=captions, **work.key("preset")
    )


def pick_randomness(work: Workspace, permutations: int = 1000) -> dict[str, int]:
    left, right = st.columns(2)
    key = work.key(f"permutations-{permutations}")
    return {
        "permutations": left.number_input(
            "Permutations", MIN_PERMUTATIONS, _MAX_PERMUTATIONS, permutations, 1000, **key
        ),
        "seed": right.number_input("Seed", 0, value=0, **work.key("seed")),
    }


def pick_imputation(work: Workspace, study: Study) -> str:
    rules = [name for name, rule in IMPUTATIONS.items() if study.scale == "raw" or not rule.needs_raw]
    return st.selectbox(
        "Missing cells", rules, format_func=lambda name: IMPUTATIONS[name].label, **work.key("imputation")
    )


def shared_choices(settings: Mapping[str, Any], permutations: int = 1000) -> dict[str, Any]:
    """What the widgets above must hold to give these settings."""
    names = {name: name for name in ("preset", "seed", "imputation")}
    names["permutations"] = f"permutations-{permutations}"
    return {widget: settings[name] for name, widget in names.items() if settings.get(name) is not None}


def counting_choices(settings: Mapping[str, Any], usual: str, measure: str) -> dict[str, Any]:
    """What the widgets of ``pick_counting`` must hold to give these settings."""
    background = settings["background"] or usual
    choices = {f"background-{usual}": background, f"threshold-{measure}": settings["threshold"] or _THRESHOLD}
    if not isinstance(background, str):
        choices |= {f"background-{usual}": "list", "background-list": "\n".join(background)}
    return choices


def pick_counting(work: Workspace, usual: str, measure: str) -> dict[str, Any]:
    """For ORA: the background, at first the ``usual`` one, and a changed feature's largest ``measure``."""
    left, right = st.columns([3, 2])
    background: str | list[str] = left.selectbox(
        "Background",
        _BACKGROUNDS,
        index=list(_BACKGROUNDS).index(usual),
        format_func=_BACKGROUNDS.__getitem__,
        **work.key(f"background-{usual}"),
    )
    label = f"Changed means {measure} below"
    threshold = right.number_input(label, value=_THRESHOLD, format="%g", **work.key(f"threshold-{measure}"))
    if background == "list":
        lines = st.text_area("One id or name a line", **work.key("background-list")).splitlines()
        background = [line.strip() for line in lines if line.strip()]
    return {"background": background, "threshold": threshold}
