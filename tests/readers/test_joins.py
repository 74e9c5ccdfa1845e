"""Designs and annotations meet the intensities by name."""

import pandas as pd
import pytest

from pals_core import InputError
from pals_core.loading.study import read_study
from pals_core.readers.names import join_by_part, join_names
from tests.readers.support import (
    DESIGN,
    PEAKS,
    UNGROUPED,
    VALUES,
    archive,
    cells,
    file,
    noted,
    pairs,
    rows_of,
    workbook,
)

GROUPS = ["control", "control", "case", "case"]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("a1.mzML Peak area", "a1"),
        ("a1", "D:\\runs\\A1.mzXML"),
        ("a1.raw", "a1.mzML"),
        ("Area: a1.raw (F12)", "a1"),
        ("X1.a", "1-a"),
        ("007", "7"),
        ("12", "12.0"),
    ],
)
def test_names_join_through_spelling(ours, theirs):
    assert join_names([ours, "other"], [theirs, "another"]) == {ours: theirs}


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (["1_12"], ["11_2"]),
        (["a.raw", "a.mzML"], ["a"]),
        (["s1"], ["s10"]),
        (["CD4+"], ["CD4-"]),
        (["CD4-"], ["CD4"]),
    ],
)
def test_names_that_could_be_different_samples_do_not_join(ours, theirs):
    assert join_names(ours, theirs) == {}


def test_a_part_of_a_name_joins_only_as_whole_words_and_one_to_one():
    ours = ["x_I_C1_neg", "x_II_C1_neg", "x_QC_1", "x_QC_2", "x_7"]
    assert join_by_part(ours, ["I_C1", "II_C1", "QC", "7"]) == {"x_I_C1_neg": "I_C1", "x_II_C1_neg": "II_C1"}


@pytest.mark.parametrize(
    "design",
    [
        DESIGN,
        "Group;Age;File name\ncase;3;B2.mzML\ncase;4;B1.mzML\ncontrol;5;A2.mzML\ncontrol;6;A1.mzML\n",
        "sep=,\n" + DESIGN,
        "Samples, March\nsample,group,age\na1,control,1\na2,control,2\nb1,case,3\nb2,case,4\n",
        "Sample,Details,\nsample,group,age\na1,control,1\na2,control,2\nb1,case,3\nb2,case,4\n",
        DESIGN.removeprefix("sample,group\n"),
        "sample,a1,a2,b1,b2\ngroup,control,control,case,case\n",
        DESIGN + "a1,control\n",
        DESIGN.replace("a2,control", "a2,control ").replace("group", "Muscle loss"),
    ],
)
def test_designs_as_people_write_them(design):
    assert read_study(file(UNGROUPED), design=file(design)).groups.tolist() == GROUPS


def test_what_does_not_join_is_listed():
    study = read_study(file(UNGROUPED), design=file(DESIGN.replace("b2", "c9"), "design.csv"))
    assert study.groups.isna().tolist() == [False, False, False, True]
    assert noted(study, "design.csv does not list 1 sample: 'b2'")
    assert noted(study, "design.csv lists 1 sample with no intensities: 'c9'")


def test_a_design_with_only_a_header_asks_for_groups():
    study = read_study(file(UNGROUPED), design=file("filename\tATTRIBUTE_group\n"))
    assert study.group_column is None
    assert noted(study, "lists no samples")


def test_a_design_overrules_the_tables_own_groups():
    edited = pd.Series(["x", "y", "x", None], index=["a1", "a2", "b1", "b2"])
    assert read_study(file(PEAKS), design=edited).group_sizes == {"x": 2, "y": 1}


def test_groups_are_guessed_with_a_note_and_can_be_named_or_crossed():
    design = file("sample,batch,colony,time\na1,1,young,0\na2,2,young,7\nb1,1,old,0\nb2,2,old,7\n")
    study = read_study(file(UNGROUPED), design=design)
    assert noted(study, "Groups were taken from 'colony'")
    assert read_study(file(UNGROUPED), design=design, group="Batch").groups.tolist() == ["1", "2", "1", "2"]
    crossed = read_study(file(UNGROUPED), design=design, group="colony/time")
    assert crossed.groups.tolist() == ["young/0", "young/7", "old/0", "old/7"]


