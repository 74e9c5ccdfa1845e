"""The two views of the Compare page."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from pages.ui import running
from pages.ui.charts import show_figure
from pages.ui.results.table import chosen_threshold
from pages.ui.state import Workspace, workspace
from pages.ui.text import show_notes
from pals_core import Result
from pals_core.analysis.kinds import kind_of
from pals_core.analysis.other_methods import method_label, variants, with_methods
from pals_core.model.result import part_of
from pals_core.plot.compare import MAX_SETS, agreement, side_by_side
from pals_core.plot.style import CRITERIA

_AGREEMENT: dict[str, Any] = {
    "first": "First",
    "second": "Second",
    "both": "Found by both",
    "first_only": "By the first only",
    "second_only": "By the second only",
    "rank_correlation": st.column_config.NumberColumn("Rank correlation", format="%.2f"),
}


def show_comparisons(result: Result) -> None:
    if len(result.comparisons) == 1:
        more = " Choose several case groups on the Analyse page to see more."
        st.info("This analysis has one comparison." + more * (workspace().study is not None))
    _show_grid({name: part_of(result, name).table for name in result.comparisons}, "sets by comparison")


def show_methods(work: Workspace, result: Result, comparison: str) -> None:
    offered = list(variants(kind_of(result)))
    default = list(dict.fromkeys([method_label(result), *offered[:3]]))
    key = work.key(work.of_result("compared-methods"))
    labels = st.pills("Methods", offered, default=default, selection_mode="multi", **key)
    job = partial(with_methods, result, labels, comparison)
    outcomes = work.remember("methods", lambda: running.run(job), result, labels, comparison)
    results = {label: each for label, each in outcomes.items() if isinstance(each, Result)}
    show_notes(f"{label} is left out. {error}" for label, error in outcomes.items() if label not in results)
    if not results:
        return
    tables = {label: part_of(each, comparison).table for label, each in results.items()}
    st.caption(
        "Same data and settings, each method on its own. Picking whichever looks best afterwards inflates "
        "the error: choose first."
    )
    _show_grid(tables, "sets by method", list(results.values()))
    if len(tables) > 1:
        st.subheader("Agreement", anchor=False)
        threshold = chosen_threshold(part_of(result, comparison).table)
        st.dataframe(agreement(tables, *threshold), hide_index=True, column_config=_AGREEMENT)


def _show_grid(tables: dict[str, pd.DataFrame], name: str, results: Sequence[Result] = ()) -> None:
    criterion, level = chosen_threshold(pd.concat(tables.values()))
    st.caption(
        f"Up to {MAX_SETS} of the best sets. A larger mark has stronger evidence, and a coloured one a "
        f"{CRITERIA[criterion]} of {level:g} or less. No mark: not tested."
    )
    show_figure(side_by_side(tables, criterion, level), name, opens_sets=True, results=results)
