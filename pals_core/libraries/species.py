"""The names of species, and which of KEGG's maps each one has."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from pals_core._utils.notes import Note
from pals_core.libraries import store
from pals_core.model.library import Library

HUMAN = "Homo sapiens"
COMMON_NAMES = {
    "human": HUMAN,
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
# By KEGG's code. The human list is much nearer to each of theirs than all maps are.
MAMMALS = {
    "hsa": HUMAN,
    "mmu": "Mus musculus",
    "rno": "Rattus norvegicus",
    "bta": "Bos taurus",
    "ssc": "Sus scrofa",
    "cfa": "Canis familiaris",
}
# The human list is nearer to any animal's than all maps are. These are the genera and names in common use.
_ANIMALS = re.compile(
    r"(?:anopheles|apis|bos|caenorhabditis|callithrix|canis|capra|cavia|cricetulus|danio|drosophila|equus|felis"
    r"|gallus|macaca|mesocricetus|mus|oncorhynchus|oryctolagus|ovis|pan|rattus|salmo|sus|taeniopygia|xenopus"
    r"|c\.? elegans|cat|cattle|goat|hamster|horse|macaque|mice|monkey|rabbit|salmon|sheep|worm)\b"
)


class Organism(NamedTuple):
    """The reference maps to test for a species: None for all of them. The notes say where they are from."""

    name: str
    maps: frozenset[str] | None
    notes: tuple[str, ...] = ()
    is_human_list: bool = False


def find_species(asked: str, choices: Iterable[str]) -> str | None:
    """The choice, such as ``Mus musculus (mmu)``, that has this name, code or common name, if one has."""
    words = _plain(asked)
    wanted = _plain(COMMON_NAMES.get(words, words))
    found = [name for name in choices if wanted in map(_plain, [name, *re.split("[()]", name)])]
    return found[0] if wanted and len(found) == 1 else None


def kegg_maps(species: str) -> frozenset[str] | None:
    """The ids of a species' maps, such as ``map00010``, if its list is bundled."""
    maps = store.read("kegg/species").get(species)
    return None if maps is None else frozenset(maps)


def nearest_organism(asked: str) -> Organism:
    """A species with the bundled list of maps that is nearest to its own."""
    name = scientific_name(asked)
    if name == HUMAN:
        return Organism(name, kegg_maps(HUMAN), is_human_list=True)
    lack = f"The list of KEGG's maps for {name} is not bundled, so"
    remedy = f"For its own, run pals libraries update kegg --species '{name}'."
    if _ANIMALS.match(name.lower()):
        note = Note("species", f"{lack} the human list was used. {remedy}")
        return Organism(name, kegg_maps(HUMAN), (note,), is_human_list=True)
    text = f"{lack} those of all organisms are tested, and some that it lacks may rank high. {remedy}"
    note = Note("species", text)
    return Organism(name, None, (note,))


def scientific_name(asked: str) -> str:
    """The name as it was asked for, unless it is a common name or code that is known here."""
    coded = find_species(asked, [f"{name} ({code})" for code, name in MAMMALS.items()])
    return coded.partition(" (")[0] if coded else find_species(asked, COMMON_NAMES.values()) or asked.strip()


def with_maps_of(library: Library, asked: str) -> Library:
    """A library of KEGG's reference maps, cut to a species. A note says so if its own list is not bundled."""
    found = find_species(asked, [f"{name} ({code})" for code, name in MAMMALS.items()])
    species = found.partition(" (")[0] if found else asked
    remedy = f"For its own, run pals libraries update kegg --species '{species}', and use kegg-updated."
    if species == HUMAN:
        return _human(library)
    if found:
        text = f"The list of KEGG's maps for {species} is not bundled, so the human list was used. {remedy}"
        note = Note("species", text)
        return replace(_human(library), species=species, notes=(*library.notes, note))
    note = Note(
        "species",
        f"The list of KEGG's maps for '{asked}' is not bundled, so the species made no difference: the maps "
        f"of all organisms are tested, and some that it lacks may rank high. {remedy}",
    )
    return replace(library, notes=(*library.notes, note))


@cache
def _human(library: Library) -> Library:
    maps = kegg_maps(HUMAN) or ()
    sets = {set_id: members for set_id, members in library.sets.items() if set_id in maps}
    return replace(library, sets=sets, species=HUMAN, release=f"{library.release}, human maps of KEGG 98")


def _plain(name: str) -> str:
    return " ".join(re.split(r"[\s_-]+", name.strip())).lower()
