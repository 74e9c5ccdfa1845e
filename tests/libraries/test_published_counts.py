import pandas as pd
import pytest

from pals_core.loading.library import load_library
from pals_core.mapping.features import map_study
from tests.libraries.studies import study_of


@pytest.mark.parametrize("name", ["kegg", "reactome"])
def test_exact_links_give_the_counts_of_pals(reference_data, name):
    folder = reference_data / "reference" / "hat"
    annotations = pd.read_csv(folder / "annotations.csv", dtype="str").to_numpy().tolist()
    mapping = map_study(study_of(annotations=annotations), load_library(name), exact=True)

    formulae, linked = mapping.library.formulae, mapping.links["member"]
    found = {formulae[member] for member in linked}
    counts = {}
    for set_id, (_, members) in mapping.library.sets.items():
        in_set = {formulae[member] for member in members}
        if rows := linked.isin(members).sum():
            counts[set_id] = [rows, len(in_set), len(in_set & found)]

    expected = pd.read_csv(folder / f"expected_{name}.csv", index_col="set_id")
    expected = expected.loc[expected["comparison"] == "Stage_1/Control"]
    assert counts == expected[["matrix_rows", "set_formulae", "formula_hits"]].T.to_dict("list")
