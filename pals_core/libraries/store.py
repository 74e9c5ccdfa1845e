"""The files under pals_core/data/, read when first needed."""

import gzip
import hashlib
import json
from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, ValuesView
from functools import cache, cached_property
from itertools import compress
from pathlib import Path
from typing import Any, TypeVar

from pals_core.model.library import MemberSet

DATA = Path(__file__).parents[1] / "data"

Value = TypeVar("Value")


class Table(Mapping[str, Value]):
    """What ``reader`` makes of some bundled files, as a read-only dictionary that is filled on first use."""

    def __init__(self, reader: Callable[..., dict[str, Value]], *files: str) -> None:
        self._reader = reader
        self._files = files

    @cached_property
    def _content(self) -> dict[str, Value]:
        return self._reader(*self._files)

    @cached_property
    def fingerprint(self) -> str:
        return " ".join([self._reader.__name__, *map(_file_hash, self._files)])

    def __getitem__(self, key: str) -> Value:
        return self._content[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._content)

    def __len__(self) -> int:
        return len(self._content)

    # Mapping would supply the rest, several times slower.
    def __contains__(self, key: object) -> bool:
        return key in self._content

    @property
    def get(self) -> Callable[..., Any]:
        return self._content.get

    def keys(self) -> KeysView[str]:
        return self._content.keys()

    def values(self) -> ValuesView[Value]:
        return self._content.values()

    def items(self) -> ItemsView[str, Value]:
        return self._content.items()


def file_stem(species: str) -> str:
    return species.lower().replace(" ", "-")


def is_bundled(file: str) -> bool:
    return _path(file).is_file()


def read(file: str) -> Any:
    """The content of a file. What comes from KEGG is empty where a distributor has removed it."""
    return {} if _is_removed(file) else json.loads(gzip.decompress(_path(file).read_bytes()))


def read_rows(file: str) -> list[list[str]]:
    """The rows of one of the tables that are kept by hand."""
    lines = (DATA / f"{file}.tsv").read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


def read_sets(file: str) -> dict[str, MemberSet]:
    return {set_id: MemberSet(row[0], tuple(row[1:])) for set_id, row in read(file).items()}


@cache
def read_names(*files: str) -> dict[str, str]:
    return _column("names", files)


@cache
def read_formulae(*files: str) -> dict[str, str]:
    return _column("formulae", files)


@cache
def read_published_formulae(compounds: str, differences: str) -> dict[str, str]:
    return {key: text for key, text in (read_formulae(compounds) | read(differences)).items() if text}


def _column(name: str, files: tuple[str, ...]) -> dict[str, str]:
    filled: dict[str, str] = {}
    for columns in filter(None, map(_columns, files)):
        filled.update(compress(zip(columns["ids"], columns[name], strict=True), columns[name]))
    return filled


_columns = cache(read)


@cache
def _file_hash(file: str) -> str:
    return "" if _is_removed(file) else hashlib.sha256(_path(file).read_bytes()).hexdigest()


def _is_removed(file: str) -> bool:
    return file.startswith("kegg/") and not is_bundled(file)


def _path(file: str) -> Path:
    return DATA / f"{file}.json.gz"
