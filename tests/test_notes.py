import ast
import copy
import pickle
from pathlib import Path

import pytest

import pals_core as pc
from pals_core import InputError
from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note, as_note
from tests.studies import CASE
from tests.support import toy_tables, write_gmt

COPIERS = [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copied_note_keeps_its_code_level_and_fields(copier):
    note = copier(Note("imputed", "3 values were filled.", "warning", count=3))
    assert (note, note.code, note.level) == ("3 values were filled.", "imputed", "warning")
    assert note.fields == {"count": 3}


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copied_error_keeps_its_code_option_and_fields(copier):
    error = copier(bad_table("Which sheet?", option="sheet", sheets=["a"]))
    assert (str(error), error.code, error.option) == ("Which sheet?", "bad_table", "sheet")
    assert error.fields == {"sheets": ["a"]}


def test_a_prefix_keeps_the_code():
    note = Note("imputed", "Filled.", count=3).prefixed("A vs B: ", comparison="A vs B")
    assert (note, note.code) == ("A vs B: Filled.", "imputed")
    assert note.fields == {"count": 3, "comparison": "A vs B"}


def test_plain_text_makes_a_note_or_an_error():
    note, error = as_note("Mine.", "warning"), InputError("Mine.")
    assert (note, note.code, note.level, note.fields) == ("Mine.", "other", "warning", {})
    assert (str(error), error.code, error.option, error.fields) == ("Mine.", "other", None, {})


def lacks_a_code(call):
    """An InputError without ``code``, or a bare sentence that is added to a list of notes."""
    function = ast.unparse(call.func)
    if function == "InputError":
        return "code" not in [keyword.arg for keyword in call.keywords]
    adds_note = function.endswith(("notes.append", "warnings.append"))
    return adds_note and isinstance(call.args[0], ast.Constant | ast.JoinedStr)


def test_no_error_or_note_in_the_source_lacks_a_code():
    uncoded = [
        f"{path.name}:{node.lineno}"
        for path in Path(pc.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and lacks_a_code(node)
    ]
    assert uncoded == []


def test_a_result_has_coded_notes_that_survive_saving(tmp_path):
    intensities, design = toy_tables()
    intensities.iloc[0, 0] = 0
    study = pc.prepare(pc.read_study(intensities, design=design), normalise="median")
    result = pc.analyse(study, pc.load_library(write_gmt(tmp_path / "sets.gmt")), CASE, method="ora")
    by_code = {note.code: note for note in result.notes}
    assert {"scale", "normalised", "matched"} < by_code.keys()
    assert "other" not in by_code
    assert by_code["imputed"].fields == {"count": 1, "comparison": "case/control"}
    assert [note for note in result.notes if note.level == "warning"] == [*result.warnings] != []

    pc.save(result, tmp_path / "saved.zip")
    assert list(map(vars, pc.replay(tmp_path / "saved.zip").notes)) == list(map(vars, result.notes))
