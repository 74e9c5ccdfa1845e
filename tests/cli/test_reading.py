"""Corrections, preparation and bad input at the command line."""

import io
import json

import pandas as pd
import pytest

import pals_core as pc
from pals_core.cli import main
from tests.readers.support import PEAKS, UNGROUPED, rows_of, workbook


@pytest.fixture
def pals(tmp_path, monkeypatch, capsys):
    """Runs a command on ``peaks.csv`` with this content, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(command, content, flags=""):
        (tmp_path / "peaks.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        status = main([command, "peaks.csv", *flags.split()])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("content", "flags", "expected"),
    [
        (PEAKS, "", {"features": 3, "groups": {"case": 2, "control": 2}, "missing": 2, "scale": "raw"}),
        (workbook({"A": rows_of(PEAKS), "B": rows_of(UNGROUPED)}).data, "--sheet B", {"groups": {}}),
        (UNGROUPED, "--orientation rows", {"samples": ["p1", "p2", "p3"]}),
        ("who,what,value\ns1,p1,100\ns2,p2,200\n", "--orientation long", {"layout": "Long table"}),
        (PEAKS, "--scale log", {"scale": "log", "missing": 1}),
        ("id\ta\tb\np1\t1,234\t2,500\n", "--decimal ,", {"features": 1}),
        (
            UNGROUPED.replace("a1", "č1").encode("cp1250"),
            "--encoding cp1250 --sample č1",
            {"samples": ["č1"]},
        ),
        ("id,Max,s1,s2\np1,100,200,300\n", "--sample Max --sample s1", {"samples": ["Max", "s1"]}),
        (PEAKS, "--exclude a1 --exclude b2", {"samples": ["a2", "b1"]}),
        (UNGROUPED, "--groups-from-names auto", {"groups": {"a": 2, "b": 2}}),
        ("id,a_x,b_x,c_y\np1,100,200,300\n", "--groups-from-names 2", {"groups": {"x": 2, "y": 1}}),
        (PEAKS, "--max-missing 0", {"features": 1}),
        (PEAKS, "--blanks control --blank-ratio 2", {"features": 2}),
        (PEAKS, "--blanks control --subtract-blanks", {"samples": ["b1", "b2"]}),
        (PEAKS, "--qc control --max-cv 0.05", {"features": 1}),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("--") else "",
)
def test_every_correction_has_a_flag(pals, content, flags, expected):
    status, out, _ = pals("inspect", content, f"--json {flags}")
    assert status == 0
    assert json.loads(out).items() >= expected.items()


def test_notes_name_their_flags_and_go_once_they_are_answered(pals):
    out = pals("inspect", UNGROUPED, "--normalise median")[1]
    assert "set the scale. (--scale)" in out
    assert "sample names. (--groups-from-names)" in out
    assert "Prepared: Normalised by median" in out
    assert "No groups" not in pals("inspect", UNGROUPED, "--groups-from-names auto")[1]


@pytest.mark.parametrize(
    ("content", "flags", "said"),
    [
        ("", "", ["peaks.csv is empty", "Give a table"]),
        (PEAKS.replace("3100", "x"), "", ["peaks.csv, line 4, column 'b1'", "Correct it"]),
        (PEAKS.replace("p3", "p1"), "", ["peaks.csv", "line 3 and line 5", "Give each"]),
        (PEAKS.replace("b2", "a1"), "", ["peaks.csv", "column 2 and column 5", "Give each"]),
        (PEAKS.replace("control,case", ",case"), "", ["peaks.csv, row 'group'", "'a2'", "(--exclude)"]),
        (PEAKS, "--exclude b1", ["peaks.csv", "'case'", "one sample"]),
        (PEAKS.replace("case", "cases"), "", ["peaks.csv", "Did you mean 'cases'"]),
        (PEAKS, "--annotations strangers.csv", ["strangers.csv matches no feature", "'row_id'", "Use the"]),
        (PEAKS, "--annotations unknown.csv", ["unknown.csv", "C99999"]),
        ("id\ta\tb\np1\t1,234\t2,500\n", "", ["'1,234' could be", "','. (--decimal)"]),
        (PEAKS, "--library own", ["peaks.csv lists no sets of its own"]),
    ],
    ids=range(11),
)
def test_bad_input_exits_with_2_and_names_the_place_and_remedy(pals, tmp_path, content, flags, said):
    (tmp_path / "strangers.csv").write_text("row_id,entity_id\nq1,C00031\n")
    (tmp_path / "unknown.csv").write_text("row_id,entity_id\np1,C99999\n")
    status, out, err = pals("run", content, f"--library kegg --compare case/control {flags}")
    assert (status, out) == (2, "")
    assert [words for words in said if words not in err] == [], err


def test_a_tables_own_sets_are_a_library(pals, reference_data):
    path = reference_data / "formats/metabolon/sampledata.xlsx"
    status, out, _ = pals("run", path.read_bytes(), "--library own --compare treatment1/Vehicle")
    study = pc.read_study(path)
    expected = pc.analyse(study, pc.load_library(study), [("treatment1", "Vehicle")]).table
    table = pd.read_csv(io.StringIO(out))
    assert status == 0
    assert "Lysolipid" in table["set_id"].tolist()
    assert table["p_value"].tolist() == pytest.approx(expected["p_value"].tolist())
