"""KEGG 113's metabolic maps and modules, cut to an organism."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache

from pals_core._utils.notes import Note
from pals_core.libraries import store
from pals_core.libraries.cofactors import without_cofactors
from pals_core.libraries.species import HUMAN, Organism
from pals_core.libraries.store import Table
from pals_core.model.library import Library

KEGG_TERMS = "KEGG is free for academic use only. Any other use needs a licence from Pathway Solutions."
MODULES_ARE_INFERRED = Note(
    "inferred_modules",
    "Which modules the organism has was inferred from its maps, so a few belong to other organisms, and "
    "a few of its own are missing.",
)
_COMPOUNDS = ("kegg/compounds", "kegg/113/compounds")


@cache
def metabolism() -> Library:
    """The maps of all organisms."""
    release = "release 113, metabolism, without overview maps and cofactors"
    return without_cofactors(_library("KEGG metabolism", "maps", release, "pathway"))


@cache
def modules() -> Library:
    """The modules of all organisms. They list only their main compounds, so no cofactor has to go."""
    return _library("KEGG modules", "modules", "release 113", "module")


@lru_cache(maxsize=16)
def metabolism_of(organism: Organism) -> Library:
    return _cut(metabolism(), organism, (organism.maps or ()).__contains__)


@lru_cache(maxsize=16)
def modules_of(organism: Organism) -> Library:
    if organism.is_human_list:
        has = set(store.read("kegg/113/human_modules")).__contains__
    else:
        homes = store.read("kegg/113/module_maps")
        has = {key for key, maps in homes.items() if set(maps) & set(organism.maps or ())}.__contains__
    return _cut(modules(), organism, has, MODULES_ARE_INFERRED)


def _cut(library: Library, organism: Organism, has: Callable[[str], bool], *notes: str) -> Library:
    if organism.maps is None:
        return replace(library, species=organism.name, notes=organism.notes)
    return replace(
        library,
        sets={set_id: members for set_id, members in library.sets.items() if has(set_id)},
        species=organism.name,
        release=f"{library.release}, for {HUMAN if organism.is_human_list else organism.name}",
        notes=(*organism.notes, *notes),
    )


def _library(name: str, file: str, release: str, set_noun: str) -> Library:
    return Library(
        name,
        Table(store.read_sets, f"kegg/113/{file}"),
        release,
        "kegg",
        Table(store.read_names, *_COMPOUNDS),
        Table(store.read_formulae, *_COMPOUNDS),
        set_noun=set_noun,
        terms=KEGG_TERMS,
        site="kegg",
        proxies=True,
    )
