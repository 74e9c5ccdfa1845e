"""A public study, by its accession or a link to it."""

import streamlit as st

from pages.ui.state import Workspace
from pals_core import InputError
from pals_core.project.dropped import read_files
from pals_core.services.studies import fetch_study


def show(work: Workspace) -> None:
    with st.form("accession", border=False):
        accession = st.text_input(
            "Accession at the Metabolomics Workbench or MetaboLights",
            placeholder="ST000001, MTBLS1, or the link to the study",
            max_chars=500,
        )
        submitted = st.form_submit_button("Fetch the study", icon=":material/cloud_download:")
    st.caption(
        "Only the accession is sent. The study's named metabolites and its sample groups are read. For one "
        "of several assays, add it after a slash: ST000009/AN000023, or MTBLS1846/2."
    )
    if not submitted:
        return
    if not accession.strip():
        raise InputError("Type an accession, or paste the link to a study.")
    with st.spinner("Fetching"):
        deposit = fetch_study(accession)
        work.load(read_files(deposit.tables, {}, deposit.notes))
    st.rerun()
