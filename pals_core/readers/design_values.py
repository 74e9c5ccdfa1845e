"""What the cells of a sample table mean: unknown values and numbers. For dates, see ``dates``.

A design keeps its cells as text, whichever file or frame they came from, and is interpreted only here.
"""

import re
import unicodedata
from collections import Counter
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa

from pals_core._utils.errors import InputError
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.tabular.grid import infer_decimal
from pals_core.tabular.numbers import Decimal, find_decimal, is_number, parse_numbers

# As programs write them. Na, Null, ND and None are common names for a group.
UNKNOWN = frozenset(
    {"NA", "na", "N/A", "n/a", "N/a", "NaN", "nan", "NAN", "NaT", "NULL", "null", "#N/A", "#n/a", "<NA>"}
)
_MAX_CODES = 12
_SHORTEST_WORD = 4  # below this, case may be meant: the genotypes AA, Aa and aa


def tidy(design: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """NaN for what is unknown, and no column that says nothing. A note lists the words read as unknown."""
    known, blanked = {}, []
    for heading, column in design.items():
        cells = [cell if isinstance(cell, str) else "" for cell in column.tolist()]
        values = set(cells) - {""}
        unknown = values & UNKNOWN
        miscased = {cell for cell in values - unknown if cell.upper() in UNKNOWN}
        if miscased and len(rest := values - unknown - miscased) > 1 and all(map(is_number, rest)):
            unknown |= miscased
        if values - unknown:
            known[heading] = [cell if cell and cell not in unknown else None for cell in cells]
            if unknown:
                samples = design.index[[cell in unknown for cell in cells]]
                blanked.append(f"{listed(sorted(unknown))} in '{heading}' (for {listed(samples, 3)})")
    if blanked:
        more = f"; and the like in {len(blanked) - 5} more" if len(blanked) > 5 else ""
        text = f"Read as missing: {'; '.join(blanked[:5])}{more}. If one is a name, spell it out."
        notes.append(Note("read_as_missing", text))
    return pd.DataFrame(known, design.index, dtype="str")


def one_spelling(column: pd.Series, subject: str, code: str, notes: list[str]) -> pd.Series:
    """``Control`` and ``control.`` as one, under the commoner spelling. ``subject`` opens each note."""
    spellings: dict[str, list[str]] = {}
    for name, _ in Counter(sorted(column.dropna().tolist())).most_common():
        folded = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".,;")
        spellings.setdefault(re.sub(r"^(\d+)\.0$", r"\1", folded), []).append(name)
    for folded, names in spellings.items():
        if len(names) > 1 and (len(folded) >= _SHORTEST_WORD or folded.isdecimal()):
            text = f"{subject} {listed(names)} differ only in case, spacing or a point and were read as one."
            notes.append(Note(code, text, values=names))
            column = column.mask(column.isin(names), names[0])
        elif len(names) > 1:
            notes.append(Note(code, f"{subject} {listed(names)} differ only in case, and were kept apart."))
    return column


def standardise_decimals(
    design: pd.DataFrame, source: str, delimiter: str | None, notes: list[str]
) -> pd.DataFrame:
    """Rewrite measurements such as ``1,234``, whose decimal mark only the rest of their file can tell."""
    columns = {name: _arrow(column) for name, column in design.items()}
    for name, cells in columns.items():
        doubtful = find_decimal([cells])[1]
        if doubtful is None or design[name].nunique() <= design[name].count() / 2:
            continue
        with suppress(InputError):  # it is asked again if the column is ever used
            decimal = infer_decimal(columns.values(), source, delimiter, []) or "."
            numbers, wrong = parse_numbers(cells, decimal)
            if not len(wrong) and (decimal == "," or "," in doubtful):
                plain = pd.Series([f"{number:.15g}" for number in numbers], design.index, dtype="str")
                example = plain[design[name] == doubtful].iloc[0]
                text = f"In the column '{name}' of {source}, '{doubtful}' was read as {example}."
                notes.append(Note("decimal_mark", text, column=name))
                design = design.assign(**{str(name): plain.mask(np.isnan(numbers))})
    return design


def as_numbers(column: pd.Series) -> pd.Series:
    """The column under its own decimal mark. NaN for each value that is no finite number, or could be two."""
    cells = _arrow(column)
    decimal: Decimal | None = find_decimal([cells])[0]
    numbers = pd.Series(parse_numbers(cells, decimal or ".")[0], column.index, name=column.name)
    if decimal is None:
        numbers = numbers.mask(column.astype("str").str.contains(",", na=False))
    return numbers.where(np.isfinite(numbers))


def stray_words(column: pd.Series) -> pd.Series:
    """The few cells that are no numbers, in a column of measurements. Codes such as 1, 2 and 2b have none."""
    column = column.dropna().astype("str")
    written = column[column.map(is_number).astype(bool)]
    distinct = written.nunique()
    measured = distinct > min(_MAX_CODES, len(written) / 2) or written.str.contains(r"[.,]\d*[1-9]").any()
    if len(written) < len(column) / 2 or distinct < 3 or not measured:
        return column.iloc[:0]
    return column[as_numbers(column).isna()]


def no_number(strays: pd.Series, remedy: str, **settings: object) -> InputError:
    """The error for these cells of a column that has to hold numbers."""
    cell, others = strays.iloc[0], f" (see also {listed(strays.index[1:], 3)})" if len(strays) > 1 else ""
    doubt = ", whose decimal mark is unclear" if is_number(cell) and re.search("[.,]", cell) else ""
    return InputError(
        f"The design's column '{strays.name}' must be numeric, but sample '{strays.index[0]}' has "
        f"'{cell}'{doubt}{others}. Write a number such as 1234.5, leave the sample out, or {remedy}.",
        code="unclear_design",
        option="exclude",
        settings=settings,
    )


def _arrow(column: pd.Series) -> pa.Array:
    return pa.array(column.astype("str").fillna("").tolist(), pa.large_string())
