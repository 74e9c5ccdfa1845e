"""Cleaning steps. Each takes a study, and gives new intensities and a sentence on what it did."""

import re

import numpy as np
import pandas as pd

from pals_core._utils.errors import bad_design, bad_option, bad_table
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed, offer
from pals_core.model.study import Study
from pals_core.readers.design_values import as_numbers

StepResult = tuple[pd.DataFrame, str]

NORMALISATIONS = {
    "total": "total intensity",
    "median": "median intensity",
    "pqn": "probabilistic quotient",
}
_CONTROL = re.compile("blank|blk|qc|pool|quality", re.IGNORECASE)


def filter_by_blanks(study: Study, blanks: str, ratio: float) -> StepResult:
    level = positive_values(study, "Filtering by blanks").fillna(0)
    is_blank = samples_of(study, blanks)
    keep = level.loc[:, ~is_blank].mean(axis=1) >= ratio * level.loc[:, is_blank].mean(axis=1)
    return _keeping(study, keep, f"whose mean was under {ratio:g} times that of the blanks ('{blanks}')")


def subtract_blanks(study: Study, blanks: str) -> StepResult:
    measured = positive_values(study, "Subtracting blanks")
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
    repeats = positive_values(study, "Filtering by variation in QCs").loc[:, samples_of(study, qc)]
    if repeats.shape[1] < 2:
        raise bad_option(
            f"The group '{qc}' has one sample, and variation needs two. Leave out the QC filter."
        )
    keep = qc_variation(repeats) <= limit
    varied = f"that varied by more than {100 * limit:g}% in the QCs ('{qc}')"
    return _keeping(study, keep, f"{varied} or were seen in fewer than two of them")


def qc_variation(qcs: pd.DataFrame) -> pd.Series:
    """Each feature's coefficient of variation, over the values that it has."""
    seen = qcs.where(qcs > 0)
    return seen.std(axis=1) / seen.mean(axis=1)


def normalise_by_standard(study: Study, standard: str, controls: pd.Series) -> StepResult:
    """Divide by one feature, given by its id or name, which then has nothing left to tell and is dropped."""
    measured = positive_values(study, "Normalising by an internal standard")
    names = study.features["name"].dropna() if "name" in study.features else pd.Series(dtype="str")
    found = [standard] if standard in measured.index else names.index[names == standard].tolist()
    if not found:
        choices = offer(standard, [*names, *measured.index])
        raise bad_option(f"{study.source} has no feature '{standard}' to normalise by. {choices}")
    if len(found) > 1:
        raise bad_option(f"Several features are named '{standard}'. Give one of their ids: {listed(found)}.")
    amounts = measured.iloc[measured.index.get_loc(found[0])]
    if len(lacking := amounts.index[amounts.isna() & ~controls]):
        raise bad_table(
            f"The internal standard '{standard}' was not measured in {listed(lacking)}. "
            "Leave those samples out, or choose another standard.",
            option="exclude",
        )
    what = f"the internal standard '{standard}', which was then left out"
    divided, note = _divided(study, amounts, controls, what, "internal_standard")
    return divided.drop(index=found), note


def normalise_by_column(study: Study, column: str, controls: pd.Series) -> StepResult:
    positive_values(study, f"Normalising by '{column}'")
    amounts = filled_column(study, column, ~controls, numbers=True).where(~controls)
    if (amounts <= 0).any():
        raise bad_design(
            f"Cannot divide by '{column}': it is zero or negative for {listed(amounts.index[amounts <= 0])}. "
            "Correct the design, or leave those samples out."
        )
    return _divided(study, amounts, controls, f"'{column}'", "column")


def filled_column(study: Study, name: str, needed: pd.Series, *, numbers: bool = False) -> pd.Series:
    """A column of the design, which must have a value for each sample that is ``needed``."""
    if name not in study.design:
        remedy = offer(name, study.design.columns) if study.design.size else "Give a design that has it."
        raise bad_design(f"The design of {study.source} has no column '{name}'. {remedy}", column=name)
    column = as_numbers(study.design[name]) if numbers else study.design[name]
    if len(lacking := column.index[column.isna() & needed]):
        raise bad_design(
            f"The column '{name}' has no {'number' if numbers else 'value'} for {listed(lacking)}. "
            "Fill in the design, or leave those samples out. Blanks and QCs must be named as such.",
            column=name,
        )
    return column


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
    measured = positive_values(study, f"Normalising by {NORMALISATIONS[method]}")
    if method == "total":
        # Sorted first, so that the order of the rows cannot change the last digit.
        factors = measured.sort_index().sum(min_count=1)
    elif method == "median":
        factors = measured.median()
    else:
        factors = measured.div(measured.loc[:, ~controls].median(axis=1), axis=0).median()
    _check_measured(study, factors[~controls])
    return _divided(study, factors, controls, NORMALISATIONS[method], method)


def _divided(study: Study, amounts: pd.Series, controls: pd.Series, what: str, method: str) -> StepResult:
    factors = (amounts / amounts[~controls].median()).fillna(1.0)
    reach = f"{factors[~controls].min():.2g} to {factors[~controls].max():.2g}"
    text = f"Normalised by {what}, dividing samples by {reach}."
    if amounts.isna().any():
        text += f" Blanks and QCs that lack it stayed as they were: {listed(amounts.index[amounts.isna()])}."
    return study.intensities / factors[study.intensities.columns], Note("normalised", text, method=method)


def positive_values(study: Study, doing: str) -> pd.DataFrame:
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
