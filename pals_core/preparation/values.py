"""The values that a comparison is run on: logged, complete, and in an order of their own.

Features and samples are sorted by name, so that the order of the input cannot change any number.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Floats, Ints
from pals_core._utils.chunks import for_each, row_chunks
from pals_core._utils.errors import bad_option
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.model.study import Study
from pals_core.preparation.imputation import IMPUTATIONS, fill_by_group
from pals_core.preparation.missingness import Observed
from pals_core.preparation.scale import log_in_place

MIN_REPLACE = 5000.0


class Values(NamedTuple):
    """Features × samples. A feature that was never seen is all zeros."""

    matrix: Floats
    samples: pd.Index
    n_imputed: Ints  # for each feature, among the compared samples
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def copy_values(study: Study, features: pd.Index, samples: pd.Index) -> Floats:
    """A copy of the intensities of these features and samples, in this order."""
    table = study.intensities
    rows, columns = table.index.get_indexer(features), table.columns.get_indexer(samples)
    if (rows < 0).any() or (columns < 0).any():
        raise KeyError("The study lacks a feature or a sample that was asked for")
    given, ordered = table.to_numpy(dtype=float), np.empty((len(rows), len(columns)))

    def copy_features(chunk: slice) -> None:
        given.take(rows[chunk], axis=0).take(columns, axis=1, out=ordered[chunk], mode="clip")

    def copy_samples(start: int) -> None:
        ordered[:, start : start + 16] = given.T[columns[start : start + 16]].take(rows, axis=1).T

    if given.flags.c_contiguous:  # go the way that it lies in memory
        for_each(copy_features, row_chunks(len(rows), given.shape[1]))
    else:
        for_each(copy_samples, range(0, len(columns), 16))
    return ordered


def calibrated_values(study: Study, features: pd.Index, samples: pd.Index, imputation: str | None) -> Values:
    """The given samples alone, filled without a look at their groups."""
    matrix = log_in_place(copy_values(study, features, samples), study.scale)
    observed = Observed.of(matrix)
    n_imputed = len(samples) - observed.count
    n_filled = int(n_imputed[observed.count > 0].sum())
    notes: tuple[str, ...] = ()
    if n_filled:
        if imputation == "none":
            rows, columns = np.nonzero(observed.missing & (observed.count > 0)[:, None])
            places = [
                f"{features[row]} in {samples[column]}"
                for row, column in zip(rows[:6], columns, strict=False)
            ]
            raise bad_option(
                f"Imputation is off, but {study.source} has {counted(n_filled, 'missing value')} (empty or, "
                f"in raw data, zero or negative), such as {listed(places)}. "
                f"Choose an imputation from {listed(IMPUTATIONS)}, or remove those features."
            )
        chosen = IMPUTATIONS[imputation or "adaptive"]
        if chosen.needs_raw and study.scale != "raw":
            raise bad_option(
                f"The imputation '{imputation}' needs raw intensities, and {study.source} is on a "
                f"{study.scale} scale. Use 'adaptive', or correct the scale.",
                option="scale",
            )
        how = chosen.fill(matrix, observed)
        text = f"Filled {counted(n_filled, 'missing value')} ({n_filled / matrix.size:.1%}) with {how}."
        notes = (Note("imputed", text, count=n_filled),)
    matrix[observed.count == 0] = 0
    return Values(matrix, samples, n_imputed, notes)


def fast_equivalent(imputation: str | None) -> str | None:
    """An imputation that leaves the same features constant. ``knn`` is slow, and does as the mean does."""
    return "mean" if imputation == "knn" else imputation


def published_values(
    study: Study, features: pd.Index, compared: pd.Index, min_replace: float | None
) -> Values:
    """Every sample of the study, filled group by group as PALS does."""
    samples = study.intensities.columns.sort_values()
    matrix = copy_values(study, features, samples)
    if study.scale == "raw":
        matrix[~(matrix > 0)] = np.nan
        absent, what = np.full(len(matrix), min_replace or MIN_REPLACE), f"{min_replace or MIN_REPLACE:g}"
    else:
        absent, what = np.nan_to_num(np.fmin.reduce(matrix, axis=1)), "the feature's smallest value"
    missing = np.isnan(matrix)
    n_imputed = missing[:, samples.get_indexer(compared)].sum(axis=1)
    if not missing.any():
        return Values(log_in_place(matrix, study.scale), samples, n_imputed)
    fill_by_group(matrix, pd.factorize(study.groups[samples])[0], absent)
    text = (
        f"As published, {counted(int(missing.sum()), 'missing value')} took the mean of their own group, or "
        f"{what} where the group had no value. That makes p-values too small; 'calibrated' does not."
    )
    warning = Note("imputed", text, count=int(missing.sum()))
    return Values(log_in_place(matrix, study.scale), samples, n_imputed, warnings=(warning,))


def unlogged_values(study: Study, features: pd.Index, samples: pd.Index) -> Values:
    """The values as phoenics takes them: not logged, and with the feature's mean for a missing one."""
    matrix = copy_values(study, features, samples)
    empty = np.isnan(matrix)
    means = np.nansum(matrix, axis=1) / np.maximum((~empty).sum(axis=1), 1)
    notes = []
    if study.scale == "raw":
        text = "As published, the values were not logged, and zero counted as a value."
        notes.append(Note("unlogged", text))
    if empty.any():
        text = f"{counted(int(empty.sum()), 'missing value')} took the mean of their feature."
        notes.append(Note("imputed", text, count=int(empty.sum())))
    return Values(np.where(empty, means[:, None], matrix), samples, empty.sum(axis=1), tuple(notes))
