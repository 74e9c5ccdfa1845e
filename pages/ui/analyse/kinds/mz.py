"""Features known only by their m/z: the form on the Analyse page."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from pages.ui.analyse.kinds.groups import pick_design, pick_question, question_choices
from pages.ui.analyse.kinds.kind import Job, Kind
from pages.ui.analyse.library_picker import pick_library
from pages.ui.analyse.settings import (
    method_choices,
    pick_method,
)
from pages.ui.data import mz_lists, mz_peaks
from pages.ui.state import Workspace
from pages.ui.text import explained, literal, show_notes
from pals_core import Library, Result, analyse, analyse_mz, annotate_mz
from pals_core._utils.cache import digest
from pals_core._utils.wording import plural
from pals_core.analysis.groups import GROUPS
from pals_core.analysis.mz import MZ
from pals_core.analysis.mz.preview import preview
from pals_core.mapping.adducts import COMMON, METAPONE, PRIMARY, Adducts, parse_adduct
from pals_core.mapping.ion_table import ions_for, read_ion_table
from pals_core.model.result import run_of
from pals_core.model.study import MODES
from pals_core.preparation.ion_modes import has_mz
from pals_core.tabular.source import open_source

_APPROACHES = {
    "metapone": "Tests each feature, then weighs each match by how uncertain it is.",
    "mPLAGE and its kin, on putative matches": "Takes every match as an annotation, and scores each sample.",
}


def form(work: Workspace) -> Job | None:
    study = work.study
    left, right = st.columns(2)
    features: Mapping[str, Any] = {}
    with left.container(border=True), explained():
        st.subheader("Ion mode", anchor=False)
        features = mz_peaks.pick_modes(work) if study else mz_lists.pick_modes(work)
    question: dict[str, Any] = {}
    if study:
        with left.container(border=True):
            st.subheader("Comparison", anchor=False)
            if question := pick_question(work, study):
                question |= pick_design(work, study, question.get("outcome"))
    with left.container(border=True):
        st.subheader("Method", anchor=False)
        putative = study is not None and _pick_putative(work)
        settings = pick_method(work, GROUPS, study) if putative else pick_method(work, MZ, study, "b", "d")
    with right.container(border=True), explained():
        st.subheader("Sets and matching", anchor=False)
        if (library := pick_library(work, "merged")) is None or not features:
            return None
        matching = _pick_matching(work, list(features), putative)
        _show_preview(work, library, features, matching, settings["preset"] == "published")
        if study and not question:
            return None
        arguments = question | settings
        if putative:
            return lambda progress: analyse(
                annotate_mz(library, **features, **matching), library, **arguments, progress=progress
            )
        return lambda progress: analyse_mz(library, **features, **matching, **arguments, progress=progress)
    return None


def _pick_putative(work: Workspace) -> bool:
    approach = st.radio(
        "Approach",
        list(_APPROACHES),
        captions=list(_APPROACHES.values()),
        label_visibility="collapsed",
        **work.key("mz-approach"),
    )
    return approach != "metapone"


def _pick_matching(work: Workspace, modes: list[str], putative: bool) -> dict[str, Any]:
    proposed = float(work.data.settings.get("ppm") or 5)
    ppm = st.number_input(
        "Tolerance (ppm)", 0.1, MZ.shared_options["ppm"].maximum - 1.0, proposed, 1.0, "%g", **work.key("ppm")
    )
    place = st.container()
    if not putative and (table := _pick_ion_table(work)) is not None:
        return {"ppm": ppm, "adduct_table": table}
    defaults, name = (PRIMARY, "putative") if putative else (METAPONE, "metapone")
    with place:
        return {
            "ppm": ppm,
            "adducts": [a for mode in modes for a in _pick_adducts(work, mode, defaults, name)],
        }


def _pick_adducts(work: Workspace, mode: str, defaults: Adducts, name: str) -> list[str]:
    chosen = st.multiselect(
        f"Adducts in {mode} mode",
        COMMON[mode],
        defaults[mode],
        placeholder=f"The usual: {', '.join(defaults[mode])}",
        help="Choose those that your solvents form, or type your own, such as M+Li.",
        accept_new_options=True,
        **work.key(f"adducts-{name}-{mode}"),
    )
    return chosen or list(defaults[mode])


def _pick_ion_table(work: Workspace) -> pd.DataFrame | None:
    """Kept under a key of its own, because an uploader forgets its file when the page changes."""
    key = f"adduct-table-{work.generation}"
    if key not in st.session_state:
        with st.expander("Use a table of ready-made ions instead"):
            file = st.file_uploader("A compound's id, an m/z and an ion type in each row, as in metapone")
        if file is None:
            return None
        st.session_state[key] = file.name, read_ion_table(open_source(file))
        st.rerun()
    name, table = st.session_state[key]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"The ions are those in {literal(name)}.")
        st.button("Compute them instead", type="tertiary", on_click=st.session_state.pop, args=(key,))
    return table


def _show_preview(
    work: Workspace, library: Library, features: Mapping[str, Any], matching: dict[str, Any], published: bool
) -> None:
    """Raises InputError if nothing matches."""
    adducts, table, ppm = matching.get("adducts", ()), matching.get("adduct_table"), matching["ppm"]
    found = work.remember(
        "mz-preview",
        lambda: preview(features, ions_for(library, list(features), adducts, table, published), ppm),
        *(library, list(features), adducts, digest(table), ppm, published),
    )
    with st.container(horizontal=True):
        st.metric("Features that match a set", f"{found.n_in_sets:,} of {found.n_features:,}")
        st.metric(
            f"{plural(library.set_noun).capitalize()} matched", f"{found.n_sets:,} of {len(library.sets):,}"
        )
    show_notes(found.notes)


def _choices(result: Result) -> dict[str, Any]:
    settings = run_of(result).settings
    chosen = method_choices(MZ, settings) | {"ppm": settings["ppm"]}
    for mode in MODES:
        chosen[f"adducts-metapone-{mode}"] = [
            name for name in settings["adducts"] or () if parse_adduct(name).mode == mode
        ]
    return chosen | question_choices(settings)


def _offered(work: Workspace) -> bool:
    return has_mz(work.study) if work.study else bool(mz_lists.lists_of(work))


def _proposed(work: Workspace) -> bool:
    """Nothing but the m/z says what a feature is, and no sets came with the data."""
    study = work.study
    if study is None or work.data.libraries:
        return False
    return study.annotations.empty and not {"name", "formula"} & set(study.features)


KIND = Kind(
    "Match by m/z",
    _offered,
    form,
    _choices,
    _proposed,
)
