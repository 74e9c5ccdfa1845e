"""Intensities that are already a DataFrame."""

import pandas as pd

from pals_core._utils.notes import Note
from pals_core.readers.labels import require_unique
from pals_core.readers.names import join_names
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.tabular import limits
from pals_core.tabular import vocabulary as words
from pals_core.tabular.columnar import FrameRows, as_text
from pals_core.tabular.document import Document

NAME = "the intensity table"
_DETAILS = (words.FEATURE_ID, words.MZ, words.RT, words.DATABASE)


def matrix_plan(frame: pd.DataFrame, hints: Hints) -> Plan | None:
    """The plan for a DataFrame of numbers alone. None for one that has to be read like a file."""
    if frame.empty or frame.index.nlevels > 1 or frame.columns.nlevels > 1 or hints.orientation == "long":
        return None
    if any(dtype.kind not in "fiu" for dtype in set(frame.dtypes)):
        return None
    rows, columns = as_text(frame.index), as_text(frame.columns)
    if rows[0] in words.GROUP or any(
        heading in words.GROUP
        or (any(heading in kind for kind in _DETAILS) and words.describes_feature(heading))
        for heading in columns
    ):
        return None
    notes: list[str] = []
    turned = hints.orientation == "rows"
    if hints.orientation is None and _names_rows_only(rows, columns, hints.sample_names):
        turned = True
        text = "The design names the rows of the intensity table, so its rows were read as samples."
        notes.append(Note("orientation", text))
    if turned:
        frame, rows, columns = frame.T, columns, rows
    along, across = ("column", "row") if turned else ("row", "column")

    def read() -> Reading:
        limits.check_study(NAME, *frame.shape)
        ids = pd.Index(require_unique(rows, "feature", NAME, lambda at: f"{along} {at + 1}"), dtype="str")
        samples = pd.Index(
            require_unique(columns, "sample", NAME, lambda at: f"{across} {at + 1}"), dtype="str"
        )
        floats = frame.astype(float)  # copy-on-write keeps this apart from the caller's frame at no cost
        values = floats.to_numpy()
        if values.flags.writeable:  # scattered columns have just been gathered: keep them so
            floats = pd.DataFrame(values, copy=False)
        return Reading(
            floats.set_axis(ids).set_axis(samples, axis=1),
            pd.DataFrame(index=ids),
            pd.DataFrame({"row_id": [], "entity_id": []}, dtype="str"),
            pd.DataFrame(index=samples),
            notes,
        )

    return Plan("DataFrame", "rows" if turned else "columns", read, plain=True)


def _names_rows_only(rows: list[str], columns: list[str], names: frozenset[str]) -> bool:
    if not names or not names.isdisjoint(columns) or join_names(columns, names):
        return False
    return not all(map(str.isdecimal, rows)) and len(join_names(rows, names)) > len(rows) / 2


def frame_document(frame: pd.DataFrame) -> Document:
    """The frame as the file that it would be saved to."""
    if frame.columns.nlevels > 1:
        levels = frame.columns.to_frame(index=False).iloc[:, 1:].T
        levels.index = pd.Index([name or "group" for name in frame.columns.names[1:]])
        frame = frame.set_axis(frame.columns.get_level_values(0), axis=1)
        frame = pd.concat([levels.set_axis(frame.columns, axis=1), frame.astype(object)])
    first = str(frame.columns[0]) if len(frame.columns) else ""
    names_itself = first in words.SAMPLE or words.describes_feature(first) or _is_text(frame.iloc[1:, :1])
    if not (frame.index.name is None and frame.index.dtype.kind == "i" and names_itself):
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    return Document(NAME, {"": FrameRows(frame, NAME)})


def _is_text(column: pd.DataFrame) -> bool:
    return column.empty or pd.to_numeric(column.iloc[:, 0], errors="coerce").isna().mean() > 0.5
