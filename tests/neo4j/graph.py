"""Builds a graph in Reactome's schema."""

from collections import defaultdict
from itertools import cycle

ENTITY = "PhysicalEntity"

# Each way from a reaction to a participant, as relationships and the labels of the nodes between them.
ROUTES = [
    ("input",),
    ("output",),
    ("input", f"Complex:{ENTITY}", "hasComponent"),
    ("output", f"DefinedSet:EntitySet:{ENTITY}", "hasMember", f"Complex:{ENTITY}", "hasComponent"),
    ("input", f"CandidateSet:EntitySet:{ENTITY}", "hasCandidate"),
    ("output", f"Polymer:{ENTITY}", "repeatedUnit"),
    ("catalystActivity", "CatalystActivity", "physicalEntity"),
    ("regulatedBy", "NegativeRegulation:Regulation", "regulator", f"Complex:{ENTITY}", "hasComponent"),
    ("entityFunctionalStatus", "EntityFunctionalStatus", "diseaseEntity"),
    ("input", f"Cell:{ENTITY}", "proteinMarker"),
    ("input", f"Cell:{ENTITY}", "RNAMarker"),
]


class Graph:
    """Collects nodes and relationships, and then writes them at once."""

    def __init__(self):
        self._nodes = []
        self._links = defaultdict(list)
        self._pathways = {}
        self._participants = {}
        self._routes = cycle(ROUTES)

    def node(self, labels, **properties):
        self._nodes.append((labels, properties))
        return len(self._nodes) - 1

    def link(self, start, kind, *ends):
        self._links[kind] += [(start, end) for end in ends]
        return start

    def pathway(self, stable_id, name, species, *parents):
        if stable_id not in self._pathways:
            labels = "Pathway:Event" if parents else "TopLevelPathway:Pathway:Event"
            self._pathways[stable_id] = self.node(
                labels, stId=stable_id, displayName=name, speciesName=species
            )
            for parent in parents:
                self.link(parent, "hasEvent", self._pathways[stable_id])
        return self._pathways[stable_id]

    def reaction(self, pathway, *inputs):
        reaction = self.node("Reaction:ReactionLikeEvent:Event")
        self.link(pathway, "hasEvent", reaction)
        return self.link(reaction, "input", *inputs)

    def cross_reference(self, owner, database, identifier):
        reference = self.node("DatabaseIdentifier", databaseName=database, identifier=identifier)
        return self.link(owner, "crossReference", reference)

    def entity(self, reference, labels="EntityWithAccessionedSequence"):
        return self.link(self.node(f"{labels}:{ENTITY}"), "referenceEntity", reference)

    def molecule_reference(self, number, **details):
        return self.node(
            "ReferenceMolecule:ReferenceEntity", databaseName="ChEBI", identifier=str(number), **details
        )

    def molecule(self, number, **details):
        return self.entity(self.molecule_reference(number, **details), "SimpleEntity")

    def protein_reference(self, accession, **details):
        labels = "ReferenceGeneProduct:ReferenceSequence:ReferenceEntity"
        return self.node(labels, databaseName="UniProt", identifier=accession, **details)

    def gene(self, protein_reference, identifier, database="ENSEMBL"):
        labels = "ReferenceDNASequence:ReferenceSequence:ReferenceEntity"
        gene = self.node(labels, databaseName=database, identifier=identifier)
        return self.link(protein_reference, "referenceGene", gene)

    def add_sets(self, sets, id_type, species, parent):
        """A pathway for each set, whose members take part in its reactions by all the routes in turn."""
        for stable_id, (name, members) in sets.items():
            pathway = self.pathway(stable_id, name, species, parent)
            for start in range(0, len(members), 25):
                reaction = self.reaction(pathway)
                for member in members[start : start + 25]:
                    self.link(reaction, *self._participant(id_type, member))

    def _participant(self, id_type, member):
        if member not in self._participants:
            route, node = next(self._routes), self._member(id_type, member)
            for labels, kind in reversed(list(zip(route[1::2], route[2::2], strict=True))):
                node = self.link(self.node(labels), kind, node)
            self._participants[member] = route[0], node
        return self._participants[member]

    def _member(self, id_type, member):
        if id_type == "chebi":
            return self.molecule(member.removeprefix("CHEBI:"))
        if id_type == "kegg":
            return self.cross_reference(self.node(f"SimpleEntity:{ENTITY}"), "COMPOUND", member)
        if id_type == "uniprot":
            return self.entity(self.protein_reference(member))
        return self.entity(self.gene(self.node("ReferenceGeneProduct"), member))

    def write(self, session):
        by_labels = defaultdict(list)
        for number, (labels, properties) in enumerate(self._nodes):
            by_labels[labels].append(properties | {"dbId": number})
        ids = {}
        for labels, rows in by_labels.items():
            query = f"UNWIND $rows AS row CREATE (n:{labels}:DatabaseObject) SET n = row RETURN n.dbId, id(n)"
            ids.update(session.run(query, rows=rows).values())
        for kind, pairs in self._links.items():
            query = f"""UNWIND $rows AS row MATCH (a) WHERE id(a) = row[0] MATCH (b) WHERE id(b) = row[1]
                CREATE (a)-[:{kind}]->(b)"""
            for start in range(0, len(pairs), 20_000):
                session.run(
                    query, rows=[[ids[a], ids[b]] for a, b in pairs[start : start + 20_000]]
                ).consume()
