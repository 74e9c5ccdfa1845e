import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import hypergeom

import pals_core as pc
from pals_core.analysis import cache
from pals_core.exports import workbook
from pals_core.mapping.mz import match_weights
from pals_core.model.result import run_of
from tests.mz.builders import PROTON, S1_CHANGED, acid_list, acid_mass, acids, library_of

TESTS = [{"test": "hypergeometric"}, {"test": "gsea"}, {"test": "gsea", "rank": "feature"}]


def test_weights_worked_by_hand():
    def weights(rows, compounds, b=10, d=0.5):
        return match_weights(np.array(rows), np.array(compounds), b, d).tolist()

    assert weights([0, 0], [0, 1]) == pytest.approx([2**-0.5] * 2)
    assert weights([0] * 9, range(9)) == pytest.approx([2 / 9] * 9)
    assert weights([0, 1, 2, 3], [0] * 4) == pytest.approx([0.5] * 4)
    assert weights([0] * 3, range(3), b=2, d=1) == pytest.approx([0.5] * 3)
    assert weights([0, 0, 1], [0, 1, 1], d=1) == pytest.approx([0.5, 0.5 / 1.5**0.5, 1 / 1.5**0.5])


@pytest.mark.parametrize("preset", ["calibrated", "published"])
def test_with_certain_matches_the_test_is_the_hypergeometric_one(preset):
    p_values = np.full(20, 0.5)
    p_values[[0, 1, 2, 5, 6, 10]] = [0.01, 0.01, 0.05, 0, 0.01, 0.01]
    table = pc.analyse_mz(acids(), acid_list(p_values), adducts="M+H", preset=preset).table
    assert table["statistic"].tolist() == [3, 2, 1, 0]
    assert table["p_value"].tolist() == pytest.approx(hypergeom.sf([2, 1, 0, -1], 20, 5, 6), abs=0.015)


@pytest.mark.parametrize("settings", TESTS)
def test_no_p_value_is_zero_and_a_feature_p_of_zero_is_usable(settings):
    result = pc.analyse_mz(acids(), acid_list([0, *S1_CHANGED[1:]]), permutations=100, **settings)
    assert result.table.loc[0, ["set_id", "p_value"]].tolist() == ["S1", 1 / 101]
    assert result.table[["statistic", "effect", "q_value", "lfdr"]].notna().all(axis=None)
    assert "optimistic" in result.warnings[0]


@pytest.mark.filterwarnings("ignore:::gseapy")
def test_gsea_agrees_with_gseapy():
    import gseapy

    library, p_values = acids(6, 10), np.random.default_rng(0).random(60)
    p_values[:10] **= 3
    ours = pc.analyse_mz(library, acid_list(p_values), test="gsea", preset="published", adducts="M+H")
    ranking = pd.Series(-np.log(p_values), [f"ACID{n}" for n in range(5, 65)]).sort_values(ascending=False)
    sets = {name: [member.upper() for member in each.members] for name, each in library.sets.items()}
    theirs = gseapy.prerank(ranking, sets, min_size=2, permutation_num=5000, threads=1, outdir=None).res2d
    theirs = theirs.set_index("Term").loc[ours.table["set_id"]]
    assert ours.table["statistic"].tolist() == pytest.approx(theirs["ES"].tolist(), abs=1e-9)
    assert ours.table["effect"].tolist() == pytest.approx(theirs["NES"].tolist(), rel=0.05)
    assert ours.table["p_value"].tolist() == pytest.approx(theirs["NOM p-val"].tolist(), abs=0.05)


def test_a_set_that_changed_least_is_no_finding():
    features = acid_list([*np.linspace(0.001, 0.2, 15), *np.linspace(0.9, 0.99, 5)])
    table = pc.analyse_mz(acids(), features, test="gsea", permutations=200).table.set_index("set_id")
    assert table.loc["S4", "p_value"] > 0.95


def test_the_mode_is_demanded_and_negative_gives_glucose():
    features = pd.DataFrame({"mz": [179.0561, 191.0197, 148.0604], "p": [0.01, 0.5, 0.5]})
    with pytest.raises(pc.InputError, match="ion mode is never assumed"):
        pc.analyse_mz(pc.load_library("kegg"))
    matches = pc.analyse_mz(pc.load_library("kegg"), negative=features, permutations=20).mapping
    glucose = matches[matches["compound"] == "C00031"]
    assert glucose[["mz", "adduct", "mode"]].to_numpy().tolist() == [[179.0561, "M-H", "negative"]]
    assert not matches["adduct"].isin(["M+H", "M+Na"]).any()


