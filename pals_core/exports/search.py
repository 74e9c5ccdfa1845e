"""Finding a result's features and sets by any name, synonym or id."""

from functools import cached_property
from typing import Any

import pandas as pd

from pals_core.exports.filters import search
from pals_core.libraries import compounds, ids
from pals_core.libraries.names import is_placeholder, name_key
from pals_core.model.result import ComparisonResult, Result, study_of


class Search:
    """Words match any part of a text. A whole name or id also matches its compound under every other."""

    def __init__(self, result: Result) -> None:
        self._result = result

    def features(self, part: ComparisonResult, words: str) -> pd.DataFrame:
        """The rows of ``part.features`` that the user's file, or the library, calls so."""
        if not words.strip():
            return part.features
        found = part.features["feature"].isin(self._hits(words)["feature"])
        return part.features[found]

    def sets(self, part: ComparisonResult, words: str) -> pd.Series:
        """The ids of the tested sets that are called so, or that have such a member."""
        if not words.strip():
            return part.table["set_id"]
        hits, members = self._hits(words), part.members
        # A feature may match several compounds, and then is in the sets of the others too.
        own, matched = hits.loc[hits["member"] == "", "feature"], set(hits["member"])
        candidates = members[members["feature"].isin(hits["feature"])]
        is_member = [not matched.isdisjoint(cell.split(";")) for cell in candidates["compound"]]
        holding = candidates.loc[candidates["feature"].isin(own).to_numpy() | pd.array(is_member, bool)]
        named = search(part.table, words, "set_id", "set_name")["set_id"]
        return part.table.loc[part.table["set_id"].isin([*named, *holding["set_id"]]), "set_id"]

    def _hits(self, words: str) -> pd.DataFrame:
        hits = search(self._terms, words, "text")
        if compound := _compound(words.strip()):
            return pd.concat([hits, self._terms[self._compounds == compound]])
        return hits

    @cached_property
    def _terms(self) -> pd.DataFrame:
        """Each ``text`` that a ``feature`` goes by, and the library's ``member``, if the text is its."""
        mapping, study = self._result.mapping, study_of(self._result)
        features = self._result.features["feature"].drop_duplicates()
        own: list[tuple[Any, Any]] = [(features, features)]
        if "given" in mapping:
            own.append((mapping["feature"], mapping["given"]))
        if study:
            own.append((study.annotations["row_id"], study.annotations["entity_id"]))
            own += [(cells.index, cells) for _, cells in study.features.filter(["name", "formula"]).items()]
        tables = [
            pd.DataFrame({"feature": list(each), "member": "", "text": list(texts)}) for each, texts in own
        ]
        key, name = ("match_id", "match_name") if "match_id" in mapping else ("compound", "name")  # of m/z
        matches = pd.DataFrame({"feature": mapping["feature"], "member": mapping[key]})
        tables += [matches.assign(text=mapping[key]), matches.assign(text=mapping[name])]
        return pd.concat(tables).dropna().astype("str").drop_duplicates(ignore_index=True)

    @cached_property
    def _compounds(self) -> pd.Series:
        texts = self._terms["text"]
        return texts.map({text: _compound(text) for text in texts.unique()})


def _compound(text: str) -> str | None:
    """The compound that a name or an id stands for, as its usual stereoisomer."""
    if ids.is_id(text):
        compound: str | None = compounds.of_id(ids.parse(text)[1])
    elif is_placeholder(text):
        return None
    else:
        key = name_key(text)
        compound = compounds.of_name(key) or compounds.guessed_from(key)
    return compound and (compounds.usual_isomer(compound) or compound)
