"""A small graph whose sets were worked out by hand, and the connection's settings."""

import gzip
import logging
import os
import socket

import pytest

import pals_core as pc
from pals_core.libraries.downloaded import folder
from pals_core.services.graph_connection import reading
from pals_core.services.reactome_graph import read_graph
from tests.neo4j.graph import Graph

FOWL = "Gallus gallus"
AWKWARD = "O'Brien's \"bug\" {x} $y \\"
GENES = [f"ENSGALG0000000000{number}" for number in range(4)]


@pytest.fixture(scope="module", autouse=True)
def _graph(session):
    graph = Graph()
    metabolism, second = (graph.pathway(key, "Metabolism", FOWL) for key in ("M1", "M2"))
    signalling = graph.pathway("S", "Signal Transduction", FOWL)
    parent = graph.pathway("parent", "Has reactions and sub-pathways ", FOWL, metabolism)
    child = graph.pathway("child", "Has two parents", FOWL, parent, signalling)
    graph.pathway("empty", "Has no reaction", FOWL, metabolism)
    graph.reaction(signalling, graph.molecule(1))
    graph.reaction(graph.pathway("other", "Under a second Metabolism", FOWL, second), graph.molecule(2))
    graph.reaction(graph.pathway("namesake", "Metabolism", FOWL, signalling), graph.molecule(3))
    graph.reaction(graph.node("Pathway", stId="orphan", speciesName=FOWL), graph.molecule(90))

    # Sixty complexes deep, each twice in the one above: 2^60 paths to one molecule. And a cycle.
    bottom = nested = graph.link(graph.node("Complex:PhysicalEntity"), "hasComponent", graph.molecule(4))
    for _ in range(60):
        nested = graph.link(graph.node("Complex:PhysicalEntity"), "hasComponent", nested, nested)
    graph.link(bottom, "hasComponent", nested)
    reaction = graph.reaction(parent, nested, graph.molecule(4))

    # None of these takes part in the reaction.
    graph.link(nested, "inferredTo", graph.molecule(91))
    graph.link(reaction, "precedingEvent", graph.reaction(graph.node("Pathway"), graph.molecule(92)))
    status = graph.link(graph.node("EntityFunctionalStatus"), "normalEntity", graph.molecule(93))
    graph.link(reaction, "entityFunctionalStatus", status)
    regulator = graph.reaction(graph.node("Pathway"), graph.molecule(94))
    graph.link(reaction, "regulatedBy", graph.link(graph.node("Regulation"), "regulator", regulator))
    drug = graph.node("ReferenceTherapeutic", databaseName="Guide to Pharmacology", identifier="95")
    graph.link(reaction, "input", graph.entity(drug, "ChemicalDrug"))

    new = graph.molecule_reference(999999, name=["newate(2-)", "NEW"], formula="C4H2O4")
    graph.cross_reference(new, "COMPOUND", "C99999")
    citrate = graph.molecule(16947, name=["citrate(3-)"], formula="C6H5O7")
    graph.cross_reference(graph.cross_reference(citrate, "COMPOUND", "C00158"), "PubChem Compound", "311")
    protein = graph.protein_reference("P12345", geneName=["GOT2", "KAT4"])
    graph.gene(graph.gene(graph.gene(protein, GENES[0]), "2806", "NCBI Gene"), "gga:2806", "KEGG")
    isoform = graph.protein_reference("P12345", variantIdentifier="P12345-2")
    linked = graph.protein_reference("Q9Y6K9")
    for identifier in (GENES[1], "ENSGALT00000000001", "ENSGALP00000000001"):
        graph.cross_reference(linked, "Ensembl", identifier)
    itself = graph.node("ReferenceDNASequence", databaseName="ENSEMBL", identifier=GENES[2])
    graph.reaction(child, citrate, *map(graph.entity, (new, protein, isoform, linked, itself)))

    graph.reaction(graph.pathway("A", "No metabolism here", AWKWARD), graph.molecule(5))
    graph.write(session)


def numbers(library):
    return {key: {int(member[6:]) for member in members} for key, (_, members) in library.sets.items()}


