import copy
import pickle

import pytest

from pals_core import InputError
from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note, as_note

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