@pytest.mark.parametrize("settings", TESTS)
@pytest.mark.parametrize(
    ("p", "message"), [(0.01, "Every feature is significant"), (0.5, "No feature is significant")]
)
def test_all_or_none_significant(settings, p, message):
    with pytest.raises(pc.InputError, match=message):
        pc.analyse_mz(acids(), acid_list([p] * 20), **settings)


def test_no_match():
    with pytest.raises(pc.InputError, match=r"No match.*ion mode"):
        pc.analyse_mz(acids(), negative=acid_list(S1_CHANGED))


def test_the_tolerance_is_in_ppm_of_the_feature():
    features = acid_list(S1_CHANGED)
    features.loc[:1, "mz"] *= [1 + 4.9e-6, 1 - 5.1e-6]
    errors = pc.analyse_mz(acids(), features, adducts="M+H", permutations=20).mapping["ppm_error"]
    assert errors[:3].tolist() == pytest.approx([4.9, np.nan, 0], abs=0.01, nan_ok=True)
    assert pc.analyse_mz(acids(), features, ppm=6, permutations=20).mapping["compound"].notna().all()


def test_two_rows_on_one_compound_and_one_row_on_two_isomers():
    formulae = {"a": "C5H10O2", "b": "C6H12O2", "b2": "C6H12O2", "c": "C7H14O2", "d": "C8H16O2"}
    library = library_of({"A": ["a"], "B": ["b", "b2"], "C": ["c", "d"]}, formulae)
    mz = acid_mass(np.array([5, 5, 6, 7, 8])) + PROTON
    features = pd.DataFrame({"mz": mz, "rt": [70, 80, 90, 100, 110], "p": [0.01, 0.02, 0.03, 0.5, 0.6]})

    def table(**settings):
        return (
            pc.analyse_mz(library, features, permutations=20, **settings)
            .table.set_index("set_id")
            .sort_index()
        )

    assert table()[["n_features", "n_compounds"]].to_numpy().tolist() == [[2, 1], [1, 2], [2, 2]]
    assert table()["statistic"].tolist() == pytest.approx([2**0.5, 2**0.5, 0])
    # By metabolite the order is a, b, b2, c, d. By feature, B's one feature comes third of five.
    assert table(test="gsea")["statistic"].tolist() == pytest.approx([1, 2 / 3, -1])
    assert table(test="gsea", rank="feature")["statistic"].abs().tolist() == pytest.approx([1, 0.5, 1])


def test_compounds_outside_every_set_lower_the_weights():
    library = library_of({"S": ["a"]}, {"a": "C5H10O2", "isomer": "C5H10O2", "other": "C6H12O2"})
    table = pc.analyse_mz(library, acid_list([0.01, 0.5])).table
    assert table.loc[0, ["statistic", "p_value"]].tolist() == pytest.approx([2**-0.5, 0.5], abs=0.015)


def test_gsea_cannot_test_a_set_of_everything():
    library = library_of({"all": list(acids().formulae), "S1": acids().sets["S1"].members}, acids().formulae)
    result = pc.analyse_mz(library, acid_list(S1_CHANGED), test="gsea", permutations=20)
    assert result.untested["set_id"].tolist() == ["all"]


def test_rows_without_a_p_value_and_repeated_rows_are_counted_and_left_out():
    clean = acid_list(S1_CHANGED)
    messy = pd.concat([clean, clean[:2].assign(rt=1.0, p=np.nan), clean[:3]], ignore_index=True)
    result = pc.analyse_mz(acids(), messy, permutations=100)
    pd.testing.assert_frame_equal(result.table, pc.analyse_mz(acids(), clean, permutations=100).table)
    assert "Left out 2 rows of the positive list without a p-value." in result.notes
    assert any(note.startswith("Left out 3 rows") for note in result.notes)


