"""From what the user asks to compare, to samples and a linear model."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Floats
from pals_core._utils.errors import bad_design, refuse_if_new
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed, offer
from pals_core.analysis.linear_model import eligible_samples, linear_model
from pals_core.analysis.settings import Comparisons, Settings, as_comparisons
from pals_core.model.study import Study
from pals_core.readers.design_values import UNKNOWN, as_numbers, no_number
from pals_core.stats.model import Model

_FIRST_FEATURES = 50


@dataclass(frozen=True, eq=False)
class Comparison:
    """One question about a study, as a linear model.

    Attributes:
        labels: The group or outcome of each compared sample, in the model's order: by sample name.
        groups: The compared groups with the control last; empty for a numeric outcome.
        averaging: Samples × subjects, if the model is one of subjects' means and not of samples.
        upward: Replaces ``direction_phrase``.
        visits: See ``ComparisonResult``.
    """

    name: str
    phrase: str
    labels: pd.Series
    groups: tuple[str, ...]
    model: Model
    notes: tuple[str, ...]
    averaging: Floats | None = None
    visits: pd.DataFrame = field(default_factory=pd.DataFrame)
    upward: str = ""

    @property
    def direction_phrase(self) -> str:
        """How a sentence goes on after "is up"."""
        return self.upward or (f"in {self.groups[0]}" if self.groups else self.phrase)


def named_groups(study: Study, comparisons: Comparisons) -> list[tuple[str, ...]]:
    """Each comparison as the study's own group names, given as tuples or as ``case/control``."""
    items = as_comparisons(comparisons)
    if not items:
        return []
    sizes = study.group_sizes
    if not sizes:
        columns = f"name its group column ({listed(study.design.columns)})" if study.design.size else ""
        raise bad_design(
            f"The samples of {study.source} have no groups. "
            f"Give a design table with a 'group' column{columns and ', or ' + columns}.",
            option="design",
        )
    if len(items) > 1 and all(isinstance(item, str) and item in sizes for item in items):
        items = [items]  # one bare (case, control)
    asked = [_split(item, sizes) if isinstance(item, str) else item for item in items]
    found = [tuple(_as_written(str(group), sizes) for group in groups) for groups in asked]
    for groups in found:
        _check_groups(study, groups, sizes)
    return list(dict.fromkeys(found))


def compare_groups(study: Study, groups: tuple[str, ...], settings: Settings) -> Comparison:
    samples = study.groups.index[[group in groups for group in study.groups.tolist()]]
    samples, selected = eligible_samples(study, samples, settings)
    labels = study.groups[samples]
    empty, left_out = empty_samples(study, labels.index)
    for group in groups:
        members = labels.index[labels == group]
        if len(members) < 2:
            raise bad_design(f"The group '{group}' is left with fewer than two samples. {' '.join(selected)}")
        if len(members.difference(empty)) < 2:
            problem = (
                f"The group '{group}' has fewer than two samples with values: in {study.source}, "
                f"every value of {listed(members.intersection(empty))} is empty or zero. "
                "Check the export, or compare other groups."
            )
            refuse_if_new(bad_design(problem))
            empty, left_out = empty[:0], ()
    labels = labels.drop(empty)
    tested = np.column_stack([labels.to_numpy() == group for group in groups[:-1]]).astype(float)
    model, notes, averaging = linear_model(
        study.design.loc[labels.index], tested, str(study.group_column), settings
    )
    phrase = f"{'between' if len(groups) == 2 else 'among'} {', '.join(groups[:-1])} and {groups[-1]}"
    return Comparison(
        "/".join(groups), phrase, labels, groups, model, (*selected, *left_out, *notes), averaging
    )


def compare_with_outcome(study: Study, outcome: str, settings: Settings) -> Comparison:
    samples, selected = eligible_samples(study, study.design.index, settings, [outcome])
    given = study.design.loc[samples, outcome]
    empty, left_out = empty_samples(study, given.index)
    labels = as_numbers(given.drop(empty))
    if labels.isna().any():
        raise no_number(given[labels.index[labels.isna()]], "compare the column's values as groups")
    if labels.nunique() < 2:
        raise bad_design(f"The outcome '{outcome}' does not vary among the samples. Choose another column.")
    tested = labels.to_numpy()[:, None]
    model, notes, averaging = linear_model(study.design.loc[labels.index], tested, outcome, settings)
    return Comparison(
        outcome, f"with {outcome}", labels, (), model, (*selected, *left_out, *notes), averaging
    )


def empty_samples(study: Study, samples: pd.Index) -> tuple[pd.Index, tuple[str, ...]]:
    """The samples that have no measurement, which imputation would invent whole, and a note on them."""
    table, empty = study.intensities, samples
    for rows in (slice(_FIRST_FEATURES), slice(None)):  # the first few clear nearly every sample
        if empty.empty:
            return empty, ()
        values = table.to_numpy(dtype=float)[rows, table.columns.get_indexer(empty)]
        empty = empty[~((values if study.scale == "raw" else np.abs(values)) > 0).any(axis=0)]
    text = f"Left out {counted(len(empty), 'sample')} whose every value is empty or zero: {listed(empty)}."
    note = Note("samples_left_out", text, samples=list(empty))
    return empty, (note,) if len(empty) else ()


def _split(text: str, sizes: dict[str, int]) -> tuple[str, ...]:
    """Group names may hold a slash themselves, so every way to cut the text is tried."""

    def cuts(rest: str) -> Iterator[tuple[str, ...]]:
        for group in sizes:
            if rest == group:
                yield (group,)
            elif rest.startswith(group + "/"):
                yield from ((group, *others) for others in cuts(rest[len(group) + 1 :]))

    ways = [way for way in cuts(text) if len(way) > 1]
    ways = [way for way in ways if len(way) == 2] or ways
    if len(ways) > 1:
        raise bad_design(f"'{text}' can be read as more than one comparison. Rename the groups with a '/'.")
    return ways[0] if ways else tuple(piece.strip() for piece in text.split("/"))


def _as_written(group: str, sizes: dict[str, int]) -> str:
    """``1`` finds the group ``1.0``, as a column with gaps is saved by many programs."""
    return next((name for name in (group, f"{group}.0", group.removesuffix(".0")) if name in sizes), group)


def _check_groups(study: Study, groups: tuple[str, ...], sizes: dict[str, int]) -> None:
    source = study.design_source or study.source
    for group in groups:
        if group not in sizes:
            blanked = f"A cell with '{group}' is read as missing, so spell the name out. " * (
                group in UNKNOWN
            )
            raise bad_design(
                f"There is no group '{group}' in the column '{study.group_column}' of {source}. "
                f"{blanked}{offer(group, sizes)}",
                group=group,
            )
    if len(groups) < 2 or len(set(groups)) < len(groups):
        raise bad_design(
            f"'{'/'.join(groups)}' is no comparison. Name two different groups as case/control, "
            f"from {listed(sizes, limit=25)}."
        )
    for group in groups:
        if sizes[group] < 2:
            sample = study.groups.index[study.groups == group][0]
            raise bad_design(
                f"The group '{group}' of {source} has only one sample ('{sample}'), and a test needs "
                "at least two. Compare other groups, or give this one more samples."
            )
