"""Choices that every kind of analysis has."""

import streamlit as st

from pages.shared.state import Workspace
from pals_core import Result
from pals_core.analysis.settings import FEWEST_PERMUTATIONS
from pals_core.methods import PRESETS

_MOST_PERMUTATIONS = 1_000_000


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
            "Permutations", FEWEST_PERMUTATIONS, _MOST_PERMUTATIONS, permutations, 1000, **key
        ),
        "seed": right.number_input("Seed", 0, value=0, **work.key("seed")),
    }


def pick_comparison(work: Workspace, result: Result) -> str:
    """Which of a result's comparisons to show. Draws nothing if there is only one."""
    if len(result.comparisons) == 1:
        return result.comparisons[0]
    return st.selectbox("Comparison", result.comparisons, width=280, **work.key("shown-comparison"))
