"""The visitor's list of compounds, as it was read."""

import streamlit as st

from pages.ui.set.groups import MEMBER_COLUMNS
from pages.ui.state import Workspace
from pages.ui.text import literal, show_notes
from pals_core._utils.wording import counted


def show_compounds(work: Workspace) -> None:
    for table, _ in work.inputs.listed.values():
        st.markdown(literal(f"{counted(len(table), 'compound')} in {table.attrs.get('source', 'the list')}."))
        show_notes(table.attrs.get("notes", ()))
        filled = table.drop(columns="feature").mask(table == "").dropna(axis=1, how="all")
        st.dataframe(
            filled, hide_index=True, column_config=MEMBER_COLUMNS | {"entity_id": "Id"}, placeholder=""
        )
