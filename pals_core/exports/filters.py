"""The rows of a table that a reader asked to see."""

from collections.abc import Mapping

import pandas as pd

from pals_core.mapping.features import is_doubtful
from pals_core.model.study import Study


def filter_sets(table: pd.DataFrame, *, min_compounds: int, at_most: Mapping[str, float]) -> pd.DataFrame:
    """The sets that have enough compounds, and are within each column's limit."""
    table = table[table["n_compounds"] >= min_compounds]
    for column, limit in at_most.items():
        table = table[table[column] <= limit]
    return table


def search(table: pd.DataFrame, words: str, *columns: str) -> pd.DataFrame:
    """The rows that hold the words, in any case, in one of those columns that the table has."""
    found = pd.Series(False, table.index)
    for _, texts in table.filter(columns).items():
        found |= texts.astype("str").str.contains(words.strip(), case=False, regex=False)
    return table[found]


def mapping_subsets(mapping: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The parts of a mapping table that are worth reading apart, by label."""
    in_a_set = mapping["n_sets"].gt(0)
    return {
        "All": mapping,
        "In a set": mapping[in_a_set],
        "To check": mapping[is_doubtful(mapping)],
        "Proposed": mapping[mapping.reindex(columns=["proposed_id"])["proposed_id"].fillna("").ne("")],
        "In no set": mapping[~mapping["feature"].isin(mapping.loc[in_a_set, "feature"])],
    }


def with_feature_names(mapping: pd.DataFrame, study: Study) -> pd.DataFrame:
    """With each feature's name beside it, unless the table shows the names already."""
    names = mapping["feature"].map(study.features.get("name", {})).astype("str").fillna("")
    if (names.eq("") | names.eq(mapping["feature"]) | names.eq(mapping["given"])).all():
        return mapping
    return mapping[["feature"]].assign(name=names).join(mapping.drop(columns="feature"))
