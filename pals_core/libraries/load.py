"""From a name or a file to a Library."""

from pathlib import Path
from typing import Any

import pandas as pd

from pals_core.errors import InputError
from pals_core.libraries import ids
from pals_core.libraries.bundled import LIBRARIES
from pals_core.libraries.library import Library, MemberSet
from pals_core.wording import offer


def load_library(source: Any, species: str | None = None) -> Library:
    """A bundled library by name, or the sets in a GMT file or a long table of set and member."""
    if isinstance(source, str) and source.strip().lower() in LIBRARIES:
        entry = LIBRARIES[source.strip().lower()]
        if not entry.species:
            return entry.load(None)
        known = {name.lower(): name for name in entry.species}
        wanted = (species or entry.species[0]).strip().lower()
        if wanted not in known:
            raise InputError(f"{entry.label} has no species '{species}'. {offer(species, entry.species)}")
        return entry.load(known[wanted])
    if isinstance(source, pd.DataFrame):
        groups = source.astype(str).groupby(source.columns[0])[source.columns[1]]
        return _library("your sets", [[str(name), str(name), *members] for name, members in groups])
    if not Path(source).is_file():
        raise InputError(f"'{source}' is neither a library nor a file. {offer(source, LIBRARIES)}")
    lines = Path(source).read_text(encoding="utf-8").splitlines()
    return _library(Path(source).name, [line.split("\t") for line in lines if line])


def _library(name: str, rows: list[list[str]]) -> Library:
    sets = {
        row[0]: MemberSet(row[1], tuple(sorted({ids.parse(cell)[1] for cell in row[2:] if cell})))
        for row in rows
    }
    types = (ids.parse(member)[0] for group in sets.values() for member in group.members)
    return Library(name, sets, id_type=ids.commonest_type(types))
