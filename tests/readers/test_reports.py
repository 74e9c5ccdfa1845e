"""Tables as labs and core facilities hand them out: in steps, among summaries, over several sheets."""

import json

import pandas as pd
import pytest

from pals_core import InputError
from pals_core.loading.study import read_study
from pals_core.loading.summary import reading_choices
from pals_core.readers.plan import Marks
from tests.readers.support import COMPOUNDS, cells, file, noted, pairs, rows_of, tabs, workbook

SAMPLES = ["c1", "c2", "c3", "t1", "t2", "t3"]
NAMES = COMPOUNDS[:12]
VALUES = [[10 ** (2 + row * 7 % 5) + 13 * row + 7 * at**2 for at in range(6)] for row in range(12)]


def in_columns(header, row="{name},{values}", under=""):
    lines = (
        row.format(
            name=name, values=",".join(map(str, values)), odd=37 + at * 5 % 4, mean=sum(values[:3]) / 3
        )
        for at, (name, values) in enumerate(zip(NAMES, VALUES, strict=True))
    )
    return "\n".join([header.format(samples=",".join(SAMPLES)), *lines, under])


def in_rows(header, row="{name},{values}", under="", before=""):
    lines = (
        row.format(name=name, values=",".join(f"{before}{each[at]}" for each in VALUES), odd=at % 2)
        for at, name in enumerate(SAMPLES)
    )
    return "\n".join([header.format(names=",".join(NAMES), units=",".join(["uM"] * 12)), *lines, under])


@pytest.fixture
def faults(reference_data):
    return reference_data / "faults"


def test_every_listed_table_is_read_as_stated(faults):
    expected = pd.read_csv(faults / "expected.tsv", sep="\t")
    assert len(expected) >= 17
    for row in expected.itertuples():
        values = read_study(faults / row.path).intensities
        assert values.shape == (row.n_features, row.n_samples), row.path
        assert values.iloc[:, 0].sum() == pytest.approx(row.first_sample_sum), row.path


@pytest.mark.parametrize(
    "text",
    [
        in_columns(
            ",batch,A,A,A,B,B,B\n,sampleType,qc,sample,sample,sample,sample,qc\nNo,label,{samples}",
            "{mean},{name},{values}",
        ),
        in_columns(",label,{samples}\nAnnotation,m/z,a,a,a,b,b,b", "{name},{odd},{values}"),
        in_columns("Name,KEGG,WT,,,KO,,\n,,{samples}", "{name},,{values}"),
        in_columns("Name,Q1,DP,{samples}", "{name},{odd},60,{values}"),
        in_columns("Name,{samples},Control", "{name},{values},{mean}"),
        in_columns(",Raw,,,,,,Normalized,,,,,\nName,{samples},{samples}", "{name},{values},1,2,3,4,5,6"),
        in_columns("Name,{samples},logFC,AveExpr,t,P.Value,B", "{name},{values},1,2,3,0.5,4"),
        in_columns("Name,{samples}", under="\n" + in_columns("Scaled\nName,{samples}", "{name},1,2,3,4,5,6")),
        in_rows("ID,Sex,HbA1c,BMI,{names}", "{name},{odd},5.5,24.5,{values}"),
        in_rows("Sample,Plate position,{names}\n,Unit,{units}", "{name},1{odd},{values}"),
        in_rows("Sample,{names}", under="Mean c" + ",5" * 12 + "\nSD c" + ",1" * 12),
        in_rows("," + " Results,,".join(NAMES) + " Results,\nName" + ",RT,Area" * 12, before="1.5,"),
    ],
    ids=range(12),
)
def test_only_the_block_of_values_is_read(text):
    study = read_study(file(text))
    assert (study.intensities.columns.tolist(), cells(study)) == (SAMPLES, VALUES)
    assert list(study.features.get("name", study.features.index)) == NAMES


@pytest.mark.parametrize(
    ("header", "second"),
    [
        (",WT,,,KO,,\nName,1,2,3,1,2,3", "WT_2"),
        ("Name,WT,WT,WT,KO,KO,KO", "WT (2)"),
        ("Name,WT,,,KO,,", "WT (2)"),
    ],
)
def test_samples_that_go_by_their_groups(header, second):
    study = read_study(file(in_columns(header)))
    assert (study.intensities.columns[1], study.groups.tolist()) == (second, ["WT"] * 3 + ["KO"] * 3)


def test_a_name_on_two_rows_is_two_features_of_that_name():
    study = read_study(file(",s1,s2\ncitrate,100,200\ncitrate,300,400\nurea,500,600"))
    assert study.features["name"].to_dict() == {
        "citrate": "citrate",
        "citrate (2)": "citrate",
        "urea": "urea",
    }


