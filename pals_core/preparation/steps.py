"""Cleaning steps. Each takes a study, and gives new intensities and a sentence on what it did."""

import re

import numpy as np
import pandas as pd

from pals_core._utils.errors import bad_option, bad_table
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed, offer
from pals_core.model.study import Study

StepResult = tuple[pd.DataFrame, str]

NORMALISATIONS = {
    "total": "total intensity",
    "median": "median intensity",
    "pqn": "probabilistic quotient",
}
_CONTROL = re.compile("blank|blk|qc|pool|quality", re.IGNORECASE)


def filter_by_blanks(study: Study, blanks: str, ratio: float) -> StepResult:
    level = _measured(study, "Filtering by blanks").fillna(0)
    is_blank = samples_of(study, blanks)
    keep = level.loc[:, ~is_blank].mean(axis=1) >= ratio * level.loc[:, is_blank].mean(axis=1)
    return _keeping(study, keep, f"whose mean was under {ratio:g} times that of the blanks ('{blanks}')")


def subtract_blanks(study: Study, blanks: str) -> StepResult:
    measured = _measured(study, "Subtracting blanks")
    is_blank = samples_of(study, blanks)
    left = measured.loc[:, ~is_blank].sub(measured.loc[:, is_blank].fillna(0).mean(axis=1), axis=0)
    vanished = int((left <= 0).sum(axis=None))
    text = (
        f"Subtracted each feature's mean in the blanks ('{blanks}') and left those samples out; "
        f"{counted(vanished, 'value')} fell to zero and became missing."
    )
    return left.where(left > 0), (Note("blanks_subtracted", text))


def filter_by_missing(study: Study, limit: float, controls: pd.Series) -> StepResult:
    """Drop features missing in more than ``limit`` of all samples. Going by group would bias the test."""
    keep = study.missing.loc[:, ~controls].mean(axis=1) <= limit
    return _keeping(study, keep, f"missing in more than {100 * limit:g}% of the samples")


def filter_by_qc(study: Study, qc: str, limit: float) -> StepResult:
    repeats = _measured(study, "Filtering by variation in QCs").loc[:, samples_of(study, qc)]
    if repeats.shape[1] < 2:
        raise bad_option(
            f"The group '{qc}' has one sample, and variation needs two. Leave out the QC filter."
        )
    keep = repeats.std(axis=1) / repeats.mean(axis=1) <= limit
    varied = f"that varied by more than {100 * limit:g}% in the QCs ('{qc}')"
    return _keeping(study, keep, f"{varied} or were seen in fewer than two of them")


def normalise(study: Study, method: str, controls: pd.Series) -> StepResult:
    """Scale each sample to the median sample's level, so that intensities keep their size."""
    if method not in NORMALISATIONS:
        raise bad_option(f"There is no normalisation '{method}'. {offer(method, NORMALISATIONS)}")
    if study.scale == "log" and method != "total":
        values = study.intensities
        centred = values.sub(values.loc[:, ~controls].median(axis=1), axis=0) if method == "pqn" else values
        shifts = centred.median()
        _check_measured(study, shifts)
        shifts -= shifts[~controls].median()
        text = f"Normalised by {NORMALISATIONS[method]}, as a shift of each sample's logs."
        return values - shifts, Note("normalised", text, method=method)
    measured = _measured(study, f"Normalising by {NORMALISATIONS[method]}")
    if method == "total":
        # Sorted first, so that the order of the rows cannot change the last digit.
        factors = measured.sort_index().sum(min_count=1)
    elif method == "median":
        factors = measured.median()
    else:
        factors = measured.div(measured.loc[:, ~controls].median(axis=1), axis=0).median()
    _check_measured(study, factors[~controls])
    factors = (factors / factors[~controls].median()).fillna(1.0)
    reach = f"{factors[~controls].min():.2g} to {factors[~controls].max():.2g}"
    text = f"Normalised by {NORMALISATIONS[method]}, dividing samples by {reach}."
    return (
        study.intensities / factors,
        Note("normalised", text, method=method),
    )


def _measured(study: Study, doing: str) -> pd.DataFrame:
    if study.scale != "raw":
        raise bad_option(
            f"{doing} needs raw intensities, and {study.source} is on a {study.scale} scale. "
            "Leave out this step, or correct the scale.",
            option="scale",
        )
    return study.intensities.where(study.intensities > 0)


def samples_of(study: Study, group: str) -> pd.Series:
    """True for the samples of a group or, given ``COLUMN=VALUE``, for those that the design marks so."""
    if group in study.group_sizes:
        return study.groups == group
    column, _, value = group.partition("=")
    if column in study.design and (marked := study.design[column] == value).any():
        return marked
    choices = control_choices(study)
    remedy = offer(group, choices) if choices else "Give the samples groups first."
    raise bad_option(f"There is no group '{group}' of blanks or QCs in {study.source}. {remedy}")


def control_choices(study: Study) -> list[str]:
    """What could be the blanks or the QCs: any group, or what another column of the design calls so."""
    marked = [
        f"{column}={value}"
        for column, cells in study.design.items()
        if column != study.group_column and cells.nunique() < cells.count()
        for value in cells.dropna().unique()
        if _CONTROL.search(value)
    ]
    return [*study.group_sizes, *marked]


def _keeping(study: Study, keep: pd.Series, why: str) -> StepResult:
    if not keep.any():
        raise bad_option(f"Every feature of {study.source} is one {why}. Loosen this filter.")
    text = f"Removed {np.sum(~keep):,} of {counted(len(keep), 'feature')} {why}."
    return study.intensities[keep], Note("filtered", text, count=int(np.sum(~keep)))


def _check_measured(study: Study, by_sample: pd.Series) -> None:
    if by_sample.isna().any():
        empty = listed(by_sample.index[by_sample.isna()])
        raise bad_table(
            f"Cannot normalise {study.source}: nothing was measured in {empty}. Leave those samples out.",
            option="exclude",
        )
