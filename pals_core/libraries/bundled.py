"""The libraries that ship with the package."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from pals_core.libraries import store
from pals_core.libraries.library import Library

KEGG_TERMS = "KEGG is free for academic use only. Any other use needs a licence from Pathway Solutions."
REACTOME_TERMS = "Reactome is in the public domain (CC0). Compound names are from ChEBI (CC BY 4.0)."

METABOLIC_SPECIES = (
    "Homo sapiens",
    "Arabidopsis thaliana",
    "Bos taurus",
    "Caenorhabditis elegans",
    "Canis familiaris",
    "Danio rerio",
    "Dictyostelium discoideum",
    "Drosophila melanogaster",
    "Gallus gallus",
    "Mus musculus",
    "Oryza sativa",
    "Plasmodium falciparum",
    "Rattus norvegicus",
    "Saccharomyces cerevisiae",
    "Schizosaccharomyces pombe",
    "Sus scrofa",
    "Taeniopygia guttata",
    "Xenopus tropicalis",
)


class Entry(NamedTuple):
    """A library that can be asked for by name. The first of ``species`` is the default."""

    label: str
    summary: str
    terms: str
    load: Callable[[str | None], Library]
    species: tuple[str, ...] = ()


def _library(name: str, sets: str, compounds: str, **details: Any) -> Library:
    return Library(
        name,
        store.read_sets(sets),
        names=store.Deferred(lambda: store.read_compounds(compounds).names),
        formulae=store.Deferred(lambda: store.read_compounds(compounds).formulae),
        set_noun="pathway",
        **details,
    )


@cache
def _kegg(_: str | None) -> Library:
    return _library(
        "KEGG",
        "kegg/pathways",
        "kegg/compounds",
        release="reference pathways as in PALS 1.5.2",
        id_type="kegg",
        terms=KEGG_TERMS,
        site="kegg",
    )


@cache
def _reactome(species: str | None) -> Library:
    stem = f"reactome/metabolic/{str(species).lower().replace(' ', '-')}"
    details = {"species": species, "terms": REACTOME_TERMS, "site": "reactome"}
    release = "72, metabolic pathways, by {} id"
    by_kegg = _library(
        "Reactome",
        f"{stem}.kegg",
        "kegg/compounds",
        release=release.format("KEGG"),
        id_type="kegg",
        **details,
    )
    return _library(
        "Reactome",
        f"{stem}.chebi",
        "chebi/compounds",
        release=release.format("ChEBI"),
        id_type="chebi",
        alternatives=(by_kegg,),
        **details,
    )


LIBRARIES = {
    "kegg": Entry("KEGG", "The classic maps of metabolism, for any organism.", KEGG_TERMS, _kegg),
    "reactome": Entry(
        "Reactome",
        "Small, curated metabolic pathways, for 18 species.",
        REACTOME_TERMS,
        _reactome,
        METABOLIC_SPECIES,
    ),
}
if not store.is_bundled("kegg/pathways"):
    del LIBRARIES["kegg"]
