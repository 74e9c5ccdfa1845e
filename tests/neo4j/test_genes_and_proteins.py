"""Tables of genes and proteins are analysed with sets from the graph.

The sets are made up: one of the rows that rise most, and others at random.
"""

import os

import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from pals_core.services.reactome_graph import read_graph
from tests.neo4j.graph import Graph

SIMULATED = {
    "Ensembl with versions": ("ensembl", "ENSDARG{:011}", ".4"),
    "FlyBase": ("ensembl", "FBgn{:07}", ""),
    "SGD": ("ensembl", "YAL{:03}C", ""),
    "UniProt isoforms": ("uniprot", "Q{:05}", "-2"),
}


def check(session, species, study, id_type, ids):
    logs = np.log(study.intensities.set_axis(ids).where(lambda values: values > 0)).dropna()
    rise = logs.loc[:, study.groups == "Distal"].mean(axis=1) - logs.loc[:, study.groups == "Proximal"].mean(
        axis=1
    )
    rising, rng = rise.nlargest(20).index, np.random.default_rng(0)
    sets = {
        f"{species}-{n}": ("Random", list(rng.choice(rise.index.difference(rising), 20))) for n in range(10)
    }
    sets[f"{species}-rising"] = ("Rising", list(rising))
    graph = Graph()
    metabolism = graph.pathway(species, "Metabolism", species)
    graph.add_sets(sets, id_type, species, metabolism)
    graph.add_sets({f"{species}-water": ("Water", ["CHEBI:15377"])}, "chebi", species, metabolism)
    graph.write(session)

    for library in (read_graph(species, id_type), pc.update_library("reactome", species, graph=True)):
        result = pc.analyse(study, library, [("Distal", "Proximal")], permutations=200)
        row = result.table.set_index("set_name").loc["Rising"]
        assert (len(result.table), result.library.id_type) == (11, id_type)
        assert (row["direction"], row["n_compounds"], row["coverage"]) == ("up", 20, 1)
        assert row["p_value"] < 0.05


@pytest.mark.parametrize("style", SIMULATED)
def test_simulated(session, style):
    id_type, pattern, suffix = SIMULATED[style]
    ids, samples = [pattern.format(number) for number in range(200)], list("abcdefghijkl")
    values = np.random.default_rng(1).lognormal(8, 0.3, (200, 12))
    values[:20, :6] *= 3
    study = pc.read_study(
        pd.DataFrame(values, index=[key + suffix for key in ids], columns=samples),
        design=pd.DataFrame({"group": ["Distal"] * 6 + ["Proximal"] * 6}, index=samples),
    )
    check(session, style, study, id_type, ids)


if os.environ.get("PALS_REFERENCE_DATA") or os.environ.get("CI"):

    @pytest.mark.parametrize(("kind", "id_type"), [("gene", "ensembl"), ("protein", "uniprot")])
    def test_zebrafish(session, reference_data, kind, id_type):
        folder = reference_data / "reference" / "zebrafish"
        study = pc.read_study(folder / f"{kind}_data.csv", design=folder / f"{kind}_design.csv")
        check(session, f"Zebrafish {kind}s", study, id_type, study.features.index)
