"""Updated libraries, kept in the user's data folder. docs/services.md describes the files.

They go by names of their own, such as ``kegg-updated``, so that ``kegg`` always gives the same numbers.
"""

import gzip
import json
import os
import re
import tempfile
import zlib
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from pals_core._utils.errors import InputError, bad_file, bad_sets
from pals_core._utils.files import write_whole
from pals_core._utils.notes import Note
from pals_core.libraries import store
from pals_core.libraries.bundled import REACTOME_TERMS, Entry
from pals_core.libraries.kegg import KEGG_TERMS
from pals_core.libraries.species import HUMAN, Organism, find_species, nearest_organism, scientific_name
from pals_core.model.library import Library, MemberSet, copied

FORMAT = "pals-viewer library"
VERSION = 1
SUFFIX = "-updated"

SOURCES = {
    "kegg": ("KEGG", "One organism's pathways", KEGG_TERMS),
    "reactome": ("Reactome", "Metabolic pathways", REACTOME_TERMS),
    "reactome-all": ("Reactome, all levels", "Every pathway, broad and narrow", REACTOME_TERMS),
}
_ENDING = ".jsonl.gz"
_DAMAGE = (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError, AttributeError)


def folder() -> Path:
    from platformdirs import user_data_dir

    home = os.environ.get("PALS_DATA_DIR", "").strip() or user_data_dir("pals-viewer", appauthor=False)
    return Path(home).expanduser() / "libraries"


def check_writable() -> None:
    """Raise if the data folder cannot be written, before a long download starts."""
    try:
        folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder()).close()
    except OSError as error:
        raise bad_file(
            f"Cannot keep libraries in {folder()}: {error.strerror}. Set PALS_DATA_DIR to another folder."
        ) from error


def save(source: str, library: Library) -> Library:
    """Store a library in place of its species' last update, and give it as it will load."""
    about = {"format": FORMAT, "version": VERSION, "species": library.species}
    lines = [about, *map(_as_record, (library, *library.alternatives))]
    text = "".join(json.dumps(line, ensure_ascii=False, separators=(",", ":")) + "\n" for line in lines)
    path = folder() / f"{source}.{_slug(str(library.species))}{_ENDING}"
    check_writable()
    write_whole(path, gzip.compress(text.encode(), compresslevel=6, mtime=0))
    return _load(path)


def entries() -> dict[str, Entry]:
    """What is in the folder now, by name. A damaged file is listed, and explains itself when it is loaded."""
    found = {}
    for source, (label, summary, terms) in SOURCES.items():
        if paths := {_species_in(path): path for path in sorted(folder().glob(f"{source}.*{_ENDING}"))}:
            species = sorted(paths, key=lambda name: (not name.startswith(HUMAN), name))
            load = partial(_load_species, paths)
            found[source + SUFFIX] = Entry(
                f"{label} (updated)", f"{summary}, as last downloaded.", terms, load, tuple(species)
            )
    return found


def organism(asked: str) -> Organism:
    """A species with its list of KEGG's maps: the bundled one, a downloaded one, or else the nearest."""
    entry = entries().get(f"kegg{SUFFIX}") if scientific_name(asked) != HUMAN else None
    if not entry or not (species := find_species(asked, entry.species)) or species.startswith(HUMAN):
        return nearest_organism(asked)
    library = entry.load(species)
    text = f"The list of KEGG's maps for {species} is the one that was downloaded ({library.release})."
    note = Note("species", text, species=species)
    return Organism(species, frozenset(f"map{set_id[-5:]}" for set_id in library.sets), (note,))


def with_bundled_compounds(library: Library) -> Library:
    """Adds the compounds that are in no set, which count as measured and identified all the same."""
    if library.id_type not in ("chebi", "kegg"):
        return library
    file = f"{library.id_type}/compounds"
    return replace(
        library,
        names={**store.read_names(file), **library.names},
        formulae={**store.read_formulae(file), **library.formulae},
    )


def _slug(species: str) -> str:
    return "-".join(re.findall(r"[a-z0-9]+", species.lower()))


def _as_record(library: Library) -> dict[str, Any]:
    return {
        "name": library.name,
        "release": library.release,
        "id_type": library.id_type,
        "site": library.site,
        "terms": library.terms,
        "notes": library.notes,
        "sets": {set_id: member_set._asdict() for set_id, member_set in library.sets.items()},
        "names": dict(library.names),
        "formulae": dict(library.formulae),
    }


def _from_record(record: dict[str, Any], species: str) -> Library:
    sets = {
        key: MemberSet(row["name"], tuple(sorted(set(row["members"])))) for key, row in record["sets"].items()
    }
    details = {key: record[key] for key in ("release", "id_type", "names", "formulae", "terms", "site")}
    library = Library(
        record["name"], sets, **details, set_noun="pathway", species=species, notes=tuple(record["notes"])
    )
    return with_bundled_compounds(library)


def _species_in(path: Path) -> str:
    try:
        with gzip.open(path) as file:
            return json.loads(file.readline(10_000))["species"].strip()
    except _DAMAGE:
        return path.name.split(".")[1].replace("-", " ").capitalize()


def _load_species(paths: dict[str, Path], species: str | None) -> Library:
    return _load(paths[str(species)])


def _load(path: Path) -> Library:
    try:
        return copied(_parsed(path.read_bytes(), path))
    except InputError:
        raise
    except _DAMAGE as error:
        raise bad_sets(
            f"The library in {path} is damaged or cannot be read. Run 'pals libraries update' again."
        ) from error


@lru_cache(maxsize=4)
def _parsed(content: bytes, path: Path) -> Library:
    first, *lines = gzip.decompress(content).splitlines()
    about = json.loads(first)
    if about["format"] != FORMAT:
        raise ValueError(about["format"])
    if about["version"] > VERSION:
        raise bad_sets(
            f"The library in {path} was stored by a newer PALS Viewer, in version {about['version']} of the "
            f"format, and this one reads version {VERSION}. Upgrade PALS Viewer, or update the library again."
        )
    library, *others = (_from_record(json.loads(line), about["species"]) for line in lines)
    return replace(library, alternatives=tuple(others))
