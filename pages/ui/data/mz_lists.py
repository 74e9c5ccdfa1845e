"""The visitor's m/z lists, and the ion mode of each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd
import streamlit as st

from pages.ui.charts import P_VALUE
from pages.ui.file_names import named_apart
from pages.ui.state import Data, Workspace
from pages.ui.text import literal, show_notes
from pals_core import InputError, Study
from pals_core._utils.wording import counted, listed
from pals_core.exports import delimited
from pals_core.model.study import MODES
from pals_core.preparation.ion_modes import join_modes
from pals_core.readers.mz_lists import read_mz_list
from pals_core.tabular.source import Source

ASK_FOR_MODE = "It is never assumed: the wrong mode gives plausible, false matches."
_number = st.column_config.NumberColumn
_COLUMNS = {
    "mz": _number("m/z", format="%.4f"),
    "rt_seconds": _number("Time (s)", format="%.1f"),
    "p_value": _number("p-value", format=P_VALUE),
    "statistic": _number("Statistic", format="%.2f"),
    "id": st.column_config.TextColumn("Id"),
}
_PREVIEW = 200


@dataclass(frozen=True, eq=False)
class MzList:
    """``modes`` is empty until the visitor has said, unless the table has a column of them."""

    file: Source
    table: pd.DataFrame
    modes: tuple[str, ...]

    @classmethod
    def read(cls, file: Source, mode: str | None = None) -> "MzList":
        table = read_mz_list(file)
        if "mode" not in table:
            return cls(file, table, (mode,) if mode else ())
        stated = tuple(each for each in MODES if (table["mode"] == each).any())
        if mode and mode not in stated:
            raise InputError(f"{file.name} says that its features are in {stated[0]} mode. Drop it there.")
        return cls(file, table, stated)


def lists_of(work: Workspace) -> tuple[MzList, ...]:
    return work.data.extras.get("mz_lists", ())


def with_lists(data: Data, lists: Sequence[MzList]) -> Data:
    files = tuple(named_apart(each.file for each in lists))
    named = tuple(replace(each, file=file) for each, file in zip(lists, files, strict=True))
    return replace(data, extras={"mz_lists": named} if lists else {}, files=files)


def with_saved_features(data: Data, inputs: Mapping[str, Study | pd.DataFrame]) -> Data:
    """The data with the lists or peak tables of a saved m/z analysis, if that is what the inputs are."""
    given = {mode: inputs[mode] for mode in MODES if mode in inputs}
    if studies := {mode: each for mode, each in given.items() if isinstance(each, Study)}:
        return replace(data, study=join_modes(studies))
    lists = [
        MzList(Source(f"{mode}.csv", delimited(table)), table, (mode,))
        for mode, table in given.items()
        if isinstance(table, pd.DataFrame)
    ]
    return with_lists(data, lists) if lists else data


def add_lists(work: Workspace, new: Sequence[MzList]) -> None:
    """A list replaces its copy, or one of its mode, and joins another while there is a mode left for it."""
    if _modes_needed(new) > len(MODES):
        files = listed(each.file.name for each in new)
        raise InputError(f"{files} are too many m/z lists. Give one for each ion mode.")
    contents, modes = {each.file.data for each in new}, {mode for each in new for mode in each.modes}
    kept = [old for old in lists_of(work) if old.file.data not in contents and modes.isdisjoint(old.modes)]
    if kept and work.data.example is None and _modes_needed([*kept, *new]) <= len(MODES):
        work.revise(with_lists(work.data, [*kept, *new]))
    else:
        work.load(with_lists(Data(), new))


def _modes_needed(lists: Sequence[MzList]) -> int:
    return sum(len(each.modes) or 1 for each in lists)


def pick_modes(work: Workspace) -> dict[str, pd.DataFrame]:
    """Each mode's list. Empty while a mode is still to be said."""
    lists = lists_of(work)
    for each in lists:
        _ask_for_mode(work, each, f"Ion mode of {literal(each.file.name)}")
    by_mode = {mode: each.table for mode in MODES for each in lists if mode in each.modes}
    if not all(each.modes for each in lists):
        st.info(f"Choose the ion mode. {ASK_FOR_MODE}", icon=":material/help:")
    elif len(by_mode) < _modes_needed(lists):
        st.error("Both lists are in one mode. Correct that, or remove one on the Data page.")
    else:
        return by_mode
    return {}


def _ask_for_mode(work: Workspace, asked: MzList, label: str) -> None:
    if "mode" in asked.table:
        st.markdown(f"{label}: **{' and '.join(asked.modes)}**, as the file says.")
        return
    key = f"list-mode-{asked.file.name}-{work.revision}"

    def answer() -> None:
        changed = replace(asked, modes=(st.session_state[key],))
        work.revise(with_lists(work.data, [changed if each is asked else each for each in lists_of(work)]))

    st.segmented_control(
        label,
        MODES,
        default=next(iter(asked.modes), None),
        required=True,
        format_func=str.capitalize,
        key=key,
        on_change=answer,
    )


def show_lists(work: Workspace) -> None:
    lists = lists_of(work)
    for shown, place in zip(lists, st.columns(len(lists) or 1), strict=False):
        with place.container(border=True):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.subheader(literal(shown.file.name), anchor=False)
                rest = with_lists(work.data, [each for each in lists if each is not shown])
                st.button(
                    "Remove",
                    icon=":material/close:",
                    type="tertiary",
                    key=f"remove-list-{shown.file.name}",
                    on_click=work.revise if rest.extras else work.load,
                    args=(rest if rest.extras else Data(),),
                )
            _ask_for_mode(work, shown, "Ion mode")
            if not shown.modes:
                st.caption(f"Choose one. {ASK_FOR_MODE}")
            _show_table(shown.table)


def _show_table(table: pd.DataFrame) -> None:
    p_values = table["p_value"].dropna()
    st.markdown(
        f"{counted(len(p_values), 'feature')} with a p-value, {(p_values <= 0.05).sum():,} of them at most "
        f"0.05, from m/z {table['mz'].min():.0f} to {table['mz'].max():.0f}."
    )
    order = [name for name in _COLUMNS if name in table]
    st.dataframe(
        table.head(_PREVIEW), height=250, hide_index=True, column_order=order, column_config=_COLUMNS
    )
    show_notes(table.attrs["notes"])
