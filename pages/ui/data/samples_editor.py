"""Correcting the samples: their groups, and which take part."""

from typing import Any

import pandas as pd
import streamlit as st

from pages.ui.charts import download_table
from pages.ui.state import Workspace
from pages.ui.text import explained
from pals_core import Study
from pals_core.preparation.editing import edited

_PARTS = {
    "auto": "Whichever part repeats",
    "1": "The first part",
    "2": "The second part",
    "3": "The third part",
    "last": "The last part",
}


def show_samples(work: Workspace, study: Study) -> None:
    """``study`` is the one that was read, so that samples left out can be brought back."""
    left, right = st.columns([3, 2], gap="large")
    with right, explained():
        _group_column(work, study)
    with right, explained():
        _from_names(work, study)
    with left, explained():
        _table(work, study)


def _group_column(work: Workspace, study: Study) -> None:
    if not study.design.size:
        return
    current = work.project.edits.get("group") or study.group_column
    columns = list(dict.fromkeys([*study.design, *filter(None, [current])]))
    place = columns.index(current) if current else None
    group = st.selectbox("Group column", columns, place, key=f"group-column-{work.revision}")
    others = [column for column in study.design if column != group]
    if group in study.design and others:
        about = "For groups such as treated/day 7."
        second = st.selectbox(
            "Crossed with",
            others,
            None,
            key=f"crossed-{work.revision}",
            placeholder="Nothing",
            help=about,
        )
        group = f"{group}/{second}" if second else group
    if group != current:
        _apply(work, group=group, from_names=None, labels={})


def _from_names(work: Workspace, study: Study) -> None:
    about = "Names are cut at each underscore, hyphen, dot and space."
    part = st.selectbox(
        "Groups from the sample names", list(_PARTS), format_func=_PARTS.__getitem__, help=about
    )
    if st.button("Derive groups from names"):
        _apply(work, from_names=part, labels={})


def _table(work: Workspace, study: Study) -> None:
    edits = work.project.edits
    unlabelled = edited(study, group=edits.get("group"), from_names=edits.get("from_names"))
    before = unlabelled.groups.fillna("")
    current = edited(unlabelled, labels=edits.get("labels")).groups.fillna("")
    table = pd.DataFrame({"Group": current, "Use": ~current.index.isin(edits.get("exclude", ()))})
    st.caption("Type or paste into the Group column, and untick a sample to leave it out.")
    with st.form(f"samples-{work.revision}", border=False):
        table = st.data_editor(
            table.rename_axis("Sample"),
            height=320 if len(table) > 8 else "auto",
            disabled=["_index"],
            column_config={"Group": st.column_config.TextColumn(), "Use": {"width": "small"}},
            key=f"editor-{work.revision}",
        )
        submitted = st.form_submit_button("Apply the edits")
    if submitted:
        labels = table["Group"].fillna("")
        _apply(work, labels=labels[labels != before].to_dict(), exclude=table.index[~table["Use"]].tolist())
    assert work.study is not None
    design = work.study.design.rename_axis("sample").reset_index(allow_duplicates=True)
    download_table("Download the sample table", design, "samples", type="tertiary")


def _apply(work: Workspace, **edits: Any) -> None:
    work.revise(edits={**work.project.edits, **edits})
    st.rerun()
