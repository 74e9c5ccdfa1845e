"""Studies to try with one click."""

import streamlit as st

from pages.ui.state import Workspace
from pages.ui.text import literal
from pals_core.project.examples import EXAMPLES, Example


def show_examples(work: Workspace) -> None:
    for key, example in EXAMPLES.items():
        with st.container(gap=None):
            st.button(
                example.label,
                icon=":material/science:",
                key=f"example-{key}",
                on_click=_load,
                args=(work, example),
            )
            st.space("xsmall")
            st.caption(literal(example.summary))


def _load(work: Workspace, example: Example) -> None:
    work.load(example.inputs(), example)
