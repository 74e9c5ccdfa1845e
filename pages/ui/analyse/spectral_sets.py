"""The molecular families and Mass2Motifs that came with the data."""

from collections.abc import Sequence

import streamlit as st

from pages.ui.state import Workspace
from pals_core import InputError, Library
from pals_core._utils.wording import listed
from pals_core.loading.spectral_library import kinds_in, spectral_library
from pals_core.loading.spectral_options import SpectralOptions
from pals_core.spectral.jobs import jobs_among
from pals_core.spectral.motifs import MOTIF_SCORES, USUAL_THRESHOLDS
from pals_core.tabular.source import Source

_LABELS = {"families": "Molecular families (GNPS)", "motifs": "Mass2Motifs (MS2LDA)"}


def brought_sets(files: Sequence[Source], notes: list[str]) -> tuple[dict[str, Library], list[Source]]:
    """The families and motifs in the files, by label, and the files that are no part of a job."""
    jobs, others = jobs_among(files)
    libraries = {}
    for kind in kinds_in(jobs):
        try:
            libraries[_LABELS[kind]] = spectral_library(jobs, SpectralOptions(sets=kind))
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
        for place, (score, about) in zip(st.columns(2), MOTIF_SCORES.items(), strict=True)
    ]
    if least == [None, None]:
        return library
    choices = SpectralOptions("motifs", min_probability=least[0], min_overlap=least[1])
    return work.remember("motifs", lambda: spectral_library(jobs_among(files)[0], choices), library, choices)
