"""Overruling how a file was read."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from pages.shared.intake.upload import attempt, failure, forget_failure
from pages.shared.state import Workspace
from pages.shared.text import literal, show_error
from pals_core.readers import Source, reading_choices
from pals_core.spectral.sorting import sort_with_jobs

_ORIENTATIONS = {"columns": "One column each", "rows": "One row each", "long": "One line for each value"}
_SCALES = {"raw": "Raw intensities", "log": "Already logged", "z": "Already z-scored"}
_DECIMALS = {".": "A point: 1,234.5", ",": "A comma: 1.234,5"}
_ROLES = ("intensities", "annotations", "sample table")


def show_failure(work: Workspace) -> None:
    if (failed := failure()) is None:
        return
    show_error(failed.message)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "Drop a corrected or a missing file." + " What was loaded before is unchanged." * work.loaded
        )
        st.button("Dismiss", on_click=forget_failure, type="tertiary")
    with st.expander("Say how to read it"):
        show_reading(work, failed.files, failed.reading, "failed")


def show_reading(work: Workspace, files: Sequence[Source], reading: dict[str, Any], name: str) -> None:
    roles = sort_with_jobs(files)
    role_of = {source.name: role for source, role in zip(roles[:3], _ROLES, strict=True) if source}
    with st.container(horizontal=True):
        for file in files:
            label = literal(f"{file.name} ({role_of[file.name]})" if file.name in role_of else file.name)
            options: dict[str, Any] = {"icon": ":material/close:", "disabled": len(files) == 1}
            if st.button(label, key=f"{name}-remove-{file.name}", help="Remove this file", **options):
                attempt(work, [other for other in files if other is not file], reading)
                st.rerun()
    if roles.intensities is None:
        return
    shape = {choice: reading.get(choice) for choice in ("sheet", "orientation", "decimal", "encoding")}
    choices = reading_choices(roles.intensities, roles.design, **shape)
    if choices.preview:
        st.dataframe(pd.DataFrame(choices.preview), height=220, hide_index=True, placeholder="")

    with st.form(f"{name}-reading-{work.revision}-{id(reading)}", border=False):
        with st.container(horizontal=True):
            chosen: dict[str, Any] = {
                "sheet": _pick(
                    "Sheet", {sheet: sheet for sheet in choices.sheets}, shape["sheet"], choices.sheet
                ),
                "orientation": _pick(
                    "Samples have", _ORIENTATIONS, shape["orientation"], choices.orientation
                ),
                "scale": _pick("The values are", _SCALES, reading.get("scale")),
                "decimal": _pick("Decimal mark", _DECIMALS, shape["decimal"]),
                "encoding": st.text_input("Encoding", shape["encoding"], placeholder="As detected") or None,
            }
        if choices.candidates:
            current = [
                sample for sample in reading.get("samples", choices.samples) if sample in choices.candidates
            ]
            samples = st.multiselect("The columns that are samples", choices.candidates, current)
            same_table = all(chosen[choice] == shape[choice] for choice in ("sheet", "orientation"))
            if same_table and set(samples) != set(choices.samples):
                chosen["samples"] = samples
        if st.form_submit_button("Read again"):
            attempt(work, files, {choice: value for choice, value in chosen.items() if value is not None})
            st.rerun()


def _pick(label: str, options: dict[str, str], chosen: str | None, detected: str | None = None) -> str | None:
    """None leaves the choice to the reader."""
    if len(options) < 2:
        return None
    place = list(options).index(chosen) if chosen in options else None
    placeholder = f"As detected: {options[detected]}" if detected and not chosen else "As detected"
    return st.selectbox(label, options, place, options.__getitem__, placeholder=placeholder)
