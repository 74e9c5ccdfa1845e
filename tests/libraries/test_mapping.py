from dataclasses import replace

import pandas as pd
import pytest

from benchmarks.name_matching import outcomes
from pals_core import InputError, read_study
from pals_core.libraries.bundled import LIBRARIES
from pals_core.libraries.own_sets import own_sets
from pals_core.loading.library import load_library
from pals_core.mapping.features import is_doubtful, map_study
from pals_core.project.examples import EXAMPLES
from tests.libraries.studies import study_of

COMPOUND_LIBRARIES = [name for name in LIBRARIES if name != "reactome-proteins"]


def members(mapping):
    return mapping.links.groupby("feature")["member"].agg(list).to_dict()


def rows(mapping):
    return mapping.table.set_index("feature")


def users_library(*pairs):
    return load_library(pd.DataFrame(pairs, columns=["set", "member"]))


@pytest.mark.parametrize("exact", [False, True])
def test_spellings_of_an_id_match(exact):
    study = study_of(annotations=[("a", "c00031"), ("b", "C00031 "), ("c", "cpd:C00031")])
    assert members(map_study(study, load_library("kegg"), exact=exact)) == {
        name: ["C00031"] for name in "abc"
    }
    study = study_of(annotations=[("a", "15422.0"), ("b", "CHEBI:15422")])
    found = members(map_study(study, users_library(("S", "CHEBI:15422")), exact=exact))
    assert found == {"a": ["CHEBI:15422"], "b": ["CHEBI:15422"]}


def test_an_unknown_id_between_two_known_ones_shifts_nothing():
    study = study_of(annotations=[("a", "C00031"), ("b", "C99999"), ("c", "C00158")])
    table = map_study(study, load_library("kegg")).table
    assert table[["feature", "given", "match_name", "why_not"]].to_numpy().tolist() == [
        ["a", "C00031", "D-Glucose", ""],
        ["b", "C99999", "", "not in KEGG"],
        ["c", "C00158", "Citrate", ""],
    ]


@pytest.mark.parametrize("library", COMPOUND_LIBRARIES)
def test_any_kind_of_id_finds_the_same_member_of_any_library(library):
    given = ["C00158", "CHEBI:30769", "CHEBI:16947", "30769", "HMDB00094", "HMDB0000094", "Citric acid"]
    mapping = map_study(
        study_of(annotations=[(f"f{at}", text) for at, text in enumerate(given)]), load_library(library)
    )
    assert mapping.n_mapped == len(given)
    (member,) = set(mapping.links["member"])
    assert mapping.library.names[member].lower() in ("citrate", "citric acid")
    assert mapping.library.formulae[member] == "C6H8O7"
    assert member in members(map_study(study_of(annotations=[("f", "C6H8O7")]), load_library(library)))["f"]


def test_an_acid_meets_reactomes_ion_unless_exact():
    study = study_of(annotations=[("acid", "CHEBI:16015"), ("ion", "CHEBI:29985")])  # L-glutamate
    library = load_library("reactome")
    assert map_study(study, library).n_mapped == 2
    assert map_study(study, library, exact=True).n_mapped == 1


def test_the_forms_of_one_compound_count_once():
    library = users_library(
        ("S", "CHEBI:15422"), ("S", "CHEBI:30616"), ("T", "CHEBI:30616"), ("T", "CHEBI:16761")
    )
    mapping = map_study(study_of(annotations=[("a", "CHEBI:15422"), ("a", "CHEBI:30616")]), library)  # ATP
    (atp,) = mapping.links["member"]
    assert mapping.library.sets["S"].members == (atp,)
    assert set(mapping.library.sets["T"].members) == {atp, "CHEBI:16761"}


def test_glucose_by_its_usual_kegg_id_is_in_reactomes_glycolysis():
    mapping = map_study(study_of(annotations=[("a", "C00031")]), load_library("reactome"))
    assert mapping.links["member"].item() in mapping.library.sets["R-HSA-70171"].members


def test_mirror_images_stay_apart():
    library = users_library(("S", "CHEBI:57972"), ("S", "CHEBI:57416"))  # zwitterions of L- and D-alanine
    study = study_of(annotations=[("L", "CHEBI:16977"), ("D", "CHEBI:15570"), ("either", "CHEBI:16449")])
    mapping = map_study(study, library)
    assert members(mapping) == {"L": ["CHEBI:57972"], "D": ["CHEBI:57416"], "either": ["CHEBI:57972"]}
    assert rows(mapping).loc["either", "matched_by"].endswith("usual isomer")


