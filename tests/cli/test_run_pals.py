import numpy as np
import pandas as pd
import pytest

from pals_core import load_library
from pals_core.cli.run_pals import main
from tests.support import toy_tables

COMPARISONS = ["Stage_1/Control", "Stage_2/Stage_1"]
GLYCOLYSIS = ["C00022", "C00074", "C00111"]


@pytest.fixture
def run(tmp_path):
    """Runs the command on six peaks with these ids, the first three higher in the case."""

    def run(ids, *options, method="PLAGE", edit=lambda values: None, status=0):
        values, design = toy_tables(per_group=5)
        edit(values)
        pd.concat([design.T, values]).to_csv(tmp_path / "peaks.csv", index_label="row_id")
        annotations = pd.DataFrame({"row_id": values.index[: len(ids)], "entity_id": ids})
        annotations.to_csv(tmp_path / "ids.csv", index=False)
        paths = [str(tmp_path / name) for name in ("peaks.csv", "ids.csv", "out.csv")]
        assert main([method, *paths, "--comparisons", "case/control", *options]) == status
        return None if status else pd.read_csv(paths[-1], index_col=0)

    return run


@pytest.mark.parametrize(("db", "reference"), [("PiMP_KEGG", "kegg"), ("COMPOUND", "reactome")])
@pytest.mark.parametrize("method", ["PLAGE", "ORA"])
def test_the_table_is_the_one_that_pals_writes(reference_data, tmp_path, method, db, reference):
    folder, out = reference_data / "reference" / "hat", tmp_path / "out.csv"
    paths = map(str, [folder / "intensities.csv", folder / "annotations.csv", out])
    assert main([method, *paths, "--db", db, "--comparisons", *COMPARISONS, "--min_replace", "5000"]) == 0
    table = pd.read_csv(out, index_col=0)
    p_values = [f"{comparison} p-value" for comparison in COMPARISONS]
    assert table.columns.tolist() == ["pw_name", *p_values, "unq_pw_F", "tot_ds_F", "F_coverage"]
    assert table["pw_name"].str.upper().is_monotonic_increasing
    for comparison in COMPARISONS:
        expected = pd.read_csv(folder / f"expected_{reference}.csv", index_col="set_id")
        expected = expected[expected["comparison"] == comparison]
        assert sorted(table.index) == sorted(expected.index)
        ours = table.loc[expected.index]
        assert ours["unq_pw_F"].tolist() == expected["set_formulae"].tolist()
        assert ours["tot_ds_F"].tolist() == expected["formula_hits"].tolist()
        assert np.allclose(
            ours["F_coverage"], 100 * expected["formula_hits"] / expected["set_formulae"], atol=0.0051
        )
        if method == "ORA":
            assert np.allclose(ours[f"{comparison} p-value"], expected["ora_p"], rtol=1e-6, atol=0)
        else:
            assert np.allclose(ours[f"{comparison} p-value"], expected["mplage_p"], atol=0.1)


def test_min_hits_keeps_the_row_and_empties_its_p_value(run):
    table = run([*GLYCOLYSIS, "C00078", "C00328"], "--db", "PiMP_KEGG", "--min_hits", "3", method="GSEA")
    assert table["case/control p-value"].notna().tolist() == (table["tot_ds_F"] >= 3).tolist()
    assert table.loc["map00010", "case/control p-value"] < 0.2
    assert table.loc["map00380", "tot_ds_F"] == 2


def test_min_replace_is_a_millionth_unless_given(run):
    def empty_the_controls(values):
        values.iloc[0, :5] = 0

    def p_value(*options):
        table = run(GLYCOLYSIS[:1], "--db", "PiMP_KEGG", *options, method="ORA", edit=empty_the_controls)
        return table.loc["map00010", "case/control p-value"]

    assert p_value() == p_value("--min_replace", "1e-6") < 0.05
    assert p_value("--min_replace", "400000") == 1


def test_a_constant_set_keeps_its_row_without_a_p_value(run):
    def flatten(values):
        values.iloc[3] = 1000

    table = run([*GLYCOLYSIS, "C00328"], "--db", "PiMP_KEGG", edit=flatten)
    assert table.loc[["map00010", "map00380"], "case/control p-value"].isna().tolist() == [False, True]


def test_species_are_named_as_in_pals(run):
    table = run(GLYCOLYSIS, "--db", "COMPOUND", "--species", "Canis lupus familiaris")
    assert set(table.index.str[:6]) == {"R-CFA-"}


@pytest.mark.parametrize(
    ("db", "ids", "beyond_metabolism"),
    [
        ("ChEBI", ["15361", "58702", "57642", "15355"], "Neuronal System"),
        ("UniProt", ["P04406", "P00558", "P14618", "P04637"], "Apoptosis"),
    ],
)
def test_metabolic_pathways_or_all_of_them_need_no_server(run, db, ids, beyond_metabolism):
    metabolic = set(run(ids, "--db", db)["pw_name"])
    everything = set(run(ids, "--db", db, "--use_all_reactome_pathways")["pw_name"])
    assert "Glycolysis" in metabolic & everything
    assert beyond_metabolism in everything - metabolic


@pytest.mark.parametrize(
    ("options", "asked"),
    [
        (["--db", "ChEBI", "--connect_to_reactome_server"], ("Homo sapiens", "chebi", True)),
        (["--db", "COMPOUND", "--use_all_reactome_pathways"], ("Homo sapiens", "kegg", False)),
        (["--db", "ENSEMBL", "--species", "Danio rerio"], ("Danio rerio", "ensembl", True)),
        (["--db", "UniProt", "--species", "Mus musculus"], ("Mus musculus", "uniprot", True)),
    ],
)
def test_the_graph_serves_when_asked_and_for_what_is_not_bundled(run, monkeypatch, options, asked):
    calls = []

    def read_graph(species, id_type, *, metabolic):
        calls.append((species, id_type, metabolic))
        return load_library(pd.DataFrame({"set": "R-1", "member": GLYCOLYSIS}))

    monkeypatch.setattr("pals_core.services.reactome_graph.read_graph", read_graph)
    assert run(GLYCOLYSIS, *options).index.tolist() == ["R-1"]
    assert calls == [asked]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--db", "ENSEMBL"], "not bundled, so they need Reactome's graph"),
        (["--db", "ChEBI", "--species", "Homo sapien"], "Did you mean 'Homo sapiens'"),
        (["--db", "PiMP_KEGG", "--comparisons", "case/contrl"], "Did you mean 'control'"),
        (["--db", "PiMP_KEGG", "--comparisons", "case", "control"], "'case' is no comparison"),
    ],
)
def test_bad_input_is_explained_and_writes_nothing(run, monkeypatch, capsys, tmp_path, options, message):
    monkeypatch.setenv("PALS_OFFLINE", "1")
    run(GLYCOLYSIS, *options, status=2)
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out.csv").exists()
