"""Reactome's sets, built from its download files."""

import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from pals_core._utils.notes import Note
from pals_core._utils.progress import Progress
from pals_core._utils.wording import counted, listed
from pals_core.libraries import ids
from pals_core.model.library import Library
from pals_core.services.chebi import Chebi
from pals_core.services.http import MEGABYTE, Service, ServiceError
from pals_core.services.reactome_sets import Pathways, genes_among, one_species

REACTOME = Service("Reactome", "https://reactome.org", "PALS_REACTOME_URL")

_RELEASE_UNKNOWN = Note(
    "release_unknown",
    "Reactome's Content Service did not give the number of its release, so the library goes by the day of "
    "its download. Update again later to get the number.",
)

Held = dict[str, set[str]]

# These have each pathway's own reactions. Adding up the levels here spares far larger downloads.
_FILES = {
    "chebi": "ChEBI2Reactome.txt",
    "kegg": "ChEBI2Reactome.txt",
    "uniprot": "UniProt2Reactome.txt",
    "ensembl": "Ensembl2Reactome.txt",
}


def read_forms(
    species: str | None, id_types: Sequence[str], *, metabolic: bool, all_levels: bool, progress: Progress
) -> list[Library]:
    """The same pathways under each kind of id. A kind that the species lacks gives no sets."""
    progress(0, "Reading Reactome's pathways")
    release = _release()
    pathways = _pathways(
        species, f"release {release}" if release else f"as of {date.today()}", metabolic, all_levels
    )
    wanted = pathways.wanted
    files = list(dict.fromkeys(_FILES[id_type] for id_type in id_types))
    held = {
        file: _held(file, wanted, _reporter(progress, file, done, len(files) + 1))
        for done, file in enumerate(files)
    }
    if release and _release() not in (release, None):
        raise ServiceError("Reactome made a new release during the download. Update again.")
    forms: dict[str, Library] = {}
    if _FILES["chebi"] in held:
        progress(len(files) / (len(files) + 1), "Reading ChEBI's names and formulae")
        forms |= _by_compound(pathways, held[_FILES["chebi"]], by_kegg="kegg" in id_types)
    if "uniprot" in id_types:
        proteins = {key: set(map(ids.without_isoform, each)) for key, each in held[_FILES["uniprot"]].items()}
        forms["uniprot"] = pathways.library("uniprot", proteins, {}, {})
    if "ensembl" in id_types:
        mixed = held[_FILES["ensembl"]]
        genes = genes_among(set().union(*mixed.values()))
        forms["ensembl"] = pathways.library(
            "ensembl", {key: each & genes for key, each in mixed.items()}, {}, {}
        )
    notes = () if release else (_RELEASE_UNKNOWN,)
    return [replace(forms[id_type], notes=(*notes, *forms[id_type].notes)) for id_type in id_types]


def _release() -> str | None:
    """None if the Content Service is down, as it can be while the download files are up."""
    try:
        number = REACTOME.text("ContentService/data/database/version").strip()
    except ServiceError:
        return None
    return number if number.isdecimal() else None


def _pathways(asked: str | None, release: str, metabolic: bool, all_levels: bool) -> Pathways:
    rows = list(_rows("ReactomePathways.txt", 3))
    species = one_species(asked, {row[-1] for row in rows})
    names = {row[0]: row[1] for row in rows}
    children = defaultdict(list)
    for parent, child, *_ in _rows("ReactomePathwaysRelation.txt", 2):
        if child in names:
            children[parent].append(child)
    nested = {child for parts in children.values() for child in parts}
    tops = [row[0] for row in rows if row[-1] == species and row[0] not in nested]
    return Pathways(species, release, names, children, tops, metabolic, all_levels)


def _reporter(progress: Progress, file: str, done: int, steps: int) -> Callable[[int, int | None], None]:
    def report(size: int, total: int | None) -> None:
        share = size / total if total else 0
        progress((done + share) / steps, f"Downloading {file}: {size / MEGABYTE:,.0f} MB")

    return report


def _held(file: str, pathways: set[str], progress: Callable[[int, int | None], None]) -> Held:
    held = defaultdict(set)
    for member, pathway, *_ in _rows(file, 6, progress):
        if pathway in pathways and member != "-":
            held[pathway].add(member)
    return held


def _by_compound(pathways: Pathways, held: Held, *, by_kegg: bool) -> dict[str, Library]:
    chebi = Chebi({number for numbers in held.values() for number in numbers})
    pathways = replace(pathways, release=f"{pathways.release} with {chebi.release}")
    spellings = {"chebi": {number: {f"CHEBI:{number}"} for number in chebi.primary.values()}}
    if by_kegg:
        spellings["kegg"] = chebi.kegg_ids()
    notes = []
    if unknown := sorted(
        f"CHEBI:{number}" for number in set(chebi.primary.values()) - chebi.compounds.keys()
    ):
        text = f"{chebi.release} does not list {counted(len(unknown), 'member')}: {listed(unknown, 3)}."
        notes.append(Note("not_listed", text))
    forms = {}
    for id_type, keys in spellings.items():
        members = {
            pathway: {key for number in numbers for key in keys[chebi.primary[number]]}
            for pathway, numbers in held.items()
        }
        known = {key: each for number, each in sorted(chebi.compounds.items()) for key in keys[number]}
        names = {key: compound.name for key, compound in known.items()}
        formulae = {key: compound.formula for key, compound in known.items()}
        forms[id_type] = replace(pathways.library(id_type, members, names, formulae), notes=tuple(notes))
    return forms


def _rows(
    name: str, columns: int, progress: Callable[[int, int | None], None] | None = None
) -> Iterator[list[str]]:
    path = f"download/current/{name}"
    with tempfile.TemporaryFile() as file:
        REACTOME.download(path, file, max_bytes=2000 * MEGABYTE, progress=progress)
        for number, line in enumerate(file, start=1):
            cells = line.decode(errors="replace").strip().split("\t")
            if len(cells) >= columns:
                yield cells
            elif line.strip():
                raise REACTOME.unexpected(path, f"a table whose line {number:,} is incomplete")
