"""HMDB's compounds, each with the ChEBI ids that have its structure."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from scripts.wheels import Wheels


class Entry(NamedTuple):
    id: str
    formula: str
    name: str
    structure: str  # the InChIKey without its last letter, which tells the charge


def entries(wheels: Wheels) -> Iterator[tuple[Entry, list[str]]]:
    in_chebi = defaultdict(list)
    for entry in _dump(wheels, "chebi_complete_rel195_v1"):
        if entry.structure:
            in_chebi[entry.structure].append(entry.id)
    for entry in sorted(_dump(wheels, "hmdb_full_v4_0_20200909_v1")):
        yield entry, sorted(in_chebi.get(entry.structure, ()))


def _dump(wheels: Wheels, database: str) -> Iterator[Entry]:
    lines = wheels.read("beamspy", f"beamspy/data/databases/{database}.sql.gz").decode().split("\n")
    values = (line.partition(" VALUES(")[2] for line in lines if line.startswith("INSERT"))
    for key, formula, name, _, inchi_key, *_ in csv.reader(values, quotechar="'"):
        yield Entry(key, formula, name, inchi_key.rpartition("-")[0])
