"""From a name or a file to a Library."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from pals_core.errors import InputError
from pals_core.libraries.bundled import LIBRARIES, Entry
from pals_core.libraries.library import Library
from pals_core.wording import offer

if TYPE_CHECKING:
    from pals_core.readers.source import File

COMMON_NAMES = {
    "human": "Homo sapiens",
    "mouse": "Mus musculus",
    "rat": "Rattus norvegicus",
    "cow": "Bos taurus",
    "pig": "Sus scrofa",
    "dog": "Canis familiaris",
    "chicken": "Gallus gallus",
    "zebrafish": "Danio rerio",
    "fruit fly": "Drosophila melanogaster",
    "yeast": "Saccharomyces cerevisiae",
    "arabidopsis": "Arabidopsis thaliana",
    "rice": "Oryza sativa",
}


def load_library(source: "File | pd.DataFrame", species: str | None = None) -> Library:
    """A bundled library by its name, or the sets in a file.

    Args:
        source: A name such as ``kegg`` or ``reactome``; or a path, open file or DataFrame that holds a GMT
            or a long table of set and member.
        species: For a library that has several, such as ``Mus musculus`` or ``mouse``. Human by default.
    """
    name = source.strip().lower() if isinstance(source, str) else ""
    if entry := LIBRARIES.get(name):
        library = entry.load(_species(entry, species))
    elif isinstance(source, str) and re.fullmatch(r"[\w -]{0,100}", name) and not Path(source).is_file():
        raise InputError(f"'{source}' is neither a library nor a file. {offer(source, LIBRARIES)}")
    else:
        from pals_core.libraries.files import read_library

        library = read_library(source)
    if species and library.species is None:
        note = f"{library.name} is the same for every species, so '{species}' made no difference."
        return replace(library, notes=(*library.notes, note))
    return library


def _species(entry: Entry, asked: str | None) -> str | None:
    if not entry.species or not asked:
        return next(iter(entry.species), None)
    words = " ".join(re.split(r"[\s_-]+", asked.strip())).lower()
    wanted = COMMON_NAMES.get(words, words).lower()
    for species in entry.species:
        if species.lower() == wanted:
            return species
    raise InputError(f"{entry.label} has no sets for '{asked}'. {offer(asked, entry.species)}")
