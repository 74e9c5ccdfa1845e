"""The ways to bring data, by their tab's label. Each draws its widgets and ends in ``Workspace.load``."""

from collections.abc import Callable

import streamlit as st

from pages.shared.intake import gnps, upload
from pages.shared.state import Workspace
from pages.shared.text import explained

WAYS: dict[str, Callable[[Workspace], None]] = {
    "Upload files": upload.show,
    "GNPS job": gnps.show,
}


def show_ways(work: Workspace) -> None:
    for tab, show in zip(st.tabs(list(WAYS)), WAYS.values(), strict=True):
        with tab, explained():
            show(work)
