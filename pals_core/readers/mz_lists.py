"""Lists of features that were already tested, as metapone, mummichog and MetaboAnalyst take them."""

from typing import Any

import pandas as pd

from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.model.study import MODES
from pals_core.readers.details import in_seconds
from pals_core.readers.mz_columns import TableInput, numbers, positive_mz, table_from
from pals_core.tabular import vocabulary as words
from pals_core.tabular.numbers import MISSING_WORDS

P_VALUE = words.Headings(
    r"(raw)?p(val|value)?s?(raw)? anovap prt prf (?!\w*(adj|fdr|bh|log|corr|bonf))\w*p(val|value)\w*"
)
STATISTIC = words.Headings(r"[tzf]?(test)?(score|stat|statistic|value)s? [tzf] log2?(fc|foldchange)")
_TIME = words.Headings("time chr")
_ID = words.Headings("customid index column1")
_MODE = words.Headings("(ion|ioni[sz]ation|esi)?mode polarity")
_MODE_WORDS = {
    **dict.fromkeys(["positive", "pos", "p", "+", "esi+", "1"], "positive"),
    **dict.fromkeys(["negative", "neg", "n", "-", "esi-", "-1"], "negative"),
}
_IN_ORDER = ("mz", "rt_seconds", "p_value", "statistic")


def read_mz_list(given: TableInput, name: str = "the m/z list", **dialect: Any) -> pd.DataFrame:
    """``mz`` and ``p_value``, with ``rt_seconds``, ``statistic``, ``id`` and ``mode`` if the list has them.

    ``attrs`` has the file's name (``source``) and ``notes``. Reading the outcome again changes nothing.
    The keywords are those of ``read_table``.
    """
    table = table_from(given, name, **dialect)
    source, notes = table.attrs["source"], list(table.attrs["notes"])
    headings = _headings(list(table.columns), source, notes)
    features = pd.DataFrame(
        {
            "mz": positive_mz(numbers(table, headings["mz"]), source),
            "p_value": _probabilities(numbers(table, headings["p_value"]), source),
        }
    )
    if heading := headings.get("rt_seconds"):
        features["rt_seconds"] = in_seconds(_optional(table, heading, notes), heading, None, notes)
    if heading := headings.get("statistic"):
        features["statistic"] = _optional(table, heading, notes)
    if heading := headings.get("id"):
        features["id"] = table[heading].astype("str").fillna("")
    if heading := headings.get("mode"):
        features["mode"] = _modes(table[heading], source)
    if features[["mz", "p_value"]].dropna().empty:
        raise bad_table(
            f"{source} has no row with both an m/z and a p-value. Check that it is the right file."
        )
    features = features.reset_index(drop=True)
    features.attrs = {"source": source, "notes": tuple(notes)}
    return features


def _headings(headings: list[str], source: str, notes: list[str]) -> dict[str, str]:
    """The heading of each column that is there."""
    kinds = {
        "mz": [words.MZ],
        "p_value": [P_VALUE],
        "rt_seconds": [words.RT, _TIME],
        "statistic": [STATISTIC],
        "id": [words.FEATURE_ID, _ID, words.NAME],
        "mode": [_MODE],
    }
    found = {
        column: headings[places[0]]
        for column, options in kinds.items()
        if (places := [at for kind in options for at in kind.all_in(headings)])
    }
    if not found.keys() - {"id"} and 3 <= len(headings) <= 5:
        message = (
            f"{source} has no known headings, so its columns were read in the usual order: "
            "m/z, retention time, p-value, statistic."
        )
        notes.append(Note("no_header", message))
        return dict(zip(_IN_ORDER, headings, strict=False))
    for column, label, heading in (("mz", "m/z", "mz"), ("p_value", "unadjusted p-values", "p_value")):
        if column not in found:
            raise bad_table(
                f"{source} has no column of {label} among {listed(headings)}. Head that column '{heading}'. "
                "If this is a peak table, name the groups to compare."
            )
    if len(choices := P_VALUE.all_in(headings)) > 1:
        found["p_value"] = min((headings[at] for at in choices), key=lambda text: (P_VALUE.rank(text), text))
        message = f"{source} has several columns of p-values, and '{found['p_value']}' was used."
        notes.append(Note("columns_unused", message))
    return found


def _optional(table: pd.DataFrame, heading: str, notes: list[str]) -> pd.Series:
    """Read a column that the test does not need. Text in it becomes NaN, with a note."""
    values = numbers(table, heading, strict=False)
    cells = table[heading][values.isna()].dropna().astype("str")
    if len(odd := cells[~cells.str.lower().isin(["", *MISSING_WORDS])]):
        text = f"'{heading}' was left empty where it is not one number: {listed(odd, 3)}."
        notes.append(Note("read_as_missing", text))
    return values


def _probabilities(p_values: pd.Series, source: str) -> pd.Series:
    if (wrong := (p_values < 0) | (p_values > 1)).any():
        raise bad_table(
            f"{source}, line {p_values.index[wrong][0]}, column '{p_values.name}': a p-value must be from "
            f"0 to 1, not {p_values[wrong].iloc[0]:g}. Give the p-values themselves, not their logarithms."
        )
    return p_values


def _modes(cells: pd.Series, source: str) -> pd.Series:
    modes = cells.astype("str").str.strip().str.lower().map(_MODE_WORDS)
    if (wrong := modes.isna()).any():
        raise bad_table(
            f"{source}, line {cells.index[wrong][0]}, column '{cells.name}': '{cells[wrong].iloc[0]}' is no "
            f"ion mode. The modes are {listed(MODES)}."
        )
    return modes.astype("str")
