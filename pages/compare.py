import streamlit as st

from pages.shared.router import enter
from pages.shared.state import need_result, workspace
from pages.shared.views.comparing import show_comparisons, show_findings, show_methods
from pages.shared.views.table import pick_comparison

enter()
result, work = need_result(), workspace()

st.title("Side by side", anchor=False)
views = ["Overlapping sets", "Comparisons", "Methods"]
with st.container(horizontal=True, vertical_alignment="bottom"):
    view = st.segmented_control(
        "View",
        views,
        default=views[0],
        required=True,
        label_visibility="collapsed",
        **work.key("compare-view"),
    )
    comparison = result.comparisons[0] if view == "Comparisons" else pick_comparison(work, result)

if view == "Comparisons":
    show_comparisons(result)
elif view == "Methods":
    show_methods(work, result, comparison)
else:
    show_findings(result, comparison)
