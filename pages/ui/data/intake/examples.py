"""Studies to try with one click."""

import streamlit as st

from pages.ui.analyse.spectral_sets import brought_sets
from pages.ui.data.mz_lists import MzList, with_lists
from pages.ui.state import Data, Workspace
from pages.ui.text import literal
from pals_core.project.examples import EXAMPLES


def show_examples(work: Workspace) -> None:
    for key, example in EXAMPLES.items():
        with st.container(gap=None):
            st.button(
                example.label,
                icon=":material/science:",
                key=f"example-{key}",
                on_click=_load,
                args=(work, key),
            )
            st.space("xsmall")
            st.caption(literal(example.summary))


def _load(work: Workspace, key: str) -> None:
    example = EXAMPLES[key]
    settings = {"library": example.library, "comparison": example.comparison, "ppm": example.ppm}
    files = example.files()
    if example.load is None:
        work.load(with_lists(Data(example=key, settings=settings), [MzList.read(file) for file in files]))
    else:
        libraries, _ = brought_sets(files, [])
        work.load(Data(example.load(), libraries, files=files, example=key, settings=settings))
