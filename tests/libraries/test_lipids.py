import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pygoslin.parser.Parser import LipidParser

import pals_core as pc
from pals_core.libraries.lipids import lipid_named
from pals_core.mapping.features import map_study
from pals_core.project.saved import saved_analysis
from tests.libraries.studies import study_of

TRIGLYCERIDES = [f"TG {carbons}:{bonds}" for carbons in range(36, 66) for bonds in range(10)]
GLYCEROLIPID_METABOLISM = ["glycerol", "sn-glycerol 3-phosphate", "D-glycerate", "glycerone phosphate"]


@pytest.mark.parametrize(
    ("species", "names"),
    [
        ("TG 52:3", ["TAG 52:3/16:0", "TAG52:3-FA16:0", "TG(16:0_36:3)", "TG(16:0_18:1_18:2)+NH4"]),
        ("PC 34:2", ["PC34:2", "PC aa C34:2", "C34:2 PC", "PC 34:2|PC 16:0_18:2", "PC 16:0;0_18:2;0"]),
        ("PC 34:2", ["1-palmitoyl-2-linoleoyl-GPC (16:0/18:2)", "PC(16:0/18:2(9Z,12Z))", "PC 34:2_pos"]),
        ("PC O-34:2", ["PC ae C34:2", "PC(34:2e)", "PC(P-16:0/18:1)", "PC(O-34:2) (a)"]),
        ("LPC 16:0", ["lysoPC a C16:0", "PC(16:0/0:0)", "LysoPC(16:0)", "1-palmitoyl-GPC (16:0)"]),
        ("SM 34:1", ["SM C16:0", "SM(34:1)", "SM 18:1;2O/16:0", "palmitoyl sphingomyelin (d18:1/16:0)"]),
        ("Cer 42:2", ["C24:1 Ceramide (d18:1)", "CER(24:1)", "Cer[NS] d42:2", "Cer 18:1;O2/24:1"]),
        ("CE 18:2", ["ChE(18:2)", "SE 27:1/18:2", "18:2 Cholesteryl ester"]),
        ("FA 20:3", ["FFA(20:3)", "FA 20:3n-6", "dihomo-linolenate (20:3n3 or n6)"]),
        (None, ["PC 33:1(d7)", "sample 12:30", "QC 1:10", "palmitate (16:0)", "ST 27:1;O"]),
    ],
)
def test_each_dialect_gives_the_same_species(species, names):
    found = {name: (lipid := lipid_named(name)) and lipid.species for name in names}
    assert found == dict.fromkeys(names, species)


def test_reading_by_shape_agrees_with_parsing_each_name():
    random, parser = np.random.default_rng(0), LipidParser()
    forms = ["PC {}/{}", "PE P-{}/{}", "PE O-{}_{}", "TG({}_{}_{})", "SM d18:1/{}", "LPE {}", "DG({}/{}/0:0)"]
    for form in forms * 5:
        name = form.format(*(f"{random.integers(14, 25)}:{random.integers(4)}" for _ in range(3)))
        theirs, ours = parser.parse(name).lipid.info, lipid_named(name)
        assert (ours.carbons, ours.double_bonds) == (theirs.num_carbon, theirs.db_num()), name


def test_a_table_without_lipids_does_not_import_the_parser():
    script = (
        "import sys; from pals_core.libraries.lipids import lipid_named; "
        "lipid_named('laurate (12:0)'); sys.exit('pygoslin' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_lipids_join_classes_by_class_length_and_unsaturation():
    mapping = map_study(study_of(TRIGLYCERIDES), pc.load_library("classes"))
    sizes = {name: len(set(members) & set(TRIGLYCERIDES)) for name, members in mapping.library.sets.values()}
    assert {name.removeprefix("Triacylglycerols"): size for name, size in sizes.items() if size} == {
        "": 300,
        " with up to 48 carbons": 130,
        " with 49 to 54 carbons": 60,
        " with over 54 carbons": 110,
        " with no double bond": 30,
        " with 1 double bond": 30,
        " with 2 or 3 double bonds": 60,
        " with 4 or more double bonds": 180,
    }


def lipidomics(changed):
    names, samples = TRIGLYCERIDES + GLYCEROLIPID_METABOLISM, [f"s{number}" for number in range(12)]
    logs = pd.DataFrame(np.random.default_rng(0).normal(10, 0.3, (len(names), 12)), names, samples)
    logs.loc["TG 52:2"] += 3
    logs.loc[changed, samples[6:]] += 1.5
    return pc.read_study(np.exp(logs), design=pd.DataFrame({"group": [*"aaaaaabbbbbb"]}, samples))


def test_three_hundred_triglycerides_are_one_compound_of_a_pathway():
    result = pc.analyse(lipidomics(GLYCEROLIPID_METABOLISM), pc.load_library("kegg-metabolism"), "b/a")
    row = result.table.set_index("set_id").loc["map00561"]
    assert row["n_features"] == 5
    assert row["p_value"] < 0.01
    lipids = result.mapping[result.mapping["match_id"] == "C00422"]
    assert len(lipids) == 300
    assert lipids.loc[lipids["matched_by"] == "lipid class", "feature"].tolist() == ["TG 52:2"]
    assert [note.fields["count"] for note in result.notes if note.code == "lipid_classes"] == [299]


def test_species_that_are_given_their_classs_id_are_one_compound_too():
    study = study_of(TRIGLYCERIDES, [(name, "C00422") for name in TRIGLYCERIDES])
    assert len(map_study(study, pc.load_library("kegg-metabolism")).links) == 1
    assert len(map_study(study, pc.load_library("kegg-metabolism"), exact=True).links) == 300


def test_other_intensities_choose_another_species():
    study, library = lipidomics([]), pc.load_library("kegg-metabolism")
    other = replace(study, intensities=study.intensities.copy())
    other.intensities.loc["TG 40:0"] *= 1000
    tables = [pc.analyse(each, library, "b/a").mapping for each in (study, other)]
    assert [each.query("matched_by == 'lipid class'")["feature"].item() for each in tables] == [
        "TG 52:2",
        "TG 40:0",
    ]


def test_a_change_in_saturated_lipids_is_found_and_replays():
    result = pc.analyse(lipidomics(TRIGLYCERIDES[::10]), pc.load_library("classes"), "b/a")
    assert result.findings["set_name"].iloc[0] == "Triacylglycerols with no double bond"
    pd.testing.assert_frame_equal(pc.replay(io.BytesIO(saved_analysis(result))).table, result.table)
