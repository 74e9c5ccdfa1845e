import numpy as np
import pandas as pd
import pytest

from pals_core.loading.study import read_study
from tests.readers.support import file, noted

RANDOM = np.random.default_rng(0)
RAW = np.exp(RANDOM.normal(12, 2, size=(200, 1)) + RANDOM.normal(0, 0.5, size=(200, 12)))
LOGS = np.log(RAW)
CENTRED = LOGS - LOGS.mean(axis=1, keepdims=True)

SCALED = {
    "peak areas": (RAW, "raw"),
    "shares of the total": (RAW / RAW.sum(axis=0), "raw"),
    "percentages": (100 * RAW / RAW.sum(axis=0), "raw"),
    "scaled to each median": (RAW / np.median(RAW, axis=1, keepdims=True), "raw"),
    "less a blank": (RAW - 2e4, "raw"),
    "small counts": (RANDOM.poisson(9, RAW.shape), "raw"),
    "-1 for missing": (np.where(CENTRED < -0.3, -1, RAW), "raw"),
    "log2": (np.log2(RAW), "log"),
    "log10": (np.log10(RAW), "log"),
    "log with zeros": (np.where(CENTRED < -0.5, 0, LOGS), "log"),
    "log of shares": (np.log(RAW / RAW.sum(axis=0)), "log"),
    "log of concentrations": (LOGS - 11, "log"),
    "log ratios": (CENTRED, "log"),
    "z-scores": (CENTRED / CENTRED.std(axis=1, keepdims=True), "z"),
}


@pytest.mark.parametrize("kind", SCALED)
def test_the_scale_is_told_and_stated(kind):
    values, scale = SCALED[kind]
    study = read_study(pd.DataFrame(values))
    assert study.scale == scale
    assert noted(study, "The values were taken to be")


def test_zeros_and_negatives_are_missing_only_in_raw_data():
    frame = pd.DataFrame([[0, -1.5, 2, np.nan]])
    assert read_study(frame, scale="raw").missing.iloc[0].tolist() == [True, True, False, True]
    assert read_study(frame, scale="log").missing.iloc[0].tolist() == [False, False, False, True]


def test_the_logarithm_of_zero_is_missing():
    study = read_study(file("row_id,a,b\np1,-Inf,12.5\np2,14.1,13.2\n"))
    assert study.missing.to_numpy().tolist() == [[True, False], [False, False]]
    assert noted(study, "-Inf")
