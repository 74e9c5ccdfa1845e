"""Which column of a design holds the groups, and groups made from sample names."""

import re
from collections.abc import Iterable

import pandas as pd

from pals_core.errors import InputError
from pals_core.readers import vocabulary as words
from pals_core.readers.vocabulary import key
from pals_core.wording import listed, offer

_PREFIX = re.compile(r"^(attribute_|factor value|characteristics)", re.IGNORECASE)
_FILE_ENDING = re.compile(r"\.(mzml|mzxml|mzdata|raw|cdf|wiff2?|d)( peak (area|height))?$", re.IGNORECASE)
_SHORTEST_WORD = 4  # below this, case may be meant: the genotypes AA, Aa and aa


def named_group(design: pd.DataFrame, group: str, source: str) -> tuple[pd.DataFrame, str]:
    """The design and its column called ``group``. ``A/B`` adds a column that crosses A with B."""
    if (column := _column(design, group)) is not None:
        return design, column
    parts = [_column(design, part) for part in group.split("/")]
    if None in parts:
        remedy = offer(group, design.columns) if len(design.columns) else "Give a design table that has it."
        raise InputError(f"{source} has no column '{group}' to take the groups from. {remedy}")
    return design.assign(**{group: design[parts[0]].str.cat(design[parts[1:]], sep="/")}), group


def _column(design: pd.DataFrame, name: str) -> str | None:
    if name in design:
        return name
    near = [column for column in design if key(name) in (key(column), key(_PREFIX.sub("", column)))]
    return near[0] if len(near) == 1 else None


def likely_groups(design: pd.DataFrame) -> list[str]:
    """The columns that could hold groups, the likeliest first."""

    def rank(column: str) -> tuple[int, int]:
        heading = _PREFIX.sub("", column)
        if (known := words.GROUP.rank(heading)) is not None:
            return 0, known
        if column.lower().startswith("factor value"):
            return 1, 0
        kinds = (words.TIME, words.COVARIATE, words.TECHNICAL, words.SUBJECT)
        unlikely = next((at for at, kind in enumerate(kinds, 1) if heading in kind), 0)
        return 2 + unlikely, not column.lower().startswith("attribute_")

    def divides(column: str) -> bool:
        levels, known = design[column].nunique(), design[column].count()
        if key(column) in ("group", "groups"):
            return known > 0
        if design.shape[1] == 1:
            return levels < known
        return 2 <= levels <= known * 0.7 and not key(column).startswith("term")

    return sorted(filter(divides, design.columns), key=rank)


def one_spelling(groups: pd.Series, notes: list[str]) -> pd.Series:
    """``Control`` and ``control`` as one group, under the commoner spelling."""
    counts = groups.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    spellings: dict[str, list[str]] = {}
    for name in counts.index:
        spellings.setdefault(" ".join(name.casefold().split()), []).append(name)
    for folded, names in spellings.items():
        if len(names) > 1 and len(folded) >= _SHORTEST_WORD:
            notes.append(f"The groups {listed(names)} differ only in case or spacing and were read as one.")
            groups = groups.mask(groups.isin(names), names[0])
        elif len(names) > 1:
            notes.append(f"The groups {listed(names)} differ only in case, and were kept apart.")
    return groups


def groups_from_names(
    sample_names: Iterable[str], *, separator: str | None = None, position: int | None = None
) -> pd.Series:
    """A group for each sample, from its name; NaN where the name has no such part.

    Names are cut at ``separator``, or else at every ``_``, ``-``, dot and space. ``position`` picks a part:
    0 is the first and -1 the last. Without it, the parts that sort the samples into groups are used.
    """
    names = list(sample_names)
    pattern = re.escape(separator) if separator else r"[\s_.\-]+"
    parts = pd.DataFrame([re.split(pattern, _FILE_ENDING.sub("", name)) for name in names], dtype="str")
    if position is None:
        groups = _telling_parts(parts, separator or "_")
    else:
        rows = (row.dropna().tolist() for _, row in parts.iterrows())
        groups = [row[position] if -len(row) <= position < len(row) else "" for row in rows]
    return pd.Series([group or None for group in groups], index=names, dtype="str", name="group")


def _telling_parts(parts: pd.DataFrame, separator: str) -> list[str]:
    """The first part that has words and repeats or, failing that, each name without its replicate number."""
    parts = parts.fillna("")
    for _, part in parts.items():
        for cells in (part, part.str.replace(r"\d+$", "", regex=True)):
            has_words = cells.str.contains("[A-Za-z]").mean() > 0.5
            if has_words and 2 <= cells.nunique() <= len(cells) * 0.6:
                return cells.tolist()
    rows = (separator.join(filter(None, row)) for row in parts.to_numpy().tolist())
    return [re.sub(r"[\W_]*\d+$", "", name) for name in rows]