@pytest.mark.parametrize("settings", TESTS)
def test_each_mode_alone_is_what_it_gives_when_run_alone(settings):
    lists = {"positive": acid_list(S1_CHANGED), "negative": acid_list(S1_CHANGED[::-1], -1)}
    both = pc.analyse_mz(acids(), **lists, permutations=200, **settings).table.set_index("set_id")
    for mode, features in lists.items():
        alone = pc.analyse_mz(acids(), **{mode: features}, permutations=200, **settings).table
        assert both.loc[alone["set_id"], f"p_{mode}"].tolist() == alone["p_value"].tolist()
    assert both["n_features"].tolist() == [10] * 4


def test_a_mode_that_cannot_stand_alone_still_counts_in_both():
    result = pc.analyse_mz(acids(), acid_list(S1_CHANGED), acid_list([0.5] * 20, -1), permutations=100)
    assert result.table["p_negative"].isna().all()
    assert any("negative mode could not be tested alone" in note for note in result.notes)


def test_a_direction_needs_a_signed_statistic():
    features = acid_list([0.01] * 10 + [0.5] * 10).assign(t=[-3] * 5 + [3, 3, 3, -3, -3] + [1] * 10)
    table = pc.analyse_mz(acids(), features, permutations=20).table.sort_values("set_id")
    assert table["direction"].fillna("").tolist() == ["down", "mixed", "", ""]
    unsigned = features.assign(t=features["t"].abs())
    assert pc.analyse_mz(acids(), unsigned, permutations=20).table["direction"].isna().all()


@pytest.mark.parametrize("settings", TESTS)
def test_the_run_repeats_whatever_the_order(settings):
    random = np.random.default_rng(0)
    positive = pd.concat([acid_list(random.random(20) ** 3).drop(columns="rt") for _ in range(2)])
    negative = acid_list(S1_CHANGED, -1)
    result = pc.analyse_mz(acids(), positive, negative, permutations=200, seed=3, b=5, **settings)
    run = run_of(result)
    assert "b = 5" in run.description
    cache.forget()
    shuffled = {
        mode: table.sample(frac=1, random_state=1).iloc[:, ::-1] for mode, table in run.inputs.items()
    }
    again = pc.analyse_mz(library=run.library, **shuffled, **json.loads(json.dumps(run.settings)))
    for name in ("table", "members", "mapping"):
        pd.testing.assert_frame_equal(getattr(again, name), getattr(result, name), check_exact=True)
    assert workbook(result).startswith(b"PK")


@pytest.mark.parametrize(
    "settings",
    [
        {"ppm": 0},
        {"b": 0},
        {"d": 2},
        {"threshold": 1},
        {"rank": "feature"},
        {"test": "ora"},
        {"block": "pair"},
    ],
)
def test_bad_settings(settings):
    with pytest.raises(pc.InputError):
        pc.analyse_mz(acids(), acid_list(S1_CHANGED), **settings)


@pytest.mark.parametrize("name", ["kegg", "reactome", "smpdb", "human-gem", "mfn", "merged"])
def test_bundled_libraries_find_citrate(name):
    features = pd.DataFrame({"mz": [191.0197, 146.0459], "p": [0.01, 0.5]})
    members = pc.analyse_mz(pc.load_library(name), negative=features, permutations=20).members
    assert members.loc[members["p_value"] == 0.01, "name"].str.contains("citr", case=False).any()


@pytest.mark.parametrize(
    ("name", "warned"),
    [("liver_NEG.csv", True), ("hilicneg.txt", True), ("pos_and_neg.csv", False), ("Senegal.csv", False)],
)
def test_a_file_named_for_the_other_mode(tmp_path, name, warned):
    acid_list(S1_CHANGED).to_csv(tmp_path / name, index=False)
    result = pc.analyse_mz(acids(), positive=tmp_path / name, permutations=20)
    assert any("Check the ion mode" in warning for warning in result.warnings) == warned


@pytest.mark.parametrize(("offset", "noted"), [(-3, True), (1, False)])
def test_masses_that_are_all_off_to_one_side(offset, noted):
    features = acid_list(np.linspace(0.001, 1, 60))
    features["mz"] *= 1 + offset * 1e-6
    notes = pc.analyse_mz(acids(6, 10), features, permutations=20).notes
    assert any(f"centre on {offset:+.1f} ppm" in note for note in notes) == noted