def test_metabolic_pathways_have_their_own_reactions():
    library = read_graph("chicken")
    assert numbers(library) == {"parent": {4}, "child": {16947, 999999}, "other": {2}}
    assert library.sets["parent"].name == "Has reactions and sub-pathways"


def test_all_pathways():
    expected = {"parent": {4}, "child": {16947, 999999}, "other": {2}, "S": {1}, "namesake": {3}}
    assert numbers(read_graph(FOWL, metabolic=False)) == expected
    expected |= {"parent": {4, 16947, 999999}, "S": {1, 3, 16947, 999999}}
    expected |= {"M1": {4, 16947, 999999}, "M2": {2}}
    assert numbers(read_graph(FOWL, metabolic=False, all_levels=True)) == expected


@pytest.mark.parametrize(
    ("id_type", "members"),
    [("kegg", ["C00158", "C99999"]), ("uniprot", ["P12345", "Q9Y6K9"]), ("ensembl", GENES[:3])],
)
def test_each_kind_of_id(id_type, members):
    assert read_graph(FOWL, id_type).sets == {"child": ("Has two parents", tuple(members))}


def test_names_and_uncharged_formulae():
    library = read_graph(FOWL)
    assert library.formulae["CHEBI:16947"] == "C6H8O7"
    assert (library.names["CHEBI:999999"], library.formulae["CHEBI:999999"]) == ("newate", "C4H4O4")
    assert (
        read_graph(FOWL, "uniprot").names["P12345"] == read_graph(FOWL, "ensembl").names[GENES[0]] == "GOT2"
    )


def test_a_species_is_text_and_never_cypher():
    assert numbers(read_graph(AWKWARD, metabolic=False)) == {"A": {5}}


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["Galus gallus"], {}, "Did you mean 'Gallus gallus'"),
        ([AWKWARD], {}, "no pathway called Metabolism"),
        ([AWKWARD, "kegg"], {"metabolic": False}, "no KEGG ids"),
        ([FOWL, "hmdb"], {}, "no ids of the kind 'hmdb'"),
    ],
)
def test_what_is_not_there(arguments, options, message):
    with pytest.raises(pc.InputError, match=message):
        read_graph(*arguments, **options)


def test_the_connection_cannot_write(session):
    with pytest.raises(pc.InputError, match="AccessMode"), reading() as ask:
        ask("CREATE (:Scribble)")
    assert session.run("MATCH (n:Scribble) RETURN count(n)").single()[0] == 0


def test_the_database_by_name(monkeypatch):
    monkeypatch.setenv("NEO4J_DATABASE", "graph.db" if os.environ["NEO4J_TEST_VERSION"] < "5" else "neo4j")
    assert len(read_graph(FOWL).sets) == 3
    monkeypatch.setenv("NEO4J_DATABASE", "elsewhere")
    with pytest.raises(pc.InputError, match="no Reactome pathways in a database 'elsewhere'"):
        read_graph(FOWL)


def test_the_password_is_in_no_log_or_file(caplog):
    with caplog.at_level(logging.DEBUG):
        pc.update_library("reactome", FOWL, graph=True)
    [stored] = folder().iterdir()
    assert "hasEvent" in caplog.text
    assert os.environ["NEO4J_PASSWORD"] not in caplog.text + gzip.decompress(stored.read_bytes()).decode()


@pytest.mark.parametrize("password", ["not-the-password", ""])
def test_a_refused_login(monkeypatch, caplog, password):
    monkeypatch.setenv("NEO4J_PASSWORD", password)
    with caplog.at_level(logging.DEBUG), pytest.raises(pc.InputError, match="refused the login") as raised:
        read_graph(FOWL)
    assert "not-the-password" not in caplog.text + str(raised.value)


def test_a_server_that_is_down_leaves_the_last_update(monkeypatch):
    before = pc.update_library("reactome", FOWL, graph=True)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("NEO4J_SERVER", f"127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(pc.InputError, match="could not be reached"):
            pc.update_library("reactome", FOWL, graph=True)
    assert pc.load_library("reactome-updated", FOWL).sets == before.sets
