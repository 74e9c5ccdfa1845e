"""Choosing the sets to test."""

import streamlit as st

from pages.ui.analyse.coverage import reserve_coverage
from pages.ui.analyse.library_update import offer_update
from pages.ui.analyse.spectral_sets import pick_thresholds
from pages.ui.file_names import named_apart
from pages.ui.state import Workspace
from pages.ui.text import literal
from pals_core import Library, Study, load_library
from pals_core._utils.wording import counted
from pals_core.analysis.coverage import library_for, organisms
from pals_core.libraries.species import HUMAN
from pals_core.loading.library import all_libraries
from pals_core.tabular.source import Source, open_source

_OWN_FILE = "Your own file…"


def pick_library(work: Workspace, usual: str | None = None, *, study: Study | None = None) -> Library | None:
    """None while a file is still to be uploaded. Shows how much of ``study`` each library would use."""
    name = f"library-{usual}" if usual else "library"
    picker = st.container()
    offer_update(work, name)
    with picker:
        return _pick(work, name, usual, study)


def _pick(work: Workspace, name: str, usual: str | None, study: Study | None) -> Library | None:
    entries = all_libraries()
    brought = {f"data:{label}": label for label in work.data.libraries}
    labels = brought | {key: entry.label for key, entry in entries.items()} | {"file": _OWN_FILE}
    proposed = work.data.settings.get("library") or usual
    left, right = st.columns(2)
    organism = (
        left.selectbox(
            "Organism",
            organisms(),
            accept_new_options=True,
            help="If yours is not listed, type its scientific name, or KEGG's code for it.",
            **work.key("organism"),
        ).strip()
        or HUMAN
    )
    choice = right.selectbox(
        "Library",
        labels,
        index=list(labels).index(proposed) if proposed in labels else 0,
        format_func=labels.__getitem__,
        **work.key(name),
    )
    if study is not None:
        reserve_coverage(work, study, organism)
    summary = caveat = ""
    if choice in brought:
        library = pick_thresholds(work, work.data.libraries[brought[choice]], work.data.files)
    elif choice in entries:
        library, caveat = library_for(choice, organism)
        summary = entries[choice].summary
    elif (own := _own_sets(work)) is None:
        return None
    else:
        library = pick_thresholds(work, own[1], [own[0]])
    size = "; ".join(filter(None, [counted(len(library.sets), library.set_noun), library.release]))
    st.caption(literal(f"{summary} {size}."))
    if caveat:
        st.caption(f":material/info: {literal(caveat)}")
    if library.terms:
        st.caption(f":material/gavel: {literal(library.terms)}")
    return library


def _own_sets(work: Workspace) -> tuple[Source, Library] | None:
    """Kept in the workspace, because an uploader forgets its file when the page changes."""
    label = "A GMT file, a table of sets, or a GNPS or MS2LDA table"
    upload = st.file_uploader(label, key=f"library-file-{work.generation}")
    if upload is not None:
        [file] = named_apart([open_source(upload)], work.data.files)
        if work.own_sets is None or work.own_sets[0] != file:
            work.own_sets = None  # if this file is refused, the one before must not stand in for it
            work.own_sets = file, load_library(file)
    elif work.own_sets is not None:
        st.caption(f"Using {literal(work.own_sets[1].name)}.")
    return work.own_sets
