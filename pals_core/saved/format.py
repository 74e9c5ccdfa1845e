"""Studies, tables and libraries as JSON, and back. The manual's page on sharing results describes the format.

Files of every version must open for good. When their meaning changes, raise ``VERSION``, bring older
manifests up to date as they are read, and add a file of the new version to the tests.
"""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import pandas as pd

from pals_core.cache import digest
from pals_core.libraries.library import Library, MemberSet
from pals_core.libraries.store import Table
from pals_core.study import Study

FORMAT = "PALS Viewer analysis"
VERSION = 1
MANIFEST = "pals-analysis.json"
# The arguments of each function that are data. A setting never stands in for one: it could name a file.
INPUTS = {
    "analyse": ("study",),
    "analyse_longitudinal": ("study",),
    "analyse_mz": ("positive", "negative", "adduct_table"),
}

Json = dict[str, Any]
_STUDY_TABLES = ("features", "annotations", "design")
_LIBRARY_TABLES = ("sets", "names", "formulae", "published_formulae")
_TYPES = {"f": "float64", "i": "int64", "b": "bool"}


def encode_table(table: pd.DataFrame) -> Json:
    return {
        "index": _encode_column(table.index.to_series(), table.index.name),
        "columns": [_encode_column(column, name) for name, column in table.items()],
    }


def decode_table(stored: Json) -> pd.DataFrame:
    columns = {column["name"]: _decode_column(column).array for column in stored["columns"]}
    return pd.DataFrame(columns, index=_decode_column(stored["index"]))


def _encode_column(column: pd.Series, name: object) -> Json:
    values = column.astype(object).where(column.notna(), None).tolist()
    return {"name": name, "type": _TYPES.get(column.dtype.kind, "str"), "values": values}


def _decode_column(stored: Json) -> pd.Index:
    kind = stored["type"] if stored["type"] in _TYPES.values() else "str"
    return pd.Index(stored["values"], dtype=kind, name=stored["name"])


def encode_study(study: Study) -> Json:
    """All but the intensities, whose rows and columns are those of ``features`` and ``design``."""
    stored = {each.name: getattr(study, each.name) for each in fields(study) if each.name != "intensities"}
    return stored | {name: encode_table(stored[name]) for name in _STUDY_TABLES}


def decode_study(stored: Json, values: Any) -> Study:
    tables = {name: decode_table(stored[name]) for name in _STUDY_TABLES}
    intensities = pd.DataFrame(values, tables["features"].index, tables["design"].index, float, copy=False)
    return Study(intensities, **_with_tuples(stored) | tables)


def encode_library(library: Library) -> Json:
    stored = {each.name: getattr(library, each.name) for each in fields(library)}
    tables = {name: dict(stored[name].items()) for name in _LIBRARY_TABLES if stored[name] is not None}
    return stored | tables | {
        "alternatives": [encode_library(other) for other in library.alternatives],
        "bundled": isinstance(library.names, Table),
    }  # fmt: skip


def decode_library(stored: Json) -> Library:
    facts = _with_tuples(stored)
    facts["sets"] = {key: MemberSet(name, tuple(members)) for key, (name, members) in stored["sets"].items()}
    facts["edges"] = tuple(map(tuple, stored["edges"]))
    facts["alternatives"] = tuple(map(decode_library, stored["alternatives"]))
    if facts.pop("bundled"):
        facts |= {name: _AsBundled(facts[name]) for name in _LIBRARY_TABLES if facts[name] is not None}
    return Library(**facts)


class _AsBundled(Table[Any]):
    """Names in a bundled library are matched through the bundled index, and must be again after saving."""

    def __init__(self, content: Mapping[str, Any]) -> None:
        super().__init__(lambda: dict(content))
        self.fingerprint = digest(content)


def _with_tuples(stored: Json) -> Json:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in stored.items()}
