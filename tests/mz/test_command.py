import io
from pathlib import Path

import pandas as pd
import pytest

import pals_core as pc
from pals_core.cli import main
from tests.mz.builders import S1_CHANGED, acid_list, acid_table, acids


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    library = acids()
    rows = [(name, key, library.formulae[key]) for name, each in library.sets.items() for key in each.members]
    pd.DataFrame(rows, columns=["set", "member", "formula"]).to_csv("sets.csv", index=False)
    for mode, sign in {"pos": 1, "neg": -1}.items():
        acid_list(S1_CHANGED, sign).to_csv(f"{mode}.csv", index=False)
        table, design = acid_table(sign, seed=sign + 1)
        table.to_csv(f"{mode}_peaks.csv")
    design.rename_axis("sample").to_csv("design.csv")


def run(capsys, command):
    status = main([*command.split(), "--library", "sets.csv"])
    out, errors = capsys.readouterr()
    return status, pd.read_csv(io.StringIO(out)) if out else None, errors


def test_lists_give_the_librarys_table_and_every_match(capsys):
    status, table, errors = run(
        capsys, "mz --positive pos.csv --negative neg.csv --d 0 --seed 2 --matches m.tsv"
    )
    expected = pc.analyse_mz(pc.load_library("sets.csv"), "pos.csv", "neg.csv", d=0, seed=2)
    assert status == 0
    assert table["p_value"].tolist() == pytest.approx(expected.table["p_value"].tolist())
    assert "Warning: These p-values are optimistic" in errors
    assert len(pd.read_csv("m.tsv", sep="\t")) == len(expected.mapping) >= 40


def test_peak_tables(capsys):
    command = (
        "mz --positive pos_peaks.csv --negative neg_peaks.csv --design design.csv --compare case/control"
    )
    status, table, errors = run(capsys, command + " --test gsea --rank feature --permutations 200")
    assert (status, table.loc[0, "set_id"]) == (0, "S1")
    assert "Warning" not in errors


def test_a_sample_is_left_out_of_both_modes_by_the_name_in_the_design(capsys):
    for mode, sign in {"pos": 1, "neg": -1}.items():
        acid_table(sign, seed=sign + 1, suffix=f"_{mode}")[0].to_csv(f"{mode}.csv")
    command = "mz --positive pos.csv --negative neg.csv --design design.csv --compare case/control"
    status, _, errors = run(capsys, command + " --exclude a2 --permutations 20")
    assert status == 0
    assert all(f"Left out 1 sample, as asked: 'a2_{mode}'" in errors for mode in ("pos", "neg"))


def test_a_list_in_a_legacy_encoding(capsys):
    pd.read_csv("pos.csv").assign(id="šťovík").to_csv("old.csv", index=False, encoding="cp1250")
    status, table, errors = run(capsys, "mz --positive old.csv --encoding cp1250 --matches m.csv")
    assert (status, table.loc[0, "set_id"]) == (0, "S1")
    assert "šťovík" in Path("m.csv").read_text(encoding="utf-8")
    assert "encoding" not in errors


def test_run_marks_putative_results(capsys):
    command = "run neg_peaks.csv --design design.csv --compare case/control"
    status, table, errors = run(capsys, command + " --ion-mode negative --other-mode pos_peaks.csv")
    assert (status, *table.loc[0, ["set_id", "n_features", "annotation"]]) == (0, "S1", 10, "putative")
    assert "Warning: Putative annotations" in errors


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("mz", "ion mode is never assumed"),
        ("mz --positive pos.csv --adduct M+Xy", "'M+Xy' is unknown"),
        ("mz --positive pos.csv --design design.csv", "--design is for peak tables"),
        ("mz --positive pos.csv --sample a1", "--sample is for peak tables"),
        ("mz --positive pos.csv --out ./pos.csv", "would overwrite an input"),
        ("mz --positive pos.csv --out a.csv --matches a.csv", "--matches would overwrite"),
        ("mz --positive pos_peaks.csv", "If this is a peak table"),
        ("mz --positive pos.csv --matches m.pdf", ".csv or .tsv"),
        ("run pos_peaks.csv --design design.csv --compare case/control --ppm 3", "needs --ion-mode"),
    ],
)
def test_bad_input(capsys, command, message):
    status, _, errors = run(capsys, command)
    assert status == 2
    assert message in errors
