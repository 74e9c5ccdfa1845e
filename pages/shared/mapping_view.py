"""How much of the study a library covers, and each feature's match."""

import streamlit as st

from pages.shared.charts import download_table
from pages.shared.state import Workspace
from pages.shared.text import explained, literal, show_notes
from pals_core import Library, Study
from pals_core.analysis.remembered import mapped, membership
from pals_core.libraries import Mapping
from pals_core.wording import plural


def show_mapping(work: Workspace, study: Study, library: Library, published: bool = False) -> dict[str, str]:
    """Gives the visitor's corrections. Raises InputError if nothing maps."""
    corrections = work.corrections.get(library.name, {})
    mapping, key = mapped(study, library, exact=published, corrections=corrections)
    features = study.intensities.index
    sizes = membership(study, mapping, key).n_features
    with st.container(horizontal=True):
        st.metric("Features in a set", f"{mapping.n_mapped:,} of {len(features):,}")
        st.metric(
            f"{plural(library.set_noun).capitalize()} to test",
            f"{(sizes >= (1 if published else 2)).sum():,} of {len(sizes):,}",
            help="Those with a measured feature."
            if published
            else "Those with at least two measured features.",
        )
    details = st.expander("See and correct the matches", on_change="rerun", key="matches")
    if details.open:
        with details:
            _show_matches(work, study, library, mapping, published)
    return corrections


def _show_matches(work: Workspace, study: Study, library: Library, mapping: Mapping, published: bool) -> None:
    show_notes(mapping.notes)
    st.dataframe(mapping.table, hide_index=True, height=300, placeholder="")
    download_table("Mapping table", mapping.table, "mapping", library.name)
    corrections = work.corrections.get(library.name, {})
    with st.form("correct-match", border=False):
        left, right = st.columns(2)
        feature = left.selectbox("Feature", study.intensities.index, index=None)
        compound = right.text_input("Its compound", placeholder="An id or a name; empty for none")
        submitted = st.form_submit_button("Correct this match")
    if submitted and feature is not None:
        with explained():
            proposed = corrections | {feature: compound.strip()}
            mapped(study, library, exact=published, corrections=proposed)  # raises if it is no compound
            work.corrections[library.name] = proposed
            st.rerun()
    if corrections:
        listing = "; ".join(
            f"{feature} is {compound or 'unmatched'}" for feature, compound in corrections.items()
        )
        st.caption(literal(f"Your corrections: {listing}."))
        if st.button("Undo all corrections"):
            del work.corrections[library.name]
            st.rerun()
