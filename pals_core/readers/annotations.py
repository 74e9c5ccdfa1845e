"""Joining a table of annotations to the features."""

from collections.abc import Sequence

import pandas as pd

from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.readers.companions import with_header_as_row
from pals_core.readers.details import annotation_table, feature_table, holds_ids
from pals_core.readers.names import join_names
from pals_core.readers.plan import Reading
from pals_core.tabular import vocabulary as words
from pals_core.tabular.numbers import MISSING_WORDS
from pals_core.tabular.vocabulary import DATABASE_ID, key

# SIRIUS 6 keeps the id from the input as mappingFeatureId, beside several of its own.
_STATED = words.Headings("rowid mappingfeatureid")
_MEASURE = words.Headings(r"\w*rank\w* \w*score charge \w*level")


def key_column(table: pd.DataFrame, ids: Sequence[str]) -> tuple[str, dict[str, str]]:
    """The column that names the features, and the feature that each of its names stands for."""
    headings = list(table.columns)
    stated = [heading for heading in headings if heading in _STATED]
    labelled = [headings[at] for kind in (words.FEATURE_ID, words.NAME) for at in kind.all_in(headings)]
    # Ranks and scores are small numbers, and so fit features that are numbered.
    leading = [heading for heading in headings[:2] if heading not in _MEASURE] or headings[:1]
    joins = {
        heading: join_names(table[heading].unique().tolist(), ids)
        for heading in stated or dict.fromkeys([*labelled, *leading])
    }
    return max(joins.items(), key=lambda join: len(join[1]))


def annotate(reading: Reading, tables: Sequence[pd.DataFrame]) -> None:
    """Add the table's ids, names, formulae and sets to a reading, in place of its own for those features."""
    ids = reading.intensities.index.tolist()
    joins = [(table, *key_column(table, ids)) for table in map(_with_header, tables)]
    table, column, joined = max(joins, key=_promise) if len(joins) > 1 else joins[0]
    source = table.attrs["source"]
    if table.empty:
        raise bad_table(f"{source} has a header but no annotations. Add rows of row_id and entity_id.")
    if not joined or column in _MEASURE:
        raise bad_table(
            f"{source} matches no feature: its column '{column}' has {listed(table[column].unique(), 3)}, "
            f"but the features are {listed(ids, 3)}. Use the intensity table's own feature ids as row_id."
        )
    if column != table.columns[0]:
        text = f"Features were joined to {source} by its column '{column}'."
        reading.notes.append(Note("joined", text, column=column))
    rows = pd.Series(list(map(joined.get, table[column].tolist())), table.index, dtype="str")
    if rows.hasnans:
        unknown = table[column][rows.isna()]
        text = (
            f"{source}: left out {counted(len(unknown), 'row')} whose '{column}' is no feature: "
            f"{listed(unknown.unique())}."
        )
        reading.notes.append(Note("rows_left_out", text, count=len(unknown)))
        table, rows = table[rows.notna()], rows.dropna()
    details = table.set_axis(pd.Index(rows.array, dtype="str"))
    pairs = _pairs(details.drop(columns=column))
    features = feature_table(details[~details.index.duplicated()], reading.notes)
    if pairs.empty and features.empty:
        raise bad_table(
            f"{source} gives no ids for these features. Beside '{column}' it needs a filled column headed "
            "entity_id, KEGG, HMDB, ChEBI, name or formula."
        )
    own = (
        reading.annotations[~reading.annotations["row_id"].isin(pairs["row_id"])]
        if len(reading.annotations)
        else None
    )
    reading.annotations = pairs if own is None else pd.concat([pairs, own], ignore_index=True)
    for heading, given in features.items():
        cells = given.reindex(reading.features.index)
        reading.features[heading] = (
            cells.fillna(reading.features[heading]) if heading in reading.features else cells
        )
    reading.notes += table.attrs["notes"]


def _promise(join: tuple[pd.DataFrame, str, dict[str, str]]) -> tuple[bool, bool, int]:
    table, _, joined = join
    return bool(joined), is_annotation_table(table), len(joined)


def is_annotation_table(table: pd.DataFrame) -> bool:
    """Whether a table says what features are: by id, by formula, or by a name beside their own."""
    columns = list(table.iloc[:200].items())
    return any(holds_ids(str(heading), cells.tolist()) for heading, cells in columns) or any(
        str(heading) in words.NAME or str(heading) in words.FORMULA for heading, _ in columns[1:]
    )


def _with_header(table: pd.DataFrame) -> pd.DataFrame:
    if table.shape[1] == 2 and DATABASE_ID.search(table.columns[1]):
        return with_header_as_row(table, ["row_id", "entity_id"])
    return table


def _pairs(details: pd.DataFrame) -> pd.DataFrame:
    stated = [heading for heading in details if key(heading) == "entityid"]
    if not stated and details.shape[1] == 1 and details.columns[0] in words.FEATURE_ID:
        stated = list(details.columns)
    if not stated:
        return annotation_table(details)
    # Kept as written, repeats included: the published method counts a feature once for each of its rows.
    entities = details[stated[0]]
    entities = entities[[entity.lower() not in MISSING_WORDS for entity in entities.tolist()]]
    return pd.DataFrame({"row_id": entities.index, "entity_id": entities.array}, dtype="str")
