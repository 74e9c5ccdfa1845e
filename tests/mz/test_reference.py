"""Against metapone 1.3.3 on the mouse brain study that it ships."""

import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from pals_core.mapping.adducts import METAPONE, choose_adducts
from pals_core.mapping.ions import computed_ions
from pals_core.model.study import MODES
from pals_core.stats.local_fdr import local_fdr

ELECTRON, HYDROGEN = 0.00054858, 1.00782503


@pytest.fixture(scope="module")
def folder(reference_data):
    return reference_data / "reference" / "metapone"


@pytest.fixture(scope="module")
def lists(folder):
    return {mode: folder / f"{mode}.csv" for mode in MODES}


@pytest.fixture(scope="module")
def expected(folder):
    table = pd.read_csv(folder / "expected.csv")
    return table.set_index(table["set_name"].str.strip())


@pytest.fixture(scope="module")
def published(folder, lists):
    library = pc.load_library(folder / "pathways.csv")
    ions = folder / "adduct_mz.csv"
    return pc.analyse_mz(library, **lists, adduct_table=ions, preset="published", permutations=2000)


def test_weighted_counts(published, expected):
    table, tested = published.table.set_index("set_name"), expected[expected["weighted_mapped"] > 0]
    assert sorted(table.index) == sorted(tested.index)
    assert sorted(published.untested["set_name"]) == sorted(expected.index.difference(tested.index))
    table = table.loc[tested.index]
    np.testing.assert_allclose(table["statistic"], tested["weighted_significant"], rtol=0, atol=1e-9)
    np.testing.assert_allclose(table["weighted_mapped"], tested["weighted_mapped"], rtol=0, atol=1e-9)


def test_p_values_differ_only_by_the_ties_that_the_original_loses(published, expected):
    matches = published.mapping.dropna(subset="compound")
    significant = matches.groupby("feature")["p_value"].first() <= 0.05
    weights = published.members.pivot_table("weight", "set_id", "feature", fill_value=0)
    weights = weights.reindex(columns=significant.index, fill_value=0)
    random = np.random.default_rng(1)
    counts = weights.to_numpy() @ np.array([random.permutation(significant) for _ in range(4000)]).T
    observed = (weights @ significant).to_numpy(dtype=float)[:, None]
    above, reaching = (counts > observed + 1e-9).mean(axis=1), (counts > observed - 1e-9).mean(axis=1)

    theirs = expected.loc[weights.index, "p_value"]
    assert ((above - 0.04 <= theirs) & (theirs <= reaching + 0.04)).all()
    np.testing.assert_allclose(
        published.table.set_index("set_id").loc[weights.index, "p_value"], reaching, atol=0.05
    )


def test_as_published_only_sets_below_one_are_corrected(published):
    from statsmodels.stats.multitest import multipletests

    table = published.table
    below = table["p_value"] < 1
    assert table.loc[~below, ["q_value", "lfdr"]].isna().all(axis=None)
    np.testing.assert_allclose(
        table["q_value"][below], multipletests(table["p_value"][below], method="fdr_bh")[1]
    )


def test_local_fdr_is_close_to_fdrtool(expected):
    tested = expected[expected["p_value"] < 0.6]
    ours = pd.Series(
        local_fdr(expected["p_value"].where(lambda p: p < 1).to_numpy(), from_above=True), expected.index
    )
    np.testing.assert_allclose(ours[tested.index], tested["lfdr"], rtol=0.05)


# Their formulae in HMDB 4.0 and in ChEBI, which the table's masses do not fit.
WRONG_IN_THE_TABLE = {
    "HMDB0004031": "C21H30O3",  # 11β-hydroxyprogesterone
    "HMDB0001242": "C30H50O",  # obtusifoliol
    "HMDB0004482": "C25H32O9",  # 2-methoxyestrone 3-glucuronide
    "HMDB0002057": "C40H72N7O17P3S",  # pristanoyl-CoA, which it takes for 3-oxopristanoyl-CoA
}


def test_computed_ions_agree_wherever_the_table_is_right(folder):
    """The table forgets the electron of M-H2O-H, and adds adducts to ions as if they had no charge."""
    ions = computed_ions(pc.load_library(folder / "pathways.csv"), tuple(choose_adducts((), MODES, METAPONE)))
    theirs = pd.read_csv(folder / "adduct_mz.csv").set_axis(["compound", "theirs", "adduct"], axis=1)
    both = theirs.merge(ions.table)
    both["error"] = both["ion_mz"] - both["theirs"] - ELECTRON * (both["adduct"] == "M-H2O-H")
    hydrogens = both[both["adduct"] == "M+Na"].set_index("compound")["error"] / HYDROGEN
    same_formula = hydrogens.index[hydrogens.abs() < 0.5]

    assert len(same_formula) > max(900, 0.96 * len(hydrogens))
    assert both["adduct"].nunique() == 13
    metals = both["compound"].map(ions.library.formulae.get).str.contains("Co|Mo")  # it has them charged
    by_more_than_protons = set(hydrogens.index[(hydrogens - hydrogens.round()).abs() > 1e-4])
    assert by_more_than_protons - set(both["compound"][metals]) == set(WRONG_IN_THE_TABLE)
    assert {key: ions.library.formulae[key] for key in WRONG_IN_THE_TABLE} == WRONG_IN_THE_TABLE
    alike = both[both["compound"].isin(same_formula) & ~metals]
    assert alike["error"].abs().max() < 5e-5


@pytest.mark.parametrize("preset", ["calibrated", "published"])
def test_the_merged_library_shows_sphingolipid_metabolism(lists, preset):
    table = pc.analyse_mz(pc.load_library("merged"), **lists, preset=preset, permutations=2000).table
    assert table["set_name"].head(5).str.lower().str.startswith("sphingolipid metabolism").any()
