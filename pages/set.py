import streamlit as st

from pages.shared.kinds import kind_of
from pages.shared.router import enter
from pages.shared.state import need_result, workspace
from pages.shared.views.diagram import show_diagram
from pages.shared.views.set_heading import pick_set, show_heading
from pages.shared.views.table import pick_comparison
from pals_core.result import part_of

enter()
result, work = need_result(), workspace()

with st.container(horizontal=True, vertical_alignment="bottom"):
    comparison = pick_comparison(work, result)
    part = part_of(result, comparison)
    set_id = pick_set(work, part)

show_heading(result, part, set_id)
kind_of(result).set_view(result, comparison, set_id)
show_diagram(result, part, set_id)
