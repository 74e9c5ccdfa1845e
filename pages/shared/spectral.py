"""What the pages add for molecular families and Mass2Motifs."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.shared.charts import P_VALUE, download_table, show_figure
from pages.shared.state import Workspace
from pals_core import InputError, Library, Result
from pals_core.figures.network import MOST_NODES, network_plot
from pals_core.readers import Source
from pals_core.spectral.choices import Choices
from pals_core.spectral.jobs import jobs_among
from pals_core.spectral.load import kinds_in, spectral_library
from pals_core.spectral.members import edges_of, member_table, motif_link
from pals_core.spectral.motifs import USUAL_THRESHOLDS
from pals_core.wording import listed

_LABELS = {"families": "Molecular families (GNPS)", "motifs": "Mass2Motifs (MS2LDA)"}
_THRESHOLDS = {
    "probability": "The share of a feature's spectrum that the motif explains.",
    "overlap": "The share of the motif's fragments and losses that the spectrum has.",
}
_number, _link = st.column_config.NumberColumn, st.column_config.LinkColumn
_COLUMNS = {
    "feature": st.column_config.TextColumn("Feature"),
    "mz": _number("m/z", format="%.4f"),
    "minutes": _number("Retention time (min)", format="%.2f"),
    "hit": st.column_config.TextColumn("Library hit", width="medium"),
    "log2_fold_change": _number(
        "log₂ fold change", format="%.2f", help="Empty for a member that was not tested."
    ),
    "effect": _number("Effect", format="%.2f", help="The change in standard deviations."),
    "p_value": _number("p-value", format=P_VALUE, help="For this feature alone, not corrected."),
    **{name: _number(name.capitalize(), format="%.2f", help=about) for name, about in _THRESHOLDS.items()},
    "family": st.column_config.TextColumn("Family"),
    "spectrum": _link("Spectrum", display_text="Open", help="The feature's spectrum, at GNPS."),
    "hit_spectrum": _link("Hit's spectrum", display_text="Open", help="The library's spectrum, at GNPS."),
}


def brought_sets(files: Sequence[Source], notes: list[str]) -> tuple[dict[str, Library], list[Source]]:
    """The families and motifs in the files, by label, and the files that are no part of a job."""
    jobs, others = jobs_among(files)
    libraries = {}
    for kind in kinds_in(jobs):
        try:
            libraries[_LABELS[kind]] = spectral_library(jobs, Choices(sets=kind))
        except InputError as error:
            notes.append(f"The {kind} could not be read. {error}")
    if jobs and not kinds_in(jobs):
        notes.append(f"To use {listed(job.name for job in jobs)}, add GNPS's node table or MS2LDA's motifs.")
    return libraries, others


def pick_thresholds(work: Workspace, library: Library, files: Sequence[Source]) -> Library:
    """Motifs from ``files``, made again with the visitor's thresholds. Other sets stay as they are."""
    if not library.set_details:
        return library
    is_filtered = " at least " in library.release
    least = [
        place.number_input(
            f"Minimum {score}",
            0.0,
            1.0,
            value=None,
            step=0.05,
            placeholder=str(USUAL_THRESHOLDS[score]) if is_filtered else "As in the file",
            help=about,
            **work.key(f"least-{score}"),
        )
        for place, (score, about) in zip(st.columns(2), _THRESHOLDS.items(), strict=True)
    ]
    if least == [None, None]:
        return library
    choices = Choices("motifs", min_probability=least[0], min_overlap=least[1])
    return work.remember("motifs", lambda: spectral_library(jobs_among(files)[0], choices), library, choices)


def show_spectral_set(result: Result, comparison: str, set_id: str, beside: DeltaGenerator) -> None:
    """The network goes ``beside`` the activity, and the members under both; or there, if it has none."""
    members = member_table(result, comparison, set_id).reset_index()
    has_edges = bool(edges_of(result.library, set_id))
    if has_edges:
        with beside:
            st.subheader("Network", anchor=False)
            st.caption("Lines join similar spectra, labelled by m/z. ◆ has a library hit; ○ was not tested.")
            if len(members) > MOST_NODES:
                st.caption(f"The {MOST_NODES} features that changed most, of {len(members):,}.")
            show_figure(network_plot(result, comparison, set_id), f"network {set_id}")
    with st.container() if has_edges else beside:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader("Members", anchor=False)
            if address := motif_link(result.library, set_id):
                st.link_button("The motif's fragments", address, icon=":material/open_in_new:")
        st.dataframe(members, hide_index=True, column_config=_COLUMNS, placeholder="")
        download_table("Download members", members, "members", set_id, type="tertiary")
