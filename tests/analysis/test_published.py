"""The published preset against the numbers of PALS 1.5.2."""

import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from tests.studies import CASE, library_of, study_of
from tests.support import toy_tables

COMPARISONS = [("Stage_1", "Control"), ("Stage_2", "Control"), ("Stage_2", "Stage_1")]


def beside_pals(hat, hat_folder, library, **settings):
    expected = pd.read_csv(hat_folder / f"expected_{library}.csv")
    table = pc.analyse(hat, pc.load_library(library), COMPARISONS, preset="published", **settings).table
    both = expected.merge(table, on=["comparison", "set_id"])
    assert len(both) == len(expected) == len(table)
    return both


@pytest.mark.parametrize("library", ["kegg", "reactome"])
# The default seed, and the two of the first twenty that differ most.
@pytest.mark.parametrize(("seed", "most"), [(0, 0.030), (4, 0.054), (16, 0.054)])
def test_mplage(hat, hat_folder, library, seed, most):
    both = beside_pals(hat, hat_folder, library, seed=seed)
    np.testing.assert_allclose(both["statistic"].abs(), both["abs_t"], rtol=5e-10)
    differences = (both["p_fwer"] - both["mplage_p"]).abs()
    assert differences.max() <= most
    assert differences[both["mplage_p"] <= 0.1].max() <= 0.023
    assert both["n_features"].equals(both["matrix_rows"])
    assert both["n_compounds"].equals(both["formula_hits"])
    assert both["set_size"].equals(both["set_formulae"])
    assert (both[["p_value", "q_value", "p_fwer"]] > 0).all(axis=None)


@pytest.mark.parametrize("library", ["kegg", "reactome"])
def test_ora(hat, hat_folder, library):
    both = beside_pals(hat, hat_folder, library, method="ora", permutations=50)
    np.testing.assert_allclose(both["p_value"], both["ora_p"], rtol=5e-10)


def test_a_missing_cell_takes_its_groups_mean_and_an_empty_group_min_replace():
    intensities, design = toy_tables()
    intensities.loc["p1"] = [0, np.nan, -1, 800, np.nan, 3200]
    result = pc.analyse(
        study_of(intensities, design, scale="raw"), library_of(), CASE, preset="published", min_replace=250
    )
    member = result.members.set_index("feature").loc["p1"]
    assert 2 ** member["log2_fold_change"] == pytest.approx((800 * 2000 * 3200) ** (1 / 3) / 250)
    assert member["n_imputed"] == 4
    assert any("too small" in warning for warning in result.warnings)
