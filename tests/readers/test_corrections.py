"""What the Data page shows, and what a user can correct there."""

import json

import pytest

from pals_core.loading.sorting import sort_files
from pals_core.loading.study import read_study
from pals_core.loading.summary import describe, reading_choices
from pals_core.readers.name_groups import groups_from_names
from tests.readers.support import DESIGN, PEAKS, UNGROUPED, archive, file, rows_of, workbook


def test_a_description_is_plain_json():
    described = json.loads(json.dumps(describe(read_study(file(PEAKS)))))
    expected = {"features": 3, "samples": ["a1", "a2", "b1", "b2"], "groups": {"case": 2, "control": 2}}
    assert described.items() >= (expected | {"missing": 2, "empty": 1, "zeros": 1, "scale": "raw"}).items()


def test_the_choice_of_samples_overrules_the_headings():
    source = file("row_id,Max,s1,purity,note\np1,100,200,0.9,x\np2,300,400,0.8,y\n")
    choices = reading_choices(source)
    assert (choices.candidates, choices.samples) == (("Max", "s1", "purity"), ("s1", "purity"))
    assert read_study(source, samples=["s1", "Max"]).intensities.columns.tolist() == ["Max", "s1"]


def test_samples_in_rows_can_be_chosen_and_left_out():
    source = file("sample,alanine,citrate\ns1,10,200\ns2,11,210\ns3,12,220\n")
    study = read_study(source, samples=["s1", "s2"], exclude=["s1"])
    assert study.intensities.columns.tolist() == study.design.index.tolist() == ["s2"]


def test_choices_are_offered_for_a_file_that_cannot_be_read():
    book = workbook({"Notes": [["See data"]], "Empty": [], "Data": rows_of(PEAKS.replace("3100", "x"))})
    choices = reading_choices(book)
    assert (choices.sheets, choices.sheet, choices.orientation) == (("Notes", "Data"), "Data", "columns")
    assert reading_choices(book, sheet="Notes").preview == (("See data",),)
    assert reading_choices(file("")).sheets == ()


@pytest.mark.parametrize("step", [1, -1])
def test_files_are_sorted_by_content(step):
    files = {
        "1": "S1\tfirst\tp1\tp2\nS2\tsecond\tp3\tp4\n",
        "2": "sample,group,a,b,c,d,e\na1,x,1,2,3,4,5\na2,x,2,3,4,5,6\nb1,y,3,4,5,6,7\nb2,y,4,5,6,7,8\n",
        "3": UNGROUPED,
        "4": "row_id,entity_id\np1,15422\n",
        "5": "cluster index\tcomponentindex\tG1\tG2\tG3\tG4\tG5\n1\t1\t5\t6\t7\t8\t9\n",
        "6": "pathway,compound\nUrea,C00086\n",
    }
    found = sort_files([file(text, name) for name, text in files.items()][::step])
    assert [source.name for source in found[:3]] == ["3", "4", "2"]
    assert {source.name for source in found.others} == {"1", "5", "6"}


def test_metabolights_sample_table_is_preferred_to_its_assay_table():
    assay = "Sample Name,Parameter Value[Scan polarity]\na1,neg\na2,neg\nb1,neg\nb2,neg\n"
    samples = DESIGN.replace("sample,group", "Sample Name,Factor Value[Diet]")
    assert sort_files([file(assay, "a"), file(UNGROUPED, "m"), file(samples, "s")]).design.name == "s"


def test_metabolons_sheets_saved_apart_are_joined():
    texts = [
        "CHEM_ID,LIB_ID,COMP_ID,CHRO_LIB_ENTRY_ID,SUB_PATHWAY,PATHWAY_SORTORDER,CHEMICAL_NAME,KEGG,PUBCHEM\n"
        "35,400,57,1023,TCA,1,citrate,C00158,311\n50,400,58,1024,Urea,2,urea,,1176\n55,209,59,1025,Urea,3,x,,\n",
        "PARENT_SAMPLE_NAME,NEG,BOX_NUMBER,GROUP_NAME\nM-1,7,1,A\nM-2,7,1,A\nM-3,8,2,B\nM-4,8,2,B\n",
        "PARENT_SAMPLE_NAME,35,50,55\nM-1,100,300,90\nM-2,200,,80\nM-3,250,350,70\nM-4,270,390,75\n",
    ]
    study = read_study(*sort_files(map(file, texts))[:3])
    assert study.group_sizes == {"A": 2, "B": 2}
    assert study.features["name"].to_dict() == {"35": "citrate", "50": "urea", "55": "x"}


def test_a_zip_is_sorted_as_the_files_in_it():
    found = sort_files([archive({"a.csv": DESIGN, "b.csv": UNGROUPED})])
    assert (found.intensities.name, found.design.name) == ("b.csv", "a.csv")


@pytest.mark.parametrize("text", ["", "row_id,a1,a2\n", PEAKS.replace("3100", "x")])
def test_a_faulty_table_is_still_the_intensity_table(text):
    assert sort_files([file(DESIGN, "design"), file(text, "peaks")]).intensities.name == "peaks"


def test_a_design_alone_is_no_intensity_table():
    assert sort_files([file("sample,group,age\na1,x,30\na2,y,40\n")]).intensities is None


@pytest.mark.parametrize(
    ("names", "how", "groups"),
    [
        ("WT1 WT2 KO1 KO2", {}, "WT WT KO KO"),
        ("0412_A5M_R1.mzML 0412_A5M_R2.mzML 0413_A15M_R1.mzML 0413_A15M_R2.mzML", {}, "A5M A5M A15M A15M"),
        ("day0_1 day0_2 day7_1 day7_2", {}, "day0 day0 day7 day7"),
        ("a-1_x.raw a-2_y.raw b", {"separator": "_", "position": -1}, "x y b"),
        ("a_x b", {"position": 1}, "x ?"),
    ],
)
def test_groups_from_names(names, how, groups):
    found = groups_from_names(names.split(), **how)
    assert found.fillna("?").to_dict() == dict(zip(names.split(), groups.split(), strict=True))
