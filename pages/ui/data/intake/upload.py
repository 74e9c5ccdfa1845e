"""Dropped files. What each one is, is told from its content."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from pages.ui.data.intake.saved import reopen
from pages.ui.state import Failure, Workspace
from pals_core import InputError
from pals_core.loading.mz_files import is_mz_list
from pals_core.loading.sorting import is_list
from pals_core.project.dropped import joined, main_file, named_apart, read_files, reread
from pals_core.project.inputs import list_of
from pals_core.project.mz_lists import kept_beside, list_inputs, read_lists
from pals_core.project.saved import is_saved_analysis
from pals_core.tabular.source import Source, open_source


def show(work: Workspace) -> None:
    # A new key empties the uploader: the files now live in the workspace, which outlasts the page.
    key = f"files-{st.session_state.get('drops', 0)}"
    dropped = st.container(key="main-drop").file_uploader(
        "Drop your intensity table, with its annotations and its sample table if they are separate files",
        accept_multiple_files=True,
        key=key,
    )
    st.caption(
        "Exports of MZmine, MS-DIAL, XCMS, asari, Compound Discoverer, Progenesis QI, El-MAVEN, "
        "Skyline, LipidSearch, MetaboScape, Biocrates, Metabolon and MetaboAnalyst open as they are. So do "
        "mzTab-M, mwTab, MetaboLights and any plain table, as CSV, Excel, Parquet or zip; "
        "GNPS and MS2LDA jobs or their tables; and a saved analysis."
    )
    if dropped:
        st.session_state["drops"] = st.session_state.get("drops", 0) + 1
        files = [open_source(file) for file in dropped]
        if any(map(is_saved_analysis, files)):
            reopen(work, files)
        else:
            with st.spinner("Reading"):
                receive(work, files)
        st.rerun()


def receive(work: Workspace, dropped: list[Source]) -> None:
    """A new table starts afresh; anything else joins the files at hand, or those that were just refused."""
    if all(map(is_mz_list, dropped)):
        receive_lists(work, [(file, None) for file in dropped])
        return
    if (
        len(dropped) == 1
        and not (work.inputs.tables or (work.failure and work.failure.files))
        and is_list(dropped[0])
    ):
        _receive_compounds(work, dropped[0])
        return
    dropped, failed, libraries = named_apart(dropped), work.failure, work.inputs.libraries
    has_table = main_file(dropped) is not None
    if failed and not (has_table and main_file(failed.files)):
        attempt(work, joined(failed.files, dropped), failed.reading)
    elif has_table:
        attempt(work, dropped, {})
    else:
        attempt(work, joined(work.inputs.files, dropped), work.inputs.reading)
    if not has_table and (added := [label for label in work.inputs.libraries if label not in libraries]):
        work.choose("library", f"data:{added[0]}")


def attempt(work: Workspace, files: Sequence[Source], reading: Mapping[str, Any]) -> None:
    """Load the files. If they cannot be read, what was loaded before stays, and ``work.failure`` says why."""
    before = work.project
    try:
        if (table := main_file(files)) is None or table is not main_file(before.inputs.files):
            work.load(read_files(files, reading))
            return
        work.change(reread(before, files, reading))
    except InputError as error:
        work.failure = Failure(tuple(files), reading, error)
        return
    if before.edits != work.project.edits:
        st.toast(
            "The files now read differently, so your edits and preparation were undone.", duration="long"
        )
    elif before.preparation != work.project.preparation:
        st.toast("The files now read differently, so your preparation was undone.", duration="long")


def _receive_compounds(work: Workspace, file: Source) -> None:
    try:
        work.load(list_of(file))
    except InputError as error:
        work.failure = Failure((), {}, error)


def receive_lists(work: Workspace, dropped: list[tuple[Source, str | None]]) -> None:
    """m/z lists, each with its ion mode if that was said."""
    try:
        new = read_lists(dropped)
    except InputError as error:
        work.failure = Failure((), {}, error)
        return
    if work.example is None and (kept := kept_beside(work.inputs.mz_lists, new)):
        work.revise(list_inputs([*kept, *new]))
    else:
        work.load(list_inputs(new))
