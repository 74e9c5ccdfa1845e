import pandas as pd
import pytest

from benchmarks.name_matching import outcomes
from pals_core.libraries import compounds
from pals_core.libraries.names import is_placeholder, name_key
from pals_core.loading.library import load_library
from pals_core.mapping.features import map_study
from tests.libraries.studies import study_of


def kegg_ids(name):
    study = study_of(["f", "anchor"], name=[name, "glycine"])
    links = map_study(study, load_library("kegg")).links
    return links.loc[links["feature"] == "f", "member"].tolist()


@pytest.mark.parametrize(
    ("kegg", "names"),
    [
        ("C00158", ["citrate", "Citric acid", "CITRIC ACID*", "citrate(3-)", "Citric_acid_4TMS"]),
        ("C00041", ["alanine", "L-Alanine", "l-alanine", "DL-alanine", "Ala", "L-alanine zwitterion"]),
        ("C00133", ["D-alanine"]),
        ("C00099", ["beta-alanine", "β-Alanine", "b-alanine"]),
        ("C00026", ["2-oxoglutarate", "alpha-ketoglutaric acid", "α-Ketoglutarate", "a-ketoglutarate"]),
        ("C00186", ["lactate", "L-lactic acid", "(S)-lactate"]),
        ("C00256", ["D-lactic acid"]),
        ("C00031", ["glucose", "D-Glucose", "dextrose", "Glucose_1MEOX_5TMS_BP", "glucose [M+Na]+"]),
        ("C00159", ["D-(+)-Mannose", "(+)-D-mannose", "D(+)-mannose", "mannose_peak_2", "Mannose 40eV"]),
        ("C00003", ["NAD+", "β-NAD+", ".beta.-Nicotinamide adenine dinucleotide"]),
        ("C00267", ["alpha-D-glucose"]),
        ("C00020", ["AMP", "adenosine 5'-monophosphate (AMP)", "Adenosine monophosphate"]),
        ("C00127", ["glutathione, oxidized (GSSG)", "glutathione (oxidised)"]),
        ("C02679", ["laurate (12:0)", "dodecanoic acid"]),
        ("C00137", ["myo-inositol", "inositol, myo-"]),
        ("C00378", ["thiamine hydrochloride"]),
        ("C00642", ["4-hydroxyphenylacetic acid", "p-hydroxyphenylacetate", "4-hydroxyphenyl acetic acid"]),
        ("C00986", ["1,3-diaminopropane", "1_3-DIAMINOPROPANE", "X1.3.diaminopropane"]),
    ],
)
def test_the_usual_spellings_of_a_name_find_its_compound(kegg, names):
    assert {name: kegg_ids(name) for name in names} == {name: [kegg] for name in names}


@pytest.mark.parametrize(
    ("name", "not_this"),
    [
        ("D-citrulline", "C00327"),  # L-citrulline
        ("D-(+)-malic acid", "C00149"),
        ("D-malic acid", "C00149"),  # (S)-malate
        ("phenyl acetate", "C07086"),  # phenylacetic acid
        ("carnitine (C16)", "C00487"),  # carnitine itself
        ("alanine (13C3)", "C00041"),
        ("leucine (ISTD)", "C00123"),
        ("glutathione (oxidized)", "C00051"),  # the reduced form
        ("elaidic acid", "C00712"),  # oleic acid
        ("octadecenoate (18:1n7)", "C00712"),
        ("docosapentaenoate (n6 DPA; 22:5n6)", "C16513"),  # the n-3 acid
        ("1,2-diaminopropane", "C00986"),
        ("N1,N1'-(butane-1,4-diyl)bis (propane-1,3-diamine)", "C00986"),
        ("argininic acid", "C00062"),  # arginine
        ("N-methylglycine", "C00041"),
        ("Carnitine (succinyl)", "C00487"),
        ("Carnitine (glutaryl)", "C00487"),
        ("glycine (N-acetyl)", "C00037"),
        ("cholesterol (oleate)", "C00187"),
        ("androstenediol (3beta,17beta) disulfate (1)", "C04295"),
        ("pregnanolone/allopregnanolone sulfate", "C05480"),
    ],
)
def test_a_similar_name_is_not_taken_for_another_compound(name, not_this):
    assert not_this not in kegg_ids(name)


