"""A peak table's ion mode, and the same samples' table in the other mode."""

from dataclasses import replace
from typing import Any

import streamlit as st

from pages.ui.data.mz_lists import ASK_FOR_MODE
from pages.ui.file_names import named_apart
from pages.ui.state import Workspace
from pages.ui.text import literal
from pals_core import InputError, Study, prepare, read_study
from pals_core.model.study import MODES
from pals_core.preparation.editing import edited
from pals_core.preparation.ion_modes import join_modes, with_samples_of
from pals_core.tabular.source import Source, open_source

_OTHER = "other_mode"  # among the data's extras: the file, and the study in it


def other_mode_extras(study: Study, file: Source | None, notes: list[str]) -> dict[str, Any]:
    if file is None:
        return {}
    try:
        other = _read(study, file)
    except InputError as error:
        notes.append(f"{file.name} was not used as the other ion mode. {error}")
        return {}
    notes.append(f"{file.name} has the same samples: matching by m/z takes it as the other ion mode.")
    return {_OTHER: (file, other)}


def pick_modes(work: Workspace) -> dict[str, Study]:
    """Each mode's table, corrected and prepared alike. Empty while the mode is still to be said."""
    study = work.study
    assert study is not None
    if "mode" in study.features:
        modes = [mode for mode in MODES if (study.features["mode"] == mode).any()]
        st.markdown(f"The features are in **{' and '.join(modes)}** mode, as they were saved.")
        return dict.fromkeys(modes, study)
    mode = st.segmented_control(
        f"Ion mode of {literal(study.source)}",
        MODES,
        format_func=str.capitalize,
        **work.key(f"ion-mode-{study.source}"),
    )
    if mode is None:
        st.info(f"Choose the ion mode. {ASK_FOR_MODE}", icon=":material/help:")
        return {}
    opposite = MODES[1 - MODES.index(mode)]
    if _OTHER not in work.data.extras:
        _ask_for_other(work, study, opposite)
        return {mode: study}
    file, other = work.data.extras[_OTHER]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"{literal(other.source)} is then in **{opposite}** mode.")
        st.button("Leave it out", type="tertiary", on_click=_leave_out, args=(work, file))
    return {mode: study, opposite: work.remember(_OTHER, lambda: _prepared(work, other))}


def _ask_for_other(work: Workspace, study: Study, mode: str) -> None:
    with st.expander(f"Add the same samples in {mode} mode"):
        dropped = st.file_uploader(f"The peak table of {mode} mode", key=f"other-mode-{work.revision}")
    if dropped is not None:
        data = work.data
        [file] = named_apart([open_source(dropped)], data.files)
        work.revise(replace(data, extras={_OTHER: (file, _read(study, file))}, files=(*data.files, file)))
        st.rerun()


def _read(study: Study, file: Source) -> Study:
    other = read_study(file)
    # Only to raise now if the two do not belong together; the modes are not known yet.
    join_modes(dict(zip(MODES, (study, with_samples_of(study, other)), strict=True)))
    return other


def _leave_out(work: Workspace, file: Source) -> None:
    work.revise(
        replace(work.data, extras={}, files=tuple(each for each in work.data.files if each is not file))
    )


def _prepared(work: Workspace, other: Study) -> Study:
    assert work.data.study is not None
    other = replace(other, scale=work.data.reading.get("scale", other.scale))
    return prepare(with_samples_of(edited(work.data.study, **work.edits), other), **work.preparation)
