"""Each slip gets a message that names the file, the place and the remedy."""

import gzip
from random import Random

import pandas as pd
import pytest

from pals_core import InputError
from pals_core.loading.study import read_study
from pals_core.tabular.source import Source
from tests.readers.support import DESIGN, PEAKS, UNGROUPED, archive, cells, file, noted, rows_of, workbook


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("\n ,,\n", "is empty"),
        ("row_id,a1,a2\n", "header but no rows"),
        ("row_id,a1,a2\ngroup,x,y\n", "no columns of intensities"),
        ("Dear colleague\nhere is the table\n", "no columns of intensities"),
        (PEAKS.replace("3100", "3l00"), "line 4, column 'b1': '3l00' is not a number.*Correct it"),
        (PEAKS.replace("1200.5", "high"), "line 3, column 'a1': 'high'"),
        (PEAKS.replace("1200.5,1300,5200", "x,y,z"), "line 3, column 'a1': 'x'"),
        (PEAKS.replace("16000", '"1,6"'), "line 5, column 'b2': '1,6'"),
        (PEAKS.replace("3100", "Inf"), "'p2' is infinite in sample 'b1'"),
        (PEAKS.replace("p3", "p1"), "feature 'p1' is repeated, in line 3 and line 5. Give each"),
        (PEAKS.replace("b2", "a1"), "sample 'a1' is repeated, in column 2 and column 5. Give each"),
        (PEAKS.replace("p2", ""), "line 4: this feature has no name"),
        (PEAKS.replace("a2", ""), "column 3: this sample has no name"),
        (PEAKS.replace("control,case", ",case"), "row 'group': no group is given for 'a2'. Fill in"),
        (PEAKS.replace(",case\n", "\n"), "row 'group': no group is given for 'b2'"),
        (PEAKS[:-9], "line 5 has 3 cells where the header has 5"),
        (PEAKS.replace("p2", "1,2-diol"), "line 4 has more cells than the header"),
        (PEAKS.replace("p2", '"p2'), "line 4: a quotation mark"),
        (PEAKS.replace("p1", '"p1').replace("p3", '"p3'), "line 3: a quotation mark"),
        ('{"MS_METABOLITE_DATA": {\n"Data": []}}', "is JSON"),
        ("Name,RT [min],Group Area: A,Group Area: B\nx,1,100,200\n", "no 'Area' for each file"),
        ("Name,Area: a (F1)\nx,100\n,Checked\n", "has tables inside"),
        ("database_identifier,metabolite_identification,taxid\nCHEBI:1,x,9606\n", "no column for any sample"),
        ("sample,time,feature,value\ns1,0,p1,10\ns1,,p2,11\n", "line 3 has no 'time'"),
        (PEAKS.split("\n", 2)[2], "line 1 holds numbers, not sample names"),
        ("s1,s2,s3\n10.5,11,12\n20.5,21,22\n", "nothing names the features"),
        (
            "sample,group,alanine,citrate\ns1,a,10,20\ns2,,11,21\n",
            "column 'group': no group is given for 's2'",
        ),
        (
            "sample,feature,value\ns1,p1,10\ns1,p2,11\ns1,p1,12\n",
            "'p1' is repeated for sample 's1', in line 2 and line 4",
        ),
        (
            "sample,group,feature,value\ns1,a,p1,1\ns1,b,p2,2\ns2,b,p1,3\n",
            "line 3: sample 's1' has another 'group'",
        ),
    ],
)
def test_slips_in_the_intensities(text, message):
    with pytest.raises(InputError, match=rf"^peaks\.csv.*{message}"):
        read_study(file(text))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(PEAKS.encode())[:-12], "damaged or cut short"),
        (workbook({"Data": rows_of(PEAKS)}).data[:900], "damaged or cut short"),
        (archive({"xl/workbook.xml": "<"}).data, "cannot be opened as a workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be opened as a workbook"),
        (b"PAR1 and no more", "Parquet"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a table"),
        (archive({}).data, "no files"),
        (archive({"a.png": "x", "b.pdf": "y"}).data, "no intensity table"),
    ],
    ids=range(8),
)
def test_files_that_are_no_table(data, message):
    with pytest.raises(InputError, match=f"^upload.*{message}"):
        read_study(Source("upload", data))


@pytest.mark.parametrize(
    "data",
    [
        workbook({"Data": rows_of(PEAKS)}).data,
        archive({"a": UNGROUPED, "b": DESIGN}).data,
        pd.DataFrame({"row_id": ["p1"], "a": 100.0, "b": 200.0}).to_parquet(),
    ],
    ids=["workbook", "zip", "parquet"],
)
def test_damage_anywhere_raises_nothing_but_an_input_error(data):
    random, refused = Random(0), 0
    for _ in range(60):
        damaged = bytearray(data)
        damaged[random.randrange(4, len(data))] ^= 0x80
        try:
            read_study(Source("x", bytes(damaged)))
        except InputError:
            refused += 1
    assert refused


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv cannot be opened"):
        read_study(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_study(tmp_path)


@pytest.mark.parametrize(
    ("role", "text", "message"),
    [
        ("annotations", "", "is empty"),
        ("annotations", "row_id,entity_id\n", "header but no annotations"),
        ("annotations", "row_id,entity_id\n7,C00031\n", "matches no feature.*'7'.*'p1'.*Use the"),
        ("annotations", "row_id,colour\np1,red\n", "gives no ids"),
        ("design", "sample,group\nx1,a\nx2,b\n", "names none of the samples.*'a1'.*'x1'.*Write the same"),
        ("design", DESIGN + "a1,case\n", "'a1' is repeated with different values, in rows 2 and 6"),
    ],
)
def test_slips_in_the_other_files(role, text, message):
    with pytest.raises(InputError, match=rf"^other\.csv.*{message}"):
        read_study(file(UNGROUPED), **{role: file(text, "other.csv")})


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"group": "grop"}, "no column 'grop'.*Did you mean 'group'"),
        ({"scale": "log2"}, "Did you mean 'log'"),
        ({"orientation": "wide"}, "Choose from 'columns', 'rows' and 'long'"),
        ({"orientation": "long"}, "cannot be read as a long table"),
        ({"sheet": "Data"}, "no sheet 'Data'"),
        ({"samples": ["a9"]}, "no column of numbers called 'a9'"),
        ({"exclude": ["a9"]}, "no sample 'a9'"),
        ({"exclude": ["a1", "a2", "b1", "b2"]}, "Every sample"),
        ({"decimal": ";"}, "decimal mark"),
        ({"encoding": "latin-99"}, "not an encoding"),
    ],
)
def test_wrong_options(option, message):
    with pytest.raises(InputError, match=message):
        read_study(file(PEAKS), **option)


def test_a_blank_group_is_no_slip_once_the_sample_is_left_out_or_given_one():
    source = file(PEAKS.replace("control,case", ",case"))
    assert read_study(source, exclude=["a2"]).group_sizes == {"case": 2, "control": 1}
    assert read_study(source, design=file(DESIGN)).group_sizes == {"case": 2, "control": 2}


def test_lines_that_all_lack_their_last_empty_cells_are_read_with_a_note():
    study = read_study(file("row_id,a,b,c\np1,100,200\np2,300\np3,400,500,600\n"))
    assert cells(study) == [[100, 200, -1], [300, -1, -1], [400, 500, 600]]
    assert noted(study, "2 lines end early")