def test_a_name_of_two_compounds_stands_for_both():
    assert kegg_ids("leucine/isoleucine") == kegg_ids("Isoleucine; Leucine") == ["C00123", "C00407"]


@pytest.mark.parametrize(
    ("name", "kegg"),
    [
        ("Glucose/Fructose 6-phosphate", "C00092 C05345"),
        ("Glucose/Mannose (6-phosphate)", "C00092 C00275"),
        ("Ribose/ribulose/xylulose-5-phosphate", "C00117 C00199 C00231"),
        ("2-/3-Phosphoglycerate", "C00197 C00631"),
        ("UDP-glucose/galactose", "C00029 C00052"),
        ("N-acetylglucosamine/galactosamine", "C00140 C01132"),
        ("DHAP/glyceraldehyde 3-phosphate", "C00111 C00118"),
        ("Carnitine (acetyl)", "C02571"),
        ("Estrone (sulfate)", "C02538"),
        ("Alanine (beta)", "C00099"),
        ("Lactate (mmol/L)", "C00186"),
        ("glycolate (hydroxyacetate)", "C00160"),
        ("DHA (docosahexaenoic acid)", "C06429"),
    ],
)
def test_what_stands_in_brackets_or_beside_a_slash_is_part_of_the_name(name, kegg):
    assert kegg_ids(name) == kegg.split()


@pytest.mark.parametrize(
    "name", ["Kynurenine/Tryptophan", "lactate/pyruvate", "NAD+/NADH", "citrate/isocitrate ratio"]
)
def test_a_ratio_is_neither_compound(name):
    assert kegg_ids(name) == []


def test_a_bare_abbreviation_needs_a_formula():
    study = study_of(list("abcd"), name=["TSH", "DHA", "TSH", "ATP"], formula=["", "", "C27H49N9O10S2", ""])
    table = map_study(study, load_library("kegg")).table
    assert table["match_id"].tolist() == ["", "", "C02090", "C00002"]
    assert "abbreviation" in table["why_not"][0]


def test_primes_tell_isomers_apart_except_in_nucleosides():
    assert name_key("3'-hydroxyflavone") != name_key("3-hydroxyflavone")
    assert name_key("5'-methylthioadenosine") == name_key("5-methylthioadenosine")


def test_placeholders():
    labels = ["X - 12339", "Unknown", "M102T311", "peak_7", "F12", "36186", "3.36_987.0204n", "120.08_3.5"]
    assert all(map(is_placeholder, labels))
    assert not any(map(is_placeholder, ["ATP", "PGE2", "vitamin B12", "coenzyme Q10", "5-HT"]))


def test_the_bundled_index_was_built_with_the_present_rules():
    library = load_library("kegg")
    members = sorted(
        {member for _, members in library.sets.values() for member in members} & set(library.formulae)
    )
    names = [library.names[member] for member in members if not is_placeholder(library.names[member])]
    assert (
        len([name for name in names if not compounds.of_name(name_key(name))]) <= 5
    )  # too short, or ambiguous


def test_four_in_five_of_millers_metabolites_are_found_by_name(reference_data):
    table = pd.read_csv(reference_data / "formats/inborn-errors/miller2015.csv", dtype="str").dropna(
        subset="KEGG"
    )
    found = outcomes(table["metabolite"].tolist(), table["KEGG"].tolist(), load_library("kegg"))["outcome"]
    assert len(found) > 250
    assert found.eq("right").mean() >= 0.8
    assert found.eq("wrong").mean() <= 0.03
