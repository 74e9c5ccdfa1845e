"""A public function says what it expected of a wrong argument."""

import pandas as pd
import pytest

import pals_core as pc
from tests.support import toy_tables, write_gmt


@pytest.fixture(scope="module")
def toy(tmp_path_factory):
    sets = tmp_path_factory.mktemp("toy") / "sets.gmt"
    write_gmt(sets)
    intensities, design = toy_tables(5, 0)
    study = pc.read_study(intensities, design=design)
    return study, pc.analyse(study, pc.load_library(sets), "case/control", permutations=100)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda study, _: pc.prepare(study.intensities), "DataFrame. Read it with read_study"),
        (lambda study, _: pc.prepare(study, steps=len), "a list of functions"),
        (lambda study, _: pc.prepare(study, steps=["pqn"]), "a list of functions"),
        (lambda study, _: pc.prepare(study, qc=["QC"]), "'qc' must be one name"),
        (lambda study, _: pc.prepare(study, blanks="control", subtract_blanks="no"), "True or False"),
        (lambda _, result: pc.export(result.table, "a.csv"), "DataFrame. Give the Result"),
        (lambda _, result: pc.export(result, None), "Give the name of a file"),
        (lambda study, _: pc.save(study, "a.zip"), "Study. Give the Result"),
        (lambda _, result: pc.save(result, 3), "Give the name of a file"),
        (lambda _, result: result.summary(level=5), "from 0 to 1"),
        (lambda _, result: result.summary(["case/control"]), "'comparison' must be one name"),
        (lambda *_: pc.load_library("reactome", 9606), "'species' must be one name"),
        (lambda *_: pc.update_library("reactome", ["mouse"]), "'species' must be one name"),
        (lambda *_: pc.read_study(pd.DataFrame(), sheet=["a"]), "'sheet' must be one name"),
    ],
)
def test_the_message_says_what_was_expected(toy, tmp_path, monkeypatch, call, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(pc.InputError, match=message):
        call(*toy)
    assert not list(tmp_path.iterdir())
