import streamlit as st

from pages.ui.data.compounds import show_compounds
from pages.ui.data.intake import show_ways
from pages.ui.data.intake.examples import show_examples
from pages.ui.data.intake.preview import show_preview
from pages.ui.data.intake.reading import show_failure
from pages.ui.data.mz_lists import show_lists
from pages.ui.data.overview import show_study
from pages.ui.router import enter, go_to
from pages.ui.state import workspace
from pages.ui.text import literal

enter()
work = workspace()

with st.container(horizontal=True, vertical_alignment="center"):
    if work.loaded:
        name = "Your list" if work.inputs.listed else "Your m/z features"
        name = work.study.source.removeprefix("the ") if work.study else name
        st.title(literal(name[0].upper() + name[1:] if work.inputs.title else name), anchor=False)
        if st.button("Choose what to test", type="primary", icon=":material/arrow_forward:"):
            go_to("analyse")
    else:
        st.title("Which pathways changed?", anchor=False)
if not work.loaded:
    st.markdown("Bring a table of intensities, choose a comparison, and explore the ranked pathways.")

show_failure(work)
unfolded = work.failure is not None or (len(work.inputs.mz_lists) == 1 and work.example is None)
key = f"intake-{work.revision}"  # so that it folds again once the files are in
intake = st.expander("Add files, or use other data", unfolded, key=key) if work.loaded else st.container()
own, examples = intake.columns([3, 2], gap="large")
with own:
    show_ways(work)
    if not work.loaded:
        show_preview()
with examples.container(border=True):
    st.subheader("Or try an example", anchor=False)
    show_examples(work)

if work.study is not None:
    show_study(work, work.study)
show_lists(work)
show_compounds(work)
