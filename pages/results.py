import streamlit as st

from pages.ui.results.downloads import show_downloads
from pages.ui.results.overview import OVERVIEWS
from pages.ui.results.table import filtered, show_table
from pages.ui.router import enter
from pages.ui.state import need_result, workspace
from pages.ui.text import literal, show_notes, show_warnings
from pals_core._utils.wording import counted
from pals_core.analysis.other_methods import method_label
from pals_core.model.result import headline, part_of, run_of

enter()
result = need_result()
workspace().compared = None
library = result.library

heading = st.container(gap=None)
show_warnings(result.warnings)
view = filtered(workspace(), result)
part = part_of(result, view.comparison)
summary = headline(result, view.comparison, view.criterion, view.level)
heading.title(literal(summary.finding), anchor=False)
method = method_label(result)
source = ", ".join(filter(None, [library.name, library.species, library.release]))
caption = f"At {summary.threshold}.{summary.caveat} Method: {method}. Sets: {source}."
heading.caption(literal(f"{caption} Click a row or a point to open it."))

show_table(view)
show_downloads(view)
if len(result.comparisons) > 1:
    st.subheader("Every comparison", anchor=False, help="Choose which to see above the table.")
    show_notes(result.summary(name, by=view.criterion, level=view.level) for name in result.comparisons)
OVERVIEWS[run_of(result).function](view)

with st.expander(f"{counted(len(part.untested), library.set_noun)} not tested, and why"):
    columns = {"set_name": "Set", "reason": "Reason", "set_id": "Id"}
    st.dataframe(part.untested, hide_index=True, column_order=columns, column_config=columns)
with st.expander("Notes and methods"):
    show_notes(note for note in result.notes if note not in result.warnings)
    st.markdown(literal(run_of(result).description))
    show_notes(run_of(result).citations)
