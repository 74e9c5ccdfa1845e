import streamlit as st

from pages.ui import running
from pages.ui.analyse.coverage import fill_coverage, forget_coverage
from pages.ui.analyse.kinds import KINDS
from pages.ui.router import enter, go_to
from pages.ui.state import need_data
from pages.ui.text import explained

enter()
work = need_data()
forget_coverage()

heading = st.container(horizontal=True, vertical_alignment="center")
heading.title("What to test", anchor=False)
status = st.container()

offered = [name for name, kind in KINDS.items() if kind.offered(work)]
proposed = work.data.settings.get("kind")
chosen = proposed if proposed in offered else max(offered, key=lambda name: KINDS[name].proposed(work))
if len(offered) > 1:
    chosen = st.segmented_control(
        "Kind of analysis",
        offered,
        default=chosen,
        required=True,
        format_func=lambda name: KINDS[name].label,
        label_visibility="collapsed",
        **work.key("kind"),
    )
job = KINDS[chosen].form(work)

if job is None:
    heading.caption("Complete the choices below to run it.", width="content")
if (
    heading.button("Run the analysis", type="primary", icon=":material/play_arrow:", disabled=job is None)
    and job
):
    with status, explained():
        work.keep(running.run(job))
        go_to("results")
fill_coverage()
