"""What a newcomer will get, in three sketches."""

from pathlib import Path

import streamlit as st

_SKETCHES = {
    "ranking": "**Ranked pathways**, with p-values corrected for testing many.",
    "heatmap": "**A heatmap of each**, with every member in every sample.",
    "report": "**A report to share**, with figures and a methods paragraph.",
}


def show_preview() -> None:
    st.subheader("What you will get", anchor=False)
    for place, (name, words) in zip(st.columns(len(_SKETCHES)), _SKETCHES.items(), strict=True):
        place.image(str(Path(__file__).with_name("sketches") / f"{name}.svg"), width="stretch")
        place.markdown(words)
