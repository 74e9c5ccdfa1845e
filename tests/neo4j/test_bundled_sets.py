"""What is put into a graph comes out again, and gives the same results."""

import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from pals_core.cli import main
from pals_core.services.reactome_graph import read_graph
from tests.neo4j.graph import Graph

HUMAN, MOUSE = "Homo sapiens", "Mus musculus"


def bundled(species, id_type):
    library = pc.load_library("reactome", species)
    return next(form for form in (library, *library.alternatives) if form.id_type == id_type)


def members(library):
    return {set_id: member_set.members for set_id, member_set in library.sets.items()}


@pytest.fixture(scope="module", autouse=True)
def _graph(session):
    graph = Graph()
    for species, code in ((HUMAN, "HSA"), (MOUSE, "MMU")):
        metabolism = graph.pathway(f"R-{code}-top", "Metabolism", species)
        middle = graph.pathway(f"R-{code}-middle", "A heading", species, metabolism)
        for id_type in ("chebi", "kegg"):
            graph.add_sets(bundled(species, id_type).sets, id_type, species, middle)
    graph.add_sets(
        bundled(HUMAN, "uniprot").sets, "uniprot", HUMAN, graph.pathway("R-HSA-rest", "Rest", HUMAN)
    )
    graph.write(session)


@pytest.mark.parametrize("species", [HUMAN, MOUSE])
@pytest.mark.parametrize("id_type", ["chebi", "kegg"])
def test_compound_sets_equal_those_put_in(species, id_type):
    library = read_graph(species, id_type)
    assert len(library.sets) > 100
    assert library.sets == dict(bundled(species, id_type).sets)
    assert library.release.startswith(f"release 96 (graph), {species}, metabolic pathways")


def test_protein_sets_equal_those_put_in():
    proteins = members(bundled(HUMAN, "uniprot"))
    metabolic = proteins.keys() & {*bundled(HUMAN, "chebi").sets, *bundled(HUMAN, "kegg").sets}
    assert members(read_graph("human", "uniprot", metabolic=False)) == proteins
    assert members(read_graph("human", "uniprot")) == {key: proteins[key] for key in metabolic}


def study_of(id_type):
    ids = sorted({member for each in members(bundled(MOUSE, id_type)).values() for member in each})[::3]
    samples = [f"s{number}" for number in range(12)]
    values = np.random.default_rng(0).lognormal(12, 0.5, (len(ids), 12))
    design = pd.DataFrame({"group": ["a", "b"] * 6}, index=samples)
    return pc.read_study(pd.DataFrame(values, index=ids, columns=samples), design=design)


@pytest.mark.parametrize(
    ("id_type", "preset"), [("chebi", "calibrated"), ("chebi", "published"), ("kegg", "published")]
)
def test_results_equal_those_of_the_bundled_library(id_type, preset):
    ours, theirs = (
        pc.analyse(study_of(id_type), library, [("a", "b")], preset=preset, permutations=100).table
        for library in (read_graph(MOUSE, id_type), bundled(MOUSE, id_type))
    )
    assert len(ours) > 30
    pd.testing.assert_frame_equal(ours, theirs)


def test_update_from_the_graph(capsys):
    assert main(["libraries", "update", "reactome", "--graph", "--species", "mouse"]) == 0
    assert "no sets by UniProt id or Ensembl gene id" in capsys.readouterr().err
    library = pc.load_library("reactome-updated", "mouse")
    assert library.sets == dict(bundled(MOUSE, "chebi").sets)
    result = pc.analyse(study_of("chebi"), library, [("a", "b")], permutations=100)
    assert "release 96" in result.library.release
    assert "release 72" in pc.load_library("reactome", "mouse").release
