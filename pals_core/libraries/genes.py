"""Human gene symbols, and the UniProt and Ensembl ids of each."""

import re
from collections.abc import Collection
from functools import cache

from pals_core.libraries import store

_SHAPE = re.compile(r"[A-Z][A-Z0-9]+(?:orf\d+|-[A-Z0-9]+)?")


def ids_of(symbol: str) -> list[str]:
    return _table()["ids"].get(symbol, "").split()


def approved(name: str) -> str | None:
    """HGNC's symbol for a symbol in any case, for a former one, or for a UniProt or Ensembl id."""
    return name if name in _table()["ids"] else _symbols().get(name.upper())


def count_symbols(names: Collection[str]) -> int:
    """How many of the names are gene symbols, if most are. CAT, MET and PC alone may be anything."""
    shaped = [name for name in names if _SHAPE.fullmatch(name)]
    if 2 * len(shaped) <= len(names):
        return 0
    count = sum(name in _table()["ids"] for name in shaped)
    return count if 2 * count > len(names) else 0


@cache
def _table() -> dict[str, dict[str, str]]:
    return store.read("identities/genes")


@cache
def _symbols() -> dict[str, str]:
    symbols = {old.upper(): symbol for old, symbol in _table()["former"].items()}
    return symbols | {key.upper(): symbol for symbol in _table()["ids"] for key in (symbol, *ids_of(symbol))}
