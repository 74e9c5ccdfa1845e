"""Corrections to a study's samples, made after it was read."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd

from pals_core.errors import InputError
from pals_core.readers.groups import named_group
from pals_core.study import Study
from pals_core.wording import counted, listed


def edited(
    study: Study,
    *,
    group: str | None = None,
    labels: Mapping[str, str] | None = None,
    exclude: Iterable[str] = (),
) -> Study:
    """The study with groups from another column, some samples in other groups, and some left out.

    An empty label takes a sample out of its group.
    """
    design, column, done = study.design, study.group_column, []
    if group is not None and group != column:
        design, column = named_group(design, group, study.source)
        done.append(f"The groups were then taken from '{column}'.")
    if labels := {
        sample: label.strip() for sample, label in (labels or {}).items() if sample in design.index
    }:
        column = column or "group"
        groups = design[column].copy() if column in design else pd.Series(index=design.index, dtype="str")
        groups[list(labels)] = [label or None for label in labels.values()]
        design = design.assign(**{column: groups})
        done.append(f"The group of {counted(len(labels), 'sample')} was set by the user.")
    left_out = design.index.intersection(list(exclude))
    if len(left_out) == len(design):
        raise InputError("Every sample is left out. Keep at least those that you want to compare.")
    history = (f"Left out {listed(left_out, most=50)}.",) if len(left_out) else ()
    return replace(
        study,
        intensities=study.intensities.drop(columns=left_out) if len(left_out) else study.intensities,
        design=design.drop(index=left_out),
        group_column=column,
        notes=(*study.notes, *done),
        history=(*study.history, *history),
    )
