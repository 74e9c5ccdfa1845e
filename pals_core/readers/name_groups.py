"""Groups made from the names of the samples."""

import re
from collections.abc import Iterable
from itertools import zip_longest

import pandas as pd

_FILE_ENDING = re.compile(r"\.(mzml|mzxml|mzdata|raw|cdf|wiff2?|d)( peak (area|height))?$", re.IGNORECASE)


def groups_from_names(
    sample_names: Iterable[str], *, separator: str | None = None, position: int | None = None
) -> pd.Series:
    """A group for each sample, from its name; NaN where the name has no such part.

    Names are cut at ``separator``, or else at every ``_``, ``-``, dot and space. ``position`` picks a part:
    0 is the first and -1 the last. Without it, the parts that sort the samples into groups are used.
    """
    names = list(sample_names)
    pattern = re.escape(separator) if separator else r"[\s_.\-]+"
    rows = [re.split(pattern, _FILE_ENDING.sub("", name)) for name in names]
    if position is None:
        groups = _telling_parts(rows, separator or "_")
    else:
        groups = [row[position] if -len(row) <= position < len(row) else "" for row in rows]
    return pd.Series([group or None for group in groups], index=names, dtype="str", name="group")


def _telling_parts(rows: list[list[str]], separator: str) -> list[str]:
    """The first part that has words and repeats or, failing that, each name without its replicate number."""
    for column in zip_longest(*rows, fillvalue=""):
        part = pd.Series(column, dtype="str")
        for cells in (part, part.str.replace(r"\d+$", "", regex=True)):
            has_words = cells.str.contains("[A-Za-z]").mean() > 0.5
            if has_words and 2 <= cells.nunique() <= len(cells) * 0.6:
                return cells.tolist()
    return [re.sub(r"[\W_]*\d+$", "", separator.join(filter(None, row))) for row in rows]