def test_a_long_table_that_is_not_recognised_is_not_read_as_repeated_names():
    rows = "".join(f"{name},tube {at},{at}00,1{at}\n" for name in NAMES for at in range(1, 5))
    with pytest.raises(InputError, match="'alanine' is repeated"):
        read_study(file("Compound,Vial,Quant,Qual\n" + rows))


@pytest.mark.parametrize(
    "header",
    [
        ",logFC,AveExpr,t,P.Value,adj.P.Val,B",
        "gene,baseMean,log2FoldChange,lfcSE,stat,pvalue,padj",
        ",t.stat,p.value,-log10(p),FDR,Control,Treated",
        "name,logFC_a,P_a,t_a,logFC_b,P_b,t_b",
    ],
)
def test_results_of_tests_are_no_samples(header):
    with pytest.raises(InputError) as refusal:
        read_study(file(in_columns(header)))
    assert refusal.value.code == "statistics_table"


def test_clinical_rows_go_to_the_sample_table(faults):
    design = read_study(faults / "clinical_rows_as_features.csv").design
    assert design.loc["trt_3"].to_dict() == {"patient_codeID": "2", "SEX": "1", "AGE": "67", "SCORE": "3.3"}


@pytest.mark.parametrize(
    ("name", "measure", "first"),
    [("msdial_two_blocks.csv", "pmol/mg", 13.195), ("mzmine4_norm.csv", "area_norm", 100.5)],
)
def test_another_measure_is_offered_and_read(faults, name, measure, first):
    assert noted(read_study(faults / name), f"'{measure}'")
    assert read_study(faults / name, measure=measure).intensities.iloc[0, 0] == first
    with pytest.raises(InputError, match="no measure 'volume'"):
        read_study(faults / name, measure="volume")


@pytest.mark.parametrize(
    "name",
    [
        *(
            f"mzmine4_{kind}.csv"
            for kind in ("lipid", "manual", "two_formula_columns", "norm", "metaboanalyst")
        ),
        *(f"msdial5_{kind}.txt" for kind in ("low", "noms2")),
    ],
)
def test_every_feature_is_named(faults, name):
    features = read_study(faults / name).features
    assert features["name"].tolist()[:3] == ["Glucose", "Citric acid", "L-Glutamine"]
    assert features.iloc[0][["mz", "rt"]].tolist() == [181.0707, 60]
    assert features.notna().all(axis=None)


def test_what_stands_in_an_id_or_before_a_name_is_kept(faults):
    assert set(read_study(faults / "msdial5_low.txt").features["confidence"]) == {"low score"}
    assert read_study(faults / "mz_in_feature_id.csv").features.iloc[0].to_dict() == {
        "mz": 76.0393,
        "rt": 60.5,
    }


def test_names_on_another_sheet(faults):
    names = read_study(faults / "names_on_second_sheet.xlsx").features["name"]
    assert names.tolist() == ["citrate", "succinate", "fumarate", "malate", "glycine", "serine"]


def test_modes_are_joined_by_sample_but_a_table_is_not_joined_to_its_own_copy():
    positive, negative = rows_of("name,a_pos,b_pos\nurea,100,200"), rows_of("name,b_neg,a_neg\nurea,400,300")
    book = workbook({"POS": positive, "NEG": negative, "POS scaled": positive})
    study = read_study(book)
    assert cells(study) == [[100, 200], [300, 400]]
    assert study.features["name"].to_dict() == {"urea (POS)": "urea", "urea (NEG)": "urea"}
    assert cells(read_study(book, sheet="NEG")) == [[400, 300]]
    assert cells(read_study(workbook({"First": positive, "Second": positive}))) == [[100, 200]]


def test_mztab_factors_and_ids(faults):
    design = read_study(faults / "mztab21_two_factors.mztab").design
    assert design.to_dict("list") == {"sex": ["Female"] * 3 + ["Male"] * 3, "day": ["0", "1", "2"] * 2}
    known = [("1", "HMDB0000094"), ("2", "C00042")]
    assert pairs(read_study(faults / "mztab_commas.mztab")) == known
    ambiguous = read_study(faults / "mztab_ambiguous.mztab")
    assert pairs(ambiguous) == [*known, ("9", "C00149")]
    assert ambiguous.features.loc["4", "formula"] == "C4H6O5"


