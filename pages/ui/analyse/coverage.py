"""How many features each library would use."""

from contextlib import suppress

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.ui.state import Workspace
from pages.ui.text import literal
from pals_core import InputError, Study
from pals_core.analysis.coverage import count_mapped, library_for
from pals_core.loading.library import all_libraries

MAX_FEATURES = 5000  # a larger study is counted on request
_PENDING = "pending-coverage"


def reserve_coverage(work: Workspace, study: Study, organism: str) -> None:
    """Keeps a place for ``fill_coverage``, so that the rest of the page does not wait for the counts."""
    label = "Count the features that each library would use"
    if len(study.features) <= MAX_FEATURES or st.toggle(label, **work.key("count-libraries")):
        st.session_state[_PENDING] = st.container(), study, organism


def forget_coverage() -> None:
    """A run that was interrupted leaves its place behind."""
    st.session_state.pop(_PENDING, None)


def fill_coverage() -> None:
    if pending := st.session_state.pop(_PENDING, None):
        _show(*pending)


def _show(place: DeltaGenerator, study: Study, organism: str) -> None:
    place.caption(f"Of your {len(study.features):,} features, each library would use:")
    row = place.container(horizontal=True, gap="xsmall")
    for name, entry in all_libraries().items():
        with suppress(InputError):  # a damaged download explains itself when it is picked
            count = count_mapped(study, library_for(name, organism)[0])
            row.badge(f"{literal(entry.label)} **{count:,}**", color="gray")