def test_batches_and_subjects_are_not_taken_for_groups():
    design = file("sample,batch,subject\na1,1,x\na2,2,x\nb1,1,y\nb2,2,y\n")
    assert read_study(file(UNGROUPED), design=design).group_column is None


def test_letter_case_splits_genotypes_but_not_words():
    assert len(read_study(file(PEAKS.replace("control,case", "Control,case"))).group_sizes) == 2
    assert len(read_study(file(PEAKS.replace("control,control,case,case", "AA,Aa,aa,ND"))).group_sizes) == 4


def test_annotation_rows_stay_as_written_and_strangers_are_listed():
    rows = "row_id,entity_id\np1,cpd:C00031\np9,C00022\np1,cpd:C00031\np2,\np3, 15422.0\n"
    study = read_study(file(PEAKS), file(rows, "ids.csv"))
    assert pairs(study) == [("p1", "cpd:C00031"), ("p1", "cpd:C00031"), ("p3", "15422.0")]
    assert noted(study, "'p9'")
    assert study.annotation_source == "ids.csv"


def test_an_id_map_gives_ids_and_names_but_no_pubchem_numbers():
    rows = (
        'Peak,Name,PubChem,ChEBI ID,KEGG\np1,Glucose,5793,17234,"C00031, C00221"\np2,,1,,NA\n'
        "p3,ATP,5957,15422.0,\n"
    )
    study = read_study(file(PEAKS), file(rows))
    assert pairs(study) == [("p1", "CHEBI:17234"), ("p1", "C00031"), ("p1", "C00221"), ("p3", "CHEBI:15422")]
    assert study.features["name"].fillna("").tolist() == ["Glucose", "", "ATP"]


def test_annotations_without_a_header_lose_no_row():
    assert pairs(read_study(file(PEAKS), file("p1,C00031\np2,C00022\n"))) == [
        ("p1", "C00031"),
        ("p2", "C00022"),
    ]


def test_a_zip_brings_its_design_and_annotations():
    members = {"s/1.csv": DESIGN, "s/2.csv": UNGROUPED, "s/3.csv": "row_id,entity_id\np1,C00031\n"}
    study = read_study(archive(members | {"__MACOSX/s/._1.csv": "\0"}))
    assert (study.groups.tolist(), pairs(study)) == (GROUPS, [("p1", "C00031")])


@pytest.mark.parametrize(
    "second",
    [
        UNGROUPED.replace("00", "10"),
        UNGROUPED.replace("row_id,a1,a2,b1,b2", "feature,w,x,y,z"),
        "row_id,KEGG,a1,a2,b1,b2\np1,C00031,1,2,3,4\np2,C00022,5,6,7,8\np3,C00158,9,8,7,6\n",
    ],
)
def test_a_second_peak_table_with_the_same_ids_is_neither_design_nor_annotations(second):
    study = read_study(archive({"pos.csv": UNGROUPED, "neg.csv": second}))
    assert (cells(study), pairs(study), study.group_column) == (VALUES, [], None)
    assert noted(study, "Not used: 'neg.csv'")


def test_a_workbook_brings_its_sheet_of_samples():
    book = workbook(
        {
            "First": rows_of("sample,group,age\na1,control,1\na2,control,2\nb1,case,3\nb2,case,4"),
            "Second": rows_of(UNGROUPED),
        }
    )
    study = read_study(book)
    assert study.groups.tolist() == GROUPS
    assert noted(study, "from sheet 'Second'")


def test_annotations_are_never_joined_on_a_rank():
    peaks = "row ID,a,b\n" + "".join(f"{at},1000,2000\n" for at in range(1, 13))
    sirius = (
        "structurePerIdRank,formulaRank,name,alignedFeatureId,mappingFeatureId\n"
        "1,1,Glucose,600000000000000000,11\n1,2,Citric acid,600000000000000001,12\n"
    )
    study = read_study(file(peaks), file(sirius, "sirius.csv"))
    assert study.features["name"].dropna().to_dict() == {"11": "Glucose", "12": "Citric acid"}
    assert noted(study, "by its column 'mappingFeatureId'")
    with pytest.raises(InputError, match="matches no feature"):
        read_study(file(peaks), file(sirius.replace("mappingFeatureId", "other")))
