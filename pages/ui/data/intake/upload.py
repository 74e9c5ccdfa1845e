"""Dropped files. What each one is, is told from its content."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.ui.analyse.spectral_sets import brought_sets
from pages.ui.data.intake.saved import reopen
from pages.ui.data.mz_lists import MzList, add_lists
from pages.ui.data.mz_peaks import other_mode_extras
from pages.ui.file_names import named_apart
from pages.ui.state import Data, Failure, Workspace
from pals_core import InputError, Study, load_library, read_study
from pals_core._utils.wording import listed
from pals_core.libraries.own_sets import own_sets
from pals_core.loading.job_files import sort_with_jobs
from pals_core.loading.mz_files import is_mz_list, second_peak_table
from pals_core.project.saved import is_saved_analysis
from pals_core.spectral.jobs import jobs_among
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
        "Exports of MZmine, MS-DIAL, XCMS, asari, Compound Discoverer, Progenesis QI, Metabolon and "
        "MetaboAnalyst open as they are. So do mzTab-M, mwTab, MetaboLights and any plain table, as CSV, "
        "Excel, Parquet or zip; GNPS and MS2LDA jobs or their tables; and a saved analysis."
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


def attempt(work: Workspace, files: Sequence[Source], reading: dict[str, Any]) -> None:
    """Load the files. If they cannot be read, what was loaded before stays, and ``work.failure`` says why."""
    try:
        if (table := _table_of(files)) is not None and table is _table_of(work.data.files):
            data = data_from(files, reading, work.data.provenance)
            _reread(work, replace(data, settings=work.data.settings))
        else:
            work.load(data_from(files, reading))
    except InputError as error:
        work.failure = Failure(tuple(files), reading, str(error))


def _reread(work: Workspace, data: Data) -> None:
    """Edits and preparation are kept while they still fit the samples."""
    fits = _alike(work.data.study, data.study)
    if fits:
        with suppress(InputError):
            return work.revise(data)
    if work.preparation or (work.edits and not fits):
        undone = "preparation was" if fits else "edits and preparation were"
        st.toast(f"The files now read differently, so your {undone} undone.", duration="long")
    return work.revise(data, edits=work.edits if fits else {}, preparation={})


def _alike(old: Study | None, new: Study | None) -> bool:
    """Whether two readings share samples, and say the same of those."""
    if old is None or new is None:
        return False
    shared = old.design.index.intersection(new.design.index)
    return len(shared) > 0 and old.design.loc[shared].equals(new.design.loc[shared])


def data_from(files: Sequence[Source], reading: dict[str, Any], provenance: tuple[str, ...] = ()) -> Data:
    second = second_peak_table(files)
    roles = sort_with_jobs(file for file in files if file is not second)
    if roles.intensities is None:
        raise InputError(
            f"Found no table of intensities in {listed(file.name for file in files)}. "
            "Add the table that has a value for each feature in each sample."
        )
    study = read_study(roles.intensities, roles.annotations, roles.design, **reading)
    notes: list[str] = []
    libraries, others = brought_sets(roles.others, notes)
    extras = other_mode_extras(study, second, notes)
    for other in others:
        try:
            libraries[other.name] = load_library(other)
        except InputError as error:
            notes.append(
                f"{other.name} was not used: it is no second table that fits, nor a library. {error}"
            )
    if own := own_sets(study):
        libraries["The sets in your table"] = own
    study = replace(study, notes=(*provenance, *study.notes, *notes))
    proposal = {"library": f"data:{next(iter(libraries))}"} if libraries else {}
    return Data(study, libraries, extras, tuple(files), reading, provenance, settings=proposal)


def receive(work: Workspace, dropped: list[Source]) -> None:
    """A new table starts afresh; anything else joins the files at hand, and replaces one of its kind."""
    if all(map(is_mz_list, dropped)):
        receive_lists(work, [(file, None) for file in dropped])
        return
    dropped = named_apart(dropped)
    failed, new = work.failure, sort_with_jobs(dropped)
    earlier = failed if failed and (new.intensities is None or _table_of(failed.files) is None) else work.data
    if new.intensities is not None and earlier is work.data:
        attempt(work, dropped, {})
        return
    old = sort_with_jobs(earlier.files)
    replaced = [before for before, now in zip(old[1:3], new[1:3], strict=True) if before and now]
    in_use = (_table_of(earlier.files), second_peak_table(earlier.files), old.annotations, old.design)
    kept = [
        file
        for file in earlier.files
        if file not in replaced and not any(_is_version_of(file, other, file in in_use) for other in dropped)
    ]
    libraries = work.data.libraries
    attempt(work, [*kept, *named_apart(dropped, kept)], earlier.reading)
    if added := [label for label in work.data.libraries if label not in libraries]:
        work.choose("library", f"data:{added[0]}")


def _is_version_of(old: Source, new: Source, in_use: bool) -> bool:
    """A copy; or, under the same name, the same tables of a job, or a file for one that was of no use."""
    if old.data == new.data:
        return True
    if old.name != new.name or in_use:
        return False
    if tables := _job_tables(old):
        return tables == _job_tables(new)
    try:
        load_library(old)
    except InputError:
        return True
    return False


def _job_tables(file: Source) -> set[str]:
    return {table.role for job in jobs_among([file])[0] for table in job.tables}


def receive_lists(work: Workspace, dropped: list[tuple[Source, str | None]]) -> None:
    """m/z lists, each with its ion mode if that was said."""
    try:
        add_lists(work, [MzList.read(file, mode) for file, mode in dropped])
    except InputError as error:
        work.failure = Failure((), {}, str(error))


def _table_of(files: Sequence[Source]) -> Source | None:
    """The dropped file that is, or holds, the table of intensities."""
    return next((file for file in files if sort_with_jobs([file]).intensities is not None), None)
