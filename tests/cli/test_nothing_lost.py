"""No input or read-only file is written over, and no failure of the machine passes in silence."""

import errno
import io
import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import pals_core as pc
from pals_core.cli import main, run_pals
from tests.cli.commands import TOY_RUN, write_toy


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(write_toy(tmp_path))
    return tmp_path


@pytest.fixture
def result(folder):
    with Path("samples.csv").open() as design:
        study = pc.read_study("peaks.csv", design=design)
    return pc.analyse(study, pc.load_library("sets.gmt"), "case/control", permutations=100)


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr(pc, "read_study", lambda *_, **__: pytest.fail("the work started"), raising=False)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.usefixtures("no_work")
@pytest.mark.parametrize("out", ["peaks.csv", "samples.csv"])
def test_run_pals_keeps_its_inputs(folder, capsys, out):
    before = contents(folder)
    options = ["--db", "PiMP_KEGG", "--comparisons", "case/control"]
    assert run_pals.main(["PLAGE", "peaks.csv", "samples.csv", out, *options]) == 2
    assert "would overwrite an input" in capsys.readouterr().err
    assert contents(folder) == before


@pytest.mark.usefixtures("no_work")
def test_an_input_is_known_under_another_name(folder, capsys):
    (folder / "other.csv").hardlink_to(folder / "peaks.csv")  # as PEAKS.csv is where case is ignored
    assert main([*TOY_RUN, "--out", "other.csv"]) == 2
    assert "would overwrite an input" in capsys.readouterr().err


def test_a_library_is_not_exported_over_its_own_file(folder):
    before = contents(folder)
    assert main(["libraries", "export", "sets.gmt", "--out", "sets.gmt"]) == 2
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("write", "name"), [("export", "peaks.csv"), ("export", "samples.csv"), ("save", "sets.gmt")]
)
def test_python_keeps_its_inputs(folder, result, write, name):
    before = contents(folder)
    with pytest.raises(pc.InputError, match="would overwrite an input"):
        getattr(pc, write)(result, name)
    assert contents(folder) == before


@pytest.mark.parametrize("table", ["clustersummary_with_network.tsv", "featuretable_reformated.csv"])
def test_a_job_folder_keeps_its_tables_and_takes_results(tmp_path, reference_data, result, table):
    job = shutil.copytree(
        reference_data / "formats/gnps2-job1", tmp_path / "job", copy_function=shutil.copyfile
    )
    job.chmod(0o755)
    pc.export(result, job / "results.csv")
    pc.read_study(job), pc.load_library(job)
    pc.export(result, job / "results.csv")
    with pytest.raises(pc.InputError, match="would overwrite an input"):
        pc.export(result, next(job.rglob(table)))


def test_a_replay_can_be_saved_where_it_came_from(result):
    Path("a.zip").write_bytes(b"PK\x03\x04 cut short")
    pc.save(result, "a.zip")
    pc.save(pc.replay("a.zip"), "a.zip")
    assert pc.replay("a.zip").table.equals(result.table)


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ('out = "peaks.csv"', 'intensities = "./peaks.csv"', "peaks.csv, which analysis 2 reads"),
        ('out = "new/a.csv"', 'intensities = "new/a.csv"', "new/a.csv, which analysis 2 reads"),
        ('out = "a.csv"', 'design = "a.csv.log"', "a.csv.log, which analysis 2 reads"),
        ('out = "a.csv"', 'save = "batch.toml"', "which is the batch file"),
        ('out = "a.csv"', 'save = "batch.done.json"', "more than once"),
    ],
)
def test_a_batch_is_refused_before_it_starts(folder, capsys, first, second, message):
    (folder / "batch.toml").write_text(f'[[analysis]]\n{first}\n[[analysis]]\n{second}\nout = "b.csv"')
    before = contents(folder)
    assert main(["batch", "batch.toml"]) == 2
    assert message in capsys.readouterr().err
    assert contents(folder) == before


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode(folder, result, mode):
    path = folder / "out.csv"
    path.touch()
    path.chmod(mode)
    pc.export(result, path)
    assert path.stat().st_size > 0
    assert stat.S_IMODE(path.stat().st_mode) == mode


@pytest.mark.usefixtures("no_work")
@pytest.mark.parametrize(
    "command",
    [
        [*TOY_RUN, "--out"],
        [*TOY_RUN, "--save"],
        ["mz", "--positive", "peaks.csv", "--library", "sets.gmt", "--matches"],
    ],
)
def test_a_read_only_file_is_refused_before_the_work(folder, capsys, command):
    (folder / "kept.csv").touch(0o444)
    assert main([*command, "kept.csv"]) == 2
    assert "kept.csv: it is read-only" in capsys.readouterr().err


def test_a_tilde_is_the_home_folder_in_an_output_too(folder, result, monkeypatch):
    monkeypatch.setenv("HOME", str(folder))
    pc.export(result, "~/out.csv")
    assert (folder / "out.csv").is_file()


@pytest.mark.parametrize("command", [[*TOY_RUN, "--out", "shut/a.csv"], ["example", "covid", "shut"]])
@pytest.mark.usefixtures("folder")
def test_a_folder_that_cannot_be_entered(monkeypatch, capsys, command):
    real = os.stat

    def refusing(path, **options):  # no mode keeps root out
        if "shut/" in str(path):
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return real(path, **options)

    monkeypatch.setattr(os, "stat", refusing)
    assert main(command) == 2
    assert "Permission denied" in capsys.readouterr().err


def test_a_closed_folder_of_inputs_does_not_pass_for_empty(folder, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(pc.InputError, match="cannot be entered"):
        pc.load_library(folder)


@pytest.mark.usefixtures("folder")
def test_running_out_of_memory(monkeypatch, capsys):
    monkeypatch.setattr("pals_core.project.inputs.read_study", lambda *_, **__: bytearray(2**62))
    assert main(TOY_RUN) == 2
    assert "Out of memory" in capsys.readouterr().err


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("command", [["libraries", "export", "smpdb"], ["--help"]])
def test_standard_output_that_is_cut_short_fails(tmp_path, command, unbuffered):
    resource = pytest.importorskip("resource")
    with (tmp_path / "out").open("wb") as out:
        ended = subprocess.run(
            [sys.executable, "-B", "-m", "pals_core", *command],
            stdout=out,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
            check=False,
        )
    assert ended.returncode == 2
    assert ended.stderr.startswith("pals: Standard output is incomplete")
    assert ended.stderr.count("\n") == 1


def test_a_console_that_lacks_a_character_gets_an_escape(folder, monkeypatch):
    (folder / "greek.csv").write_text("name,α1,α2,β1,β2\nalanine,10,20,30,40\nserine,5,6,7,8\n", "utf-8")
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["inspect", "greek.csv"]) == 0
    assert rb"\u03b11" in console.buffer.getvalue()
