"""DataFrames as input."""

import io

import numpy as np
import pandas as pd
import pytest

from pals_core import InputError
from pals_core.loading.study import read_study
from tests.readers.support import PEAKS, VALUES, cells, pairs
from tests.support import toy_tables


def test_neither_the_frame_nor_the_study_can_alter_the_other():
    intensities, design = toy_tables()
    before = intensities.copy()
    study = read_study(intensities, design=design)
    study.intensities.iloc[0, 0] = -5
    pd.testing.assert_frame_equal(intensities, before)
    intensities.iloc[1, 1] = -7
    assert study.intensities.iloc[1, 1] == before.iloc[1, 1]


def test_numbers_join_whatever_their_type_and_text_keeps_its_spelling():
    intensities = pd.DataFrame([[100, 200, 300]] * 2, index=[1, 2], columns=[10.0, "007", 12])
    annotations = pd.DataFrame({"row_id": [1.0, "2"], "entity_id": [15422.0, "C00031"]})
    design = pd.DataFrame({"group": [1, 0, 1]}, index=["10", "007", 12.0])
    study = read_study(intensities, annotations, design)
    assert pairs(study) == [("1", "15422"), ("2", "C00031")]
    assert study.groups.to_dict() == {"10": "1", "007": "0", "12": "1"}
    assert (study.intensities.dtypes == np.float64).all()


@pytest.mark.parametrize("how", [{}, {"index_col": 0}, {"index_col": 0, "header": [0, 1]}, {"dtype": "str"}])
def test_a_pals_file_that_pandas_has_read(how):
    study = read_study(pd.read_csv(io.StringIO(PEAKS), **how))
    assert cells(study) == VALUES
    assert study.group_sizes == {"case": 2, "control": 2}


def test_samples_in_rows():
    intensities, design = toy_tables()
    for study in (
        read_study(intensities.T, design=design),
        read_study(intensities.T, design=design.reset_index(names="sample"), orientation="rows"),
        read_study(intensities.T.join(design)),
    ):
        pd.testing.assert_frame_equal(study.intensities, intensities)
        assert study.group_sizes == {"case": 3, "control": 3}


def test_columns_that_describe_features_are_no_samples():
    intensities, _ = toy_tables()
    study = read_study(intensities.assign(mz=181.07))
    pd.testing.assert_frame_equal(study.intensities, intensities)
    assert study.features["mz"].eq(181.07).all()


def test_nullable_columns_are_missing_where_they_are_null():
    frame = pd.DataFrame({"a": pd.array([100, None], "Int64"), "b": pd.array([None, 2.5], "Float64")})
    assert cells(read_study(frame)) == [[100, -1], [-1, 2.5]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda frame: frame.rename(index={"p2": "p1"}), "feature 'p1' is repeated, in row 1 and row 2"),
        (lambda frame: frame.rename(columns={"b1": "a1"}), "sample 'a1' is repeated"),
        (lambda frame: frame.assign(a2=[1, 2, "x", 4, 5, 6]), "row 3, column 'a2': 'x'"),
        (lambda frame: frame.iloc[:0], "no rows"),
        (lambda frame: frame * np.nan, "no intensities"),
        (lambda frame: pd.DataFrame(), "is empty"),
    ],
)
def test_slips(change, message):
    with pytest.raises(InputError, match=message):
        read_study(change(toy_tables()[0]))