@pytest.mark.parametrize(
    ("given", "id_type"), [("C00158", "kegg"), ("16947", "chebi"), ("P04637-2", "uniprot")]
)
@pytest.mark.parametrize("exact", [False, True])
def test_reactome_is_taken_under_the_ids_of_the_study(given, id_type, exact):
    mapping = map_study(study_of(annotations=[("a", given)]), load_library("reactome"), exact=exact)
    assert (mapping.library.id_type, mapping.n_mapped) == (id_type, 1)


def test_exact_keeps_repeats_and_compounds_outside_every_set():
    study = study_of(annotations=[("a", "C00158"), ("a", "C00158"), ("c", "C10503")])
    library = load_library("reactome")
    assert members(map_study(study, library, exact=True))["a"] == ["C00158", "C00158"]
    mapping = map_study(study, library)
    assert members(mapping)["a"] == ["C00158"]
    assert members(mapping)["c"] == ["C10503"]
    assert rows(mapping).loc["c", "why_not"] == "in no pathway of Reactome"


@pytest.mark.parametrize("library", COMPOUND_LIBRARIES)
def test_exact_runs_on_names(library):
    assert map_study(study_of(["citrate", "glycine"]), load_library(library), exact=True).n_mapped == 2


def test_a_formula_alone_is_marked_and_never_spreads_a_known_compound():
    study = study_of(
        ["bare", "named", "strange", "with id"],
        [("with id", "C00123")],
        name=["Unknown", "leucine", "mysteryamine", None],
        formula=["C6 H13 N O2"] * 4,
    )
    mapping = map_study(study, load_library("kegg"))
    found = members(mapping)
    assert {"C00123", "C00407"} <= set(found.pop("bare"))
    assert found == {"named": ["C00123"], "with id": ["C00123"]}
    assert set(rows(mapping).loc["bare", "matched_by"]) == {"formula alone"}
    assert any("formula alone (1 feature)" in note for note in mapping.notes)


def test_a_code_as_a_features_id_does_not_hold_back_its_formula():
    study = study_of(["neg_ft_a7", "mysteryamine"], formula=["C2H5NO2"] * 2)
    assert list(members(map_study(study, load_library("kegg")))) == ["neg_ft_a7"]


def test_a_formula_finds_the_ion_of_its_acid():
    mapping = map_study(study_of(annotations=[("a", "C4H6O4")]), load_library("reactome"))
    assert "succinic acid" in mapping.table["match_name"].tolist()


def test_a_name_that_the_formula_contradicts_is_refused():
    study = study_of(["a", "b"], name=["Glu", "Gly"], formula=["C6H12O6", "C2H5NO2"])
    mapping = map_study(study, load_library("kegg"))
    assert members(mapping) == {"b": ["C00037"]}
    assert "not C6H12O6" in rows(mapping).loc["a", "why_not"]


def test_an_id_outranks_a_name_and_a_name_stands_in_for_an_unknown_id():
    study = study_of(["a", "b"], [("a", "C00133"), ("b", "HMDB0999999")], name=["alanine", "glycine"])
    assert members(map_study(study, load_library("kegg"))) == {"a": ["C00133"], "b": ["C00037"]}


def test_an_id_of_another_compound_than_the_name_is_used_but_pointed_out():
    ids = [("a", "C01479"), ("b", "C00133"), ("c", "C00158")]  # atropine, D-alanine, citrate
    study = study_of(annotations=ids, name=["3-phenyllactate", "L-alanine", "my acid"])
    mapping = map_study(study, load_library("kegg"))
    assert members(mapping) == {feature: [key] for feature, key in ids}
    assert mapping.table["matched_by"].tolist() == ["id, against its name", "id", "id"]
    assert is_doubtful(mapping.table).tolist() == [True, False, False]
    assert "'3-phenyllactate' has C01479, which is Atropine" in mapping.notes[-1]


def test_a_known_compound_outside_the_library_is_named():
    table = map_study(study_of(["glycine", "rutin"]), load_library("smpdb")).table
    assert table["why_not"].tolist() == ["", "rutin is not in SMPDB"]


@pytest.mark.parametrize("numbers", [range(1, 20001), range(15300, 17500), range(1, 30000, 11)])
def test_row_numbers_are_not_taken_for_chebi_ids(numbers):
    with pytest.raises(InputError, match=r"No feature of peaks\.csv"):
        map_study(study_of([str(number) for number in numbers]), load_library("reactome"))


