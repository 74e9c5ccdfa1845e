"""Reactome's sets, read from its graph in Neo4j. The Cypher is valid on 4.3 and on 5."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from pals_core._utils.errors import bad_option
from pals_core._utils.wording import offer
from pals_core.libraries import compounds, downloaded, ids
from pals_core.libraries.bundled import LIBRARIES
from pals_core.libraries.species import HUMAN
from pals_core.model.library import Library
from pals_core.services import chebi
from pals_core.services.graph_connection import Ask, reading
from pals_core.services.reactome_sets import ID_TYPES, Pathways, genes_among, one_species, reachable

_RELEASE = "MATCH (info:DBInfo) RETURN coalesce(info.releaseNumber, info.version)"
_SPECIES = "MATCH (top:TopLevelPathway) WHERE top.speciesName IS NOT NULL RETURN DISTINCT top.speciesName"
_TOPS = "MATCH (top:TopLevelPathway) WHERE top.speciesName = $species RETURN id(top)"
_LABELS = "MATCH (pathway) WHERE id(pathway) IN $nodes RETURN id(pathway), pathway.stId, pathway.displayName"

# One step at a time: a pattern of any length would walk every path, and nested complexes have very many.
_SUB_PATHWAYS = """
    MATCH (whole)-[:hasEvent]->(part:Pathway) WHERE id(whole) IN $nodes
    RETURN id(whole), collect(id(part))"""
_REACTIONS = """
    MATCH (whole)-[:hasEvent]->(part:ReactionLikeEvent) WHERE id(whole) IN $nodes
    RETURN id(whole), collect(id(part))"""
_PARTS = """
    MATCH (whole)-[
        :input|output|catalystActivity|physicalEntity|regulatedBy|regulator|entityFunctionalStatus
        |diseaseEntity|hasComponent|hasMember|hasCandidate|repeatedUnit|proteinMarker|RNAMarker
    ]->(part)
    WHERE id(whole) IN $nodes AND NOT part:Pathway AND NOT part:ReactionLikeEvent
    RETURN id(whole), collect(id(part))"""

# Each gives an entity, its id, a list of names and a formula.
_IDENTIFIERS = {
    "chebi": """
        MATCH (entity)-[:referenceEntity]->(molecule)
        WHERE id(entity) IN $nodes AND molecule.databaseName = 'ChEBI'
        RETURN id(entity), molecule.identifier, molecule.name, molecule.formula""",
    "kegg": """
        MATCH (entity)-[:referenceEntity*0..1]->(owner)-[:crossReference]->(link)
        WHERE id(entity) IN $nodes AND toUpper(link.databaseName) IN ['COMPOUND', 'KEGG COMPOUND']
        RETURN id(entity), link.identifier, owner.name, null""",
    "uniprot": """
        MATCH (entity)-[:referenceEntity]->(protein)
        WHERE id(entity) IN $nodes AND protein.databaseName = 'UniProt'
        RETURN id(entity), protein.identifier, protein.geneName, null""",
    "ensembl": """
        MATCH (entity)-[:referenceEntity]->(sequence)-[:referenceGene|crossReference*0..1]->(gene)
        WHERE id(entity) IN $nodes AND toUpper(gene.databaseName) = 'ENSEMBL'
        RETURN id(entity), gene.identifier, coalesce(gene.geneName, sequence.geneName), null""",
}
_NODES_PER_QUERY = 10_000


def read_graph(
    species: str | None = None, id_type: str = "chebi", *, metabolic: bool = True, all_levels: bool = False
) -> Library:
    """A species' pathways from the server that NEO4J_SERVER names. Human by default.

    Args:
        id_type: ``chebi``, ``kegg``, ``uniprot`` or ``ensembl``.
        metabolic: Only the pathways below Metabolism.
        all_levels: A set takes in its sub-pathways. Otherwise it has only its own reactions, as in PALS.
    """
    [library] = read_forms(species, [id_type], metabolic=metabolic, all_levels=all_levels)
    if not library.sets:
        raise bad_option(
            f"The graph has no {ID_TYPES[id_type]}s in these pathways of {library.species}. Choose another "
            "kind of id. Sets by ChEBI id serve for a study with KEGG ids too."
        )
    bundled = LIBRARIES["reactome"].load(HUMAN)
    as_in_pals = {form.id_type: form.published_formulae for form in (bundled, *bundled.alternatives)}
    return replace(downloaded.with_bundled_compounds(library), published_formulae=as_in_pals.get(id_type))


def read_forms(
    species: str | None, id_types: Sequence[str], *, metabolic: bool, all_levels: bool
) -> list[Library]:
    """The same pathways under each kind of id. A kind that the graph lacks gives no sets."""
    for id_type in id_types:
        if id_type not in ID_TYPES:
            raise bad_option(f"Reactome has no ids of the kind '{id_type}'. {offer(id_type, ID_TYPES)}")
    with reading() as ask:
        species = one_species(species, [name for [name] in ask(_SPECIES)])
        tops = [node for [node] in ask(_TOPS, species=species)]
        below = _explore(ask, _SUB_PATHWAYS, tops)
        labels = _ask_about(ask, _LABELS, reachable(tops, below))
        stable = {node: stable_id for node, stable_id, _ in labels}
        pathways = Pathways(
            species,
            _release(ask),
            names={stable_id: name or stable_id for _, stable_id, name in labels},
            children={stable[node]: [stable[part] for part in parts] for node, parts in below.items()},
            tops=[stable[node] for node in tops],
            metabolic=metabolic,
            all_levels=all_levels,
        )
        wanted = pathways.wanted
        reactions = _ask_about(ask, _REACTIONS, [node for node in stable if stable[node] in wanted])
        parts = _explore(ask, _PARTS, {node for _, held in reactions for node in held})
        entities = {stable[node]: reachable(held, parts) for node, held in reactions}
        return [_identified(ask, pathways, entities, id_type) for id_type in id_types]


def _release(ask: Ask) -> str:
    numbers = [number for [number] in ask(_RELEASE) if number is not None]
    return f"release {numbers[0]} (graph)" if numbers else "a graph that states no release"


def _explore(ask: Ask, step: str, starts: Iterable[int]) -> dict[int, list[int]]:
    """What is one step below each node, from ``starts`` to the bottom."""
    below: dict[int, list[int]] = {}
    seen, frontier = set(), set(starts)
    while frontier:
        seen |= frontier
        found = _ask_about(ask, step, frontier)
        below.update((whole, parts) for whole, parts in found)
        frontier = {part for _, parts in found for part in parts} - seen
    return below


def _ask_about(ask: Ask, query: str, nodes: Iterable[int]) -> list[list[Any]]:
    ordered = sorted(nodes)
    batches = (ordered[at : at + _NODES_PER_QUERY] for at in range(0, len(ordered), _NODES_PER_QUERY))
    return [row for batch in batches for row in ask(query, nodes=batch)]


def _identified(ask: Ask, pathways: Pathways, entities: dict[str, set[int]], id_type: str) -> Library:
    members: dict[int, set[str]] = defaultdict(set)
    described: dict[str, chebi.Compound] = {}
    rows = _ask_about(ask, _IDENTIFIERS[id_type], set().union(*entities.values()))
    for entity, identifier, names, formula in rows:
        if member := _member(id_type, str(identifier or "").strip()):
            members[entity].add(member)
            name = names[0] if isinstance(names, list) and names else names or ""
            found = chebi.Compound(name, formula or "")
            described[member] = max(described.get(member, found), found)  # whatever the order of rows
    kept = genes_among(described) if id_type == "ensembl" else described.keys()
    held = {
        pathway: {member for node in nodes for member in members.get(node, ()) if member in kept}
        for pathway, nodes in entities.items()
    }
    if id_type in ("chebi", "kegg"):
        # The graph has the formulae of ions. The bundled tables have the uncharged molecules.
        described = {
            key: chebi.by_its_name(each) for key, each in described.items() if not compounds.name_of(key)
        }
    return pathways.library(
        id_type,
        held,
        {member: name for member, (name, _) in described.items()},
        {member: formula for member, (_, formula) in described.items()},
    )


def _member(id_type: str, identifier: str) -> str | None:
    if id_type == "ensembl":
        return identifier
    kind, key = ids.parse(f"CHEBI:{identifier}" if id_type == "chebi" else identifier)
    return ids.without_isoform(key) if kind == id_type else None
