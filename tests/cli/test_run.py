import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import pals_core as pc
from pals_core.cli import main
from pals_core.cli.app import streamlit_command
from tests.cli.commands import TOY_RUN, pals, table_in, write_toy


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(write_toy(tmp_path))
    return tmp_path


def test_the_command_prints_the_librarys_table_and_keeps_notes_apart():
    ended = pals(*TOY_RUN, "--method", "combined", "--seed", "3", "--permutations", "500")
    study, library = pc.read_study("peaks.csv", design="samples.csv"), pc.load_library("sets.gmt")
    expected = pc.analyse(study, library, [("case", "control")], "combined", permutations=500, seed=3).table
    pd.testing.assert_frame_equal(table_in(ended.stdout), expected, check_exact=True, check_dtype=False)
    assert ended.returncode == 0
    assert "1 of 2 sets changed between case and control" in ended.stderr


def test_the_output_names_the_release_and_the_number_of_tests(hat_folder, capsys):
    files = [str(hat_folder / "intensities.csv"), "--annotations", str(hat_folder / "annotations.csv")]
    assert main(["run", *files, "--library", "reactome", "--compare", "Stage_2/Control"]) == 0
    printed = capsys.readouterr()
    assert "release 72, metabolic pathways" in printed.err
    assert f" of {len(table_in(printed.out))} pathways changed" in printed.err


def test_more_sets_change_the_q_values_and_the_stated_number_of_tests(capsys):
    main(TOY_RUN)
    before = capsys.readouterr()
    with Path("sets.gmt").open("a") as sets:
        sets.writelines(f"N{number}\tnull\tp4\tp5\n" for number in range(50))
    main(TOY_RUN)
    after = capsys.readouterr()
    assert "1 of 2 sets changed" in before.err
    assert "1 of 52 sets changed" in after.err
    for printed, n_tests in [(before, 2), (after, 52)]:
        best = table_in(printed.out).iloc[0]
        assert best["q_value"] == pytest.approx(best["p_value"] * n_tests)


def test_two_runs_with_another_between_write_the_same_bytes():
    for name, seed in [("first.csv", "0"), ("other.csv", "1"), ("again.csv", "0")]:
        assert pals(*TOY_RUN, "--seed", seed, "--out", name).returncode == 0
    assert Path("first.csv").read_bytes() == Path("again.csv").read_bytes() != Path("other.csv").read_bytes()


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.csv", b"comparison,"), ("a.tsv", b"comparison\t"), ("a.XLSX", b"PK"), ("a.html", b"<!doctype")],
)
def test_out_writes_by_extension(name, start, capsys):
    assert main([*TOY_RUN, "--out", name]) == 0
    assert Path(name).read_bytes().startswith(start)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("file", "edit", "words"),
    [
        ("peaks.csv", lambda text: "", ["peaks.csv", "empty"]),
        ("peaks.csv", lambda text: text.replace("p2,", "p2,oops", 1), ["peaks.csv", "line 3", "a1", "oops"]),
        ("peaks.csv", lambda text: text.replace("p2,", "p1,"), ["peaks.csv", "p1"]),
        ("peaks.csv", lambda text: text.replace("a2", "a1"), ["peaks.csv", "a1"]),
        ("samples.csv", lambda text: text.replace("case", "treated"), ["case", "treated"]),
        ("samples.csv", lambda text: text.replace("case", "other", 4), ["case", "b5"]),
        ("sets.gmt", lambda text: text.replace("p", "q"), ["peaks.csv", "q1"]),
    ],
    ids=["empty", "text", "feature twice", "sample twice", "unknown group", "group of one", "no match"],
)
def test_bad_input_exits_with_2_and_leaves_the_old_output(file, edit, words, capsys):
    Path(file).write_text(edit(Path(file).read_text()))
    Path("out.csv").write_text("earlier")
    assert main([*TOY_RUN, "--out", "out.csv"]) == 2
    message = capsys.readouterr().err
    assert [word for word in words if word not in message] == []
    assert Path("out.csv").read_text() == "earlier"


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--out", "a.pdf"], ".xlsx"), (["--out", "no/a.csv"], "folder"), (["--save", "."], "folder")],
)
def test_a_place_that_cannot_be_written_is_refused_before_the_work(flags, words, capsys):
    Path("peaks.csv").unlink()
    assert main([*TOY_RUN, *flags]) == 2
    assert words in capsys.readouterr().err


def test_help_imports_nothing_heavy():
    code = "import sys; from pals_core.cli import main\ntry: main(['--help'])\nfinally: print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "longitudinal" in printed
    assert not {"numpy", "pandas", "scipy", "plotly", "streamlit", "requests", "neo4j"} & set(printed.split())


def test_the_core_never_imports_streamlit():
    sources = list(Path(pc.__file__).parent.rglob("*.py"))
    lines = (line.strip() for source in sources for line in source.read_text("utf-8").splitlines())
    assert len(sources) > 50
    assert [
        line for line in lines if line.startswith(("import streamlit", "from streamlit", "from pages"))
    ] == []


def test_the_dashboard_listens_on_loopback_and_sends_no_statistics(monkeypatch):
    started = []
    monkeypatch.setattr("os.execv", lambda program, command: started.append(command))
    monkeypatch.setattr("subprocess.call", started.append)
    main(["app"])
    assert {"--server.address=127.0.0.1", "--browser.gatherUsageStats=false"} <= set(started[0])
    assert "--server.address=0.0.0.0" in streamlit_command("0.0.0.0", None, browser=False)


def test_an_example_is_written_but_never_over_other_content(capsys):
    assert main(["example", "covid", "new/place"]) == main(["example", "covid", "new/place"]) == 0
    study = pc.read_study("new/place/covid_intensities.csv", design="new/place/covid_samples.csv")
    assert study.group_sizes == {"COVID-19": 130, "Healthy": 133}
    Path("covid_samples.csv").write_text("mine")
    assert main(["example", "covid"]) == 2
    assert Path("covid_samples.csv").read_text() == "mine"