def test_features_named_by_bare_chebi_ids_are_recognised():
    numbers = EXAMPLES["covid"].load().annotations["entity_id"].str.removeprefix("CHEBI:").tolist()
    mapping = map_study(study_of(numbers), load_library("reactome"))
    assert mapping.n_mapped > 100
    assert "Ids that are bare numbers were read as ChEBI ids." in mapping.notes


def test_pubchem_numbers_are_not_taken_for_chebi_ids():
    study = study_of(annotations=[("a", "16947"), ("b", "5280450"), ("c", "6971016")])
    with pytest.raises(InputError, match=r"Nothing in ids\.csv matches a pathway of Reactome.*'16947'"):
        map_study(study, load_library("reactome"))


def test_a_users_library_may_list_features_names_or_bare_chebi_ids():
    study = study_of(["1", "2", "3"], [("1", "C00158"), ("2", "C00041")], name=[None, None, "Mystery acid"])
    assert members(map_study(study, users_library(("S", "1"), ("S", "3.0")))) == {"1": ["1"], "3": ["3"]}
    by_name = users_library(("S", "Citric acid"), ("S", "alanine"), ("S", "mystery-acid*"))
    assert members(map_study(study, by_name)) == {
        "1": ["Citric acid"],
        "2": ["alanine"],
        "3": ["mystery-acid*"],
    }
    assert members(map_study(study, users_library(("S", "16947"), ("S", "57972")))) == {
        "1": ["16947"],
        "2": ["57972"],
    }


@pytest.mark.parametrize("exact", [False, True])
def test_corrections(exact):
    study = study_of(["a", "b", "c"], [("a", "C00031"), ("b", "C00158")])
    corrections = {"a": "fructose", "b": "", "c": "HMDB00123"}
    mapping = map_study(study, load_library("kegg"), exact=exact, corrections=corrections)
    assert members(mapping) == {"a": ["C00095"], "c": ["C00037"]}
    assert rows(mapping)["matched_by"].tolist() == ["your correction", "", "your correction"]
    assert rows(mapping).loc["b", "why_not"] == "unmatched by you"


@pytest.mark.parametrize(
    ("corrections", "message"),
    [
        ({"z": "C00031"}, "'z', which is no feature of peaks.csv"),
        ({"a": "glucoze"}, "'a' is 'glucoze'"),
        ({"a": "C99999"}, "C99999"),
    ],
)
def test_a_wrong_correction_is_refused(corrections, message):
    with pytest.raises(InputError, match=message):
        map_study(study_of(annotations=[("a", "C00031")]), load_library("kegg"), corrections=corrections)


@pytest.mark.parametrize("exact", [False, True])
def test_the_order_of_rows_changes_nothing(exact):
    study = EXAMPLES["covid"].load()
    tables = {
        name: getattr(study, name).sample(frac=1, random_state=0) for name in ("features", "annotations")
    }
    first, second = (
        map_study(each, load_library("reactome"), exact=exact) for each in (study, replace(study, **tables))
    )
    assert first.links.equals(second.links)
    assert first.notes == second.notes


def test_own_sets_are_made_of_features():
    study = study_of(["a", "b", "c"], name=["x", "y", None], set=["Sterols", None, "Sterols"])
    library = own_sets(study)
    assert {set_id: group.members for set_id, group in library.sets.items()} == {"Sterols": ("a", "c")}
    assert members(map_study(study, library, exact=True)) == {"a": ["a"], "c": ["c"]}
    assert own_sets(study_of(["a"])) is None


def test_millers_table_maps_as_it_is(reference_data):
    study = read_study(reference_data / "formats/inborn-errors/miller2015.csv")
    mapping = map_study(study, load_library("kegg"))
    assert mapping.n_mapped > 250
    assert set(mapping.table["feature"]) == set(study.features.index)
    assert (mapping.table["n_sets"].gt(0) == mapping.table["why_not"].eq("")).all()
    assert map_study(study, own_sets(study)).n_mapped == 663


def test_hmdb_ids_agree_with_those_that_metapone_pairs_with_kegg(reference_data):
    pairs = pd.read_csv(reference_data / "reference/metapone/pathways.csv")[["HMDB.ID", "KEGG.ID"]]
    counts = outcomes(*pairs.dropna().drop_duplicates().T.to_numpy().tolist(), load_library("kegg"))[
        "outcome"
    ]
    assert counts.eq("right").sum() > 1900
    assert counts.eq("wrong").sum() < 45
