"""From Reactome's hierarchy to sets: what its graph and its download files have in common."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from pals_core._utils.errors import bad_option
from pals_core._utils.wording import offer
from pals_core.libraries.bundled import REACTOME_TERMS
from pals_core.libraries.species import HUMAN, find_species
from pals_core.model.library import Library, MemberSet

Node = TypeVar("Node")

ID_TYPES = {"chebi": "ChEBI id", "kegg": "KEGG id", "uniprot": "UniProt id", "ensembl": "Ensembl gene id"}
_GENE = re.compile(r"ENS[A-Z]*G\d{11}|FBgn\d+|WBGene\d+|DDB_G\d+")
_PRODUCT = re.compile(r"ENS[A-Z]*[TP]\d{11}|FB(?:tr|pp)\d+")
_PRODUCT_SUFFIX = re.compile(r"(?:_mRNA|\.\d+(?::pep)?)$")


def reachable(starts: Iterable[Node], below: Mapping[Node, Collection[Node]]) -> set[Node]:
    """``starts`` and all that lies below them, whatever the depth. Cycles do no harm."""
    seen = set(starts)
    waiting = list(seen)
    while waiting:
        for node in below.get(waiting.pop(), ()):
            if node not in seen:
                seen.add(node)
                waiting.append(node)
    return seen


def one_species(asked: str | None, known: Iterable[str]) -> str:
    choices = sorted(known)
    if species := find_species(asked or HUMAN, choices):
        return species
    raise bad_option(f"Reactome has no pathways for '{asked or HUMAN}'. {offer(asked, choices)}")


def genes_among(ids: Collection[str]) -> set[str]:
    """The gene ids among Ensembl ids, without transcripts and proteins, which would count a gene again."""
    genes = set(filter(_GENE.fullmatch, ids))
    if 20 * len(genes) > len(ids):
        return genes
    # In yeasts and Plasmodium, a product's id is its gene's with a suffix.
    return {
        key
        for key in ids
        if not _PRODUCT.fullmatch(key) and ((stem := _PRODUCT_SUFFIX.sub("", key)) == key or stem not in ids)
    }


@dataclass(frozen=True)
class Pathways:
    """One species' pathways, and which of them are wanted as sets.

    Attributes:
        metabolic: Only those below the top-level pathway Metabolism.
        all_levels: A set takes in its sub-pathways. Otherwise it has only the reactions that it holds itself.
    """

    species: str
    release: str
    names: Mapping[str, str]
    children: Mapping[str, Collection[str]]
    tops: Collection[str]
    metabolic: bool
    all_levels: bool

    @property
    def wanted(self) -> set[str]:
        if not self.metabolic:
            return reachable(self.tops, self.children)
        roots = {top for top in self.tops if self.names[top].strip() == "Metabolism"}
        if not roots:
            raise bad_option(
                f"Reactome has no pathway called Metabolism for {self.species}. Ask for all its pathways."
            )
        return reachable(roots, self.children) - roots

    def library(
        self,
        id_type: str,
        held: Mapping[str, Collection[str]],
        names: Mapping[str, str],
        formulae: Mapping[str, str],
    ) -> Library:
        """The wanted pathways as a Library. ``held`` has the members of each one's own reactions."""
        sets = {}
        for pathway in sorted(self.wanted):
            parts = reachable([pathway], self.children) if self.all_levels else [pathway]
            if members := {member for part in parts for member in held.get(part, ())}:
                sets[pathway] = MemberSet(self.names[pathway].strip(), tuple(sorted(members)))
        used = sorted({member for _, members in sets.values() for member in members})
        scope = {
            (True, False): "metabolic pathways",
            (True, True): "metabolic pathways of all levels",
            (False, False): "all pathways that hold reactions",
            (False, True): "all levels",
        }[self.metabolic, self.all_levels]
        return Library(
            "Reactome",
            sets,
            f"{self.release}, {self.species}, {scope}, by {ID_TYPES[id_type]}",
            id_type,
            {member: names[member] for member in used if names.get(member)},
            {member: formulae[member] for member in used if formulae.get(member)},
            set_noun="pathway",
            species=self.species,
            terms=REACTOME_TERMS,
            site="reactome",
        )
