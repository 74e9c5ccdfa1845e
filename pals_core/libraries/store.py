"""The files under pals_core/data/, read when first needed."""

import gzip
import json
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from pals_core.libraries.library import MemberSet

DATA = Path(__file__).parents[1] / "data"


class Compounds(NamedTuple):
    names: dict[str, str]
    formulae: dict[str, str]


class Deferred(Mapping[str, str]):
    """A large table that is fetched on first use."""

    def __init__(self, fetch: Callable[[], dict[str, str]]) -> None:
        self._fetch = fetch

    @cached_property
    def _table(self) -> dict[str, str]:
        return self._fetch()

    def __getitem__(self, key: str) -> str:
        return self._table[key]

    def __contains__(self, key: object) -> bool:
        return key in self._table

    def __iter__(self) -> Iterator[str]:
        return iter(self._table)

    def __len__(self) -> int:
        return len(self._table)


def is_bundled(name: str) -> bool:
    return _path(name).is_file()


def read(name: str) -> Any:
    """The content of a file. What comes from KEGG is empty where a distributor has removed it."""
    if name.startswith("kegg/") and not is_bundled(name):
        return {}
    return json.loads(gzip.decompress(_path(name).read_bytes()))


def read_sets(name: str) -> dict[str, MemberSet]:
    return {set_id: MemberSet(row[0], tuple(row[1:])) for set_id, row in read(name).items()}


@cache
def read_compounds(name: str) -> Compounds:
    columns = read(name)
    names, formulae = (
        {
            key: value
            for key, value in zip(columns.get("ids", []), columns.get(field, []), strict=True)
            if value
        }
        for field in Compounds._fields
    )
    return Compounds(names, formulae)


def _path(name: str) -> Path:
    return DATA / f"{name}.json.gz"
