import io
import json
import pickle
import shutil
import zipfile
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from pals_core.analysis import cache
from pals_core.cli import main
from pals_core.exports import delimited
from pals_core.model.result import study_of
from pals_core.project.examples import EXAMPLES
from pals_core.project.saved import saved_analysis
from pals_core.project.saved.format import MANIFEST, encode_library, encode_study
from tests.cli.commands import TOY_RUN, write_toy
from tests.studies import CASE, library_of, toy_study


def replayed(result):
    return pc.replay(io.BytesIO(saved_analysis(result)))


def edited(**changes):
    """The toy analysis with some entries of its manifest, or some of its files, replaced."""
    content = io.BytesIO()
    saved = zipfile.ZipFile(io.BytesIO(saved_analysis(pc.analyse(toy_study(), library_of(), CASE))))
    files = {name: saved.read(name) for name in saved.namelist()} | changes.pop("files", {})
    files[MANIFEST] = json.dumps(json.loads(files[MANIFEST]) | changes)
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content


def assert_same(again, result):
    for name in ("table", "members", "untested", "scores", "mapping"):
        pd.testing.assert_frame_equal(getattr(again, name), getattr(result, name), check_exact=True)
    assert (again.notes, again.record) == (result.notes, result.record)


@pytest.mark.parametrize(("library", "preset"), [("kegg", "published"), ("reactome", "calibrated")])
def test_a_real_study_comes_back_exactly(hat, library, preset):
    study = pc.prepare(hat, normalise="pqn")
    result = pc.analyse(study, pc.load_library(library), ["Stage_2/Control"], "combined", preset, 200, seed=4)
    assert_same(replayed(result), result)


def test_matches_by_name_and_corrections_come_back():
    settings = {"method": "ora", "permutations": 50, "corrections": {"spermidine": "putrescine"}}
    result = pc.analyse(EXAMPLES["covid"].load(), pc.load_library("kegg"), ["COVID-19/Healthy"], **settings)
    again = replayed(result)
    assert_same(again, result)
    for field in fields(pc.Study):
        ours, theirs = getattr(study_of(again), field.name), getattr(study_of(result), field.name)
        assert ours.equals(theirs) if isinstance(ours, pd.DataFrame) else ours == theirs


def test_a_network_and_its_details_come_back():
    _, _, nodes, edges, _ = EXAMPLES["gnps"].files()
    library = pc.load_library(nodes, network=edges)
    result = pc.analyse(EXAMPLES["gnps"].load(), library, ["Drought/Watered"])
    again = replayed(result)
    assert_same(again, result)
    assert len(library.edges) > 100
    assert (again.library.edges, again.library.member_details) == (library.edges, library.member_details)


def test_replay_needs_no_other_file_and_ignores_a_changed_library(tmp_path, monkeypatch):
    monkeypatch.chdir(write_toy(tmp_path))
    assert main([*TOY_RUN, "--seed", "7", "--out", "then.csv", "--save", "analysis.zip"]) == 0
    Path("sets.gmt").write_text("S1\tS1\tp1\tp6\n")
    Path("peaks.csv").unlink()
    assert main(["replay", "analysis.zip", "--out", "now.csv", "--save", "again.zip"]) == 0
    assert Path("now.csv").read_bytes() == Path("then.csv").read_bytes()
    assert Path("again.zip").read_bytes() == Path("analysis.zip").read_bytes()


def test_it_opens_when_unpacked_and_when_zipped_again(tmp_path):
    result = pc.analyse(toy_study(), library_of(), CASE)
    zipfile.ZipFile(io.BytesIO(saved_analysis(result))).extractall(tmp_path / "analysis")
    assert_same(pc.replay(tmp_path / "analysis"), result)
    assert_same(pc.replay(shutil.make_archive(tmp_path / "again", "zip", tmp_path, "analysis")), result)


def test_a_table_that_no_longer_comes_out_the_same_is_warned_of():
    table = pc.analyse(toy_study(), library_of(), CASE).table
    table.loc[0, "p_value"] *= 2
    result = pc.replay(edited(program_version="0.0.1", files={"results.csv": delimited(table)}))
    assert result.warnings[0].startswith("The figures of 1 row differ from those that version 0.0.1 saved")


def test_a_fault_of_the_program_is_not_blamed_on_the_file(monkeypatch):
    saved = edited()
    cache.forget()
    monkeypatch.setattr("pals_core.methods.mplage.standardised_effect", lambda *_: [][0])
    with pytest.raises(IndexError):
        pc.replay(saved)


def test_the_file_holds_every_field_of_a_study_and_a_library():
    """A field that is added must be given its place in the format."""
    stored = {*encode_study(toy_study()), "intensities"}, {*encode_library(library_of())} - {"bundled"}
    assert stored == tuple({field.name for field in fields(each)} for each in (pc.Study, pc.Library))


def test_a_newer_format_asks_for_an_upgrade():
    with pytest.raises(pc.InputError, match=r"format 99.*version 9\.1: upgrade"):
        pc.replay(edited(format_version=99, program_version="9.1", inputs=None))


def test_a_setting_cannot_name_a_file(tmp_path):
    (tmp_path / "list.csv").write_text("mz,rt,p\n181.07,1,0.01\n")
    with pytest.raises(pc.InputError, match="a setting 'positive'"):
        pc.replay(edited(function="analyse_mz", settings={"positive": str(tmp_path / "list.csv")}))


def _objects():
    content = io.BytesIO()
    np.save(content, np.full((6, 6), None), allow_pickle=True)
    return content.getvalue()


@pytest.mark.parametrize(
    "changes",
    [
        {"function": "update_library"},
        {"settings": []},
        {"inputs": {}},
        {"files": {"library.json": b"{"}},
        {"files": {"study.json": b"{}"}},
        {"files": {"study.npy": pickle.dumps([1])}},
        {"files": {"study.npy": _objects()}},
    ],
)
def test_a_damaged_file_says_so_and_nothing_is_unpickled(changes):
    with pytest.raises(pc.InputError, match="damaged or was edited"):
        pc.replay(edited(**changes))


@pytest.mark.parametrize("content", [b"", b"a,b\n1,2\n", edited().getvalue()[:-100]])
def test_another_file_or_half_of_one_is_refused(content):
    with pytest.raises(pc.InputError, match=r"no saved analysis|cut short"):
        pc.replay(io.BytesIO(content))