def test_mztab_times_in_minutes():
    text = (
        "MTD¦mzTab-version¦2.0.0-M\n"
        "MTD¦colunit-small_molecule_feature¦retention_time_in_seconds=[UO, UO:0000031, minute, ]\n"
        "SFH¦SMF_ID¦retention_time_in_seconds¦abundance_assay[1]\nSMF¦1¦2.5¦100"
    )
    assert read_study(tabs(text)).features["rt"].tolist() == [150]


def test_mwtab_json():
    study = {
        "METABOLOMICS WORKBENCH": {"STUDY_ID": "ST000000"},
        "SUBJECT_SAMPLE_FACTORS": [
            {"Sample ID": name, "Factors": {"Diet": name[0]}} for name in ("b1", "a1")
        ],
        "MS_METABOLITE_DATA": {
            "Data": [{"Metabolite": "urea", "a1": "100", "b1": "200"}, {"Metabolite": "x", "b1": "400"}],
            "Metabolites": [{"Metabolite": "urea", "kegg_id": "C00086"}],
        },
    }
    text = json.dumps(study, indent=1)
    read = read_study(file(text))
    assert (cells(read), pairs(read)) == ([[100, 200], [-1, 400]], [("urea", "C00086")])
    assert read.design["Diet"].tolist() == ["a", "b"]
    with pytest.raises(InputError, match="not whole mwTab JSON"):
        read_study(file(text[:-20]))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            "Checked,Name,Area: s1 (F1),Area: s2 (F2)\n"
            "FALSE,urea,100,200\n,Checked,FWHM,Area\n,FALSE,0.1,77\n"
            "TRUE,urea,300,400",
            "urea",
        ),
        (
            "Molecule,Replicate,Product Mz,Retention Time,Area,Background\n"
            "urea,s1,44,1.1,100,1\nurea,s2,44,1.2,200,2\nurea,s1,29,1.1,300,3\nurea,s2,29,1.2,400,4",
            "urea",
        ),
        (
            "LipidIon,GroupArea[c],Area[s1],Area[s2],Rt[s1],Rt[s2]\nPC(34:1)+H,9,100,200,1,1\nPC(34:1)+HCOO,9,300,400,2,2",
            "PC(34:1)",
        ),
    ],
    ids=["Compound Discoverer", "Skyline", "LipidSearch"],
)
def test_two_peaks_of_a_compound_in_an_export(text, name):
    study = read_study(file(text))
    assert (study.intensities.columns.tolist(), cells(study)) == (["s1", "s2"], [[100, 200], [300, 400]])
    assert study.features["name"].tolist() == [name, name]


def test_a_pool_on_several_rows_of_an_isa_sheet_keeps_what_they_agree_on():
    sheet = tabs(
        "Source Name¦Sample Name¦Factor Value[Diet]\nm1¦s1¦fat\nm2¦s1¦fat\nm3¦s2¦lean", "s_study.txt"
    )
    design = read_study(file("row_id,s1,s2\np1,100,200"), design=sheet).design
    assert design.fillna("").to_dict("list") == {
        "Source Name": ["", "m3"],
        "Factor Value[Diet]": ["fat", "lean"],
    }


ODD = workbook(
    {
        "a": [
            [],
            *(
                ["", *row]
                for row in rows_of(
                    "x,y,A,,B,\nx,y,1,2,3,4\n7,urea,10,20,30,40\n8,heme,50,60,70,80\n9,z,1,1,1,1"
                )
            ),
        ]
    }
)
MARKS = {"values": "D4:G5", "sample_names": "3", "feature_names": "C", "sample_facts": "2"}


def test_a_marked_sheet_is_read_by_its_own_letters_and_numbers():
    study = read_study(ODD, **MARKS)
    assert study.intensities.to_dict("list") == {"1": [10, 50], "2": [20, 60], "3": [30, 70], "4": [40, 80]}
    assert (study.features.index.tolist(), study.groups.tolist()) == (["urea", "heme"], list("AABB"))
    choices = reading_choices(ODD, marks=Marks(**MARKS))
    assert choices.lines == (2, 3, 4, 5, 6)
    assert [row[3] for row in choices.roles] == ["sample_facts", "sample_names", "values", "values", ""]
    assert choices.roles[2][:3] == ("", "", "feature_names")


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"values": None}, "but not the values"),
        ({"values": "4D"}, "cannot be at '4D'"),
        ({"values": "Z40"}, "ends at G6"),
        ({"sample_names": "B"}, "which way round"),
        ({"sample_names": "4"}, "among the values"),
        ({"sample_facts": "90"}, "where there is nothing"),
        ({"feature_names": "B:C"}, "one row or column"),
    ],
)
def test_slips_in_the_marks(slip, message):
    with pytest.raises(InputError, match=message):
        read_study(ODD, **MARKS | slip)
