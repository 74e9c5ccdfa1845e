"""From what the user asks to compare, to samples and a linear model."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Floats
from pals_core._utils.errors import bad_design, refuse_if_new
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed, offer
from pals_core.analysis.design_matrix import term_columns
from pals_core.analysis.settings import Comparisons, Settings, as_comparisons
from pals_core.model.study import Study
from pals_core.readers.design_values import UNKNOWN, as_numbers, no_number, stray_words
from pals_core.stats.model import Model, mean_only, orthonormal_basis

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


def plan_comparisons(study: Study, settings: Settings) -> list[Comparison]:
    """Those between groups in the order given, and then the one with the outcome."""
    planned = [_compare_groups(study, each, settings) for each in named_groups(study, settings.comparisons)]
    if settings.outcome is not None:
        planned.append(_compare_with_outcome(study, settings.outcome, settings))
    if not planned:
        groups = f" The groups are {listed(study.group_sizes, limit=25)}." if study.group_sizes else ""
        raise bad_design(f"Nothing to test. Name a comparison as case/control, or a numeric outcome.{groups}")
    return planned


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


def _compare_groups(study: Study, groups: tuple[str, ...], settings: Settings) -> Comparison:
    labels = study.groups[[group in groups for group in study.groups.tolist()]].sort_index()
    empty, left_out = empty_samples(study, labels.index)
    for group in groups:
        members = labels.index[labels == group]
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
    model, notes = _model(study, labels.index, tested, str(study.group_column), settings)
    phrase = f"{'between' if len(groups) == 2 else 'among'} {', '.join(groups[:-1])} and {groups[-1]}"
    return Comparison("/".join(groups), phrase, labels, groups, model, (*left_out, *notes))


def _compare_with_outcome(study: Study, outcome: str, settings: Settings) -> Comparison:
    given = design_column(study, outcome).dropna().sort_index()
    empty, left_out = empty_samples(study, given.index)
    labels = as_numbers(given.drop(empty))
    if labels.isna().any():
        raise no_number(given[labels.index[labels.isna()]], "compare the column's values as groups")
    if labels.nunique() < 2:
        raise bad_design(f"The outcome '{outcome}' does not vary among the samples. Choose another column.")
    model, notes = _model(study, labels.index, labels.to_numpy()[:, None], outcome, settings)
    if len(without := study.design.index.difference(given.index)):
        text = f"Left out {counted(len(without), 'sample')} with no '{outcome}': {listed(without)}."
        notes += (Note("samples_left_out", text, samples=list(without)),)
    return Comparison(outcome, f"with {outcome}", labels, (), model, (*left_out, *notes))


def empty_samples(study: Study, samples: pd.Index) -> tuple[pd.Index, tuple[str, ...]]:
    """The samples that have no measurement, which imputation would invent whole, and a note on them."""
    table, empty = study.intensities, samples
    for rows in (slice(_FIRST_FEATURES), slice(None)):  # the first few clear nearly every sample
        values = table.iloc[rows][empty].to_numpy(dtype=float)
        empty = empty[~((values if study.scale == "raw" else np.abs(values)) > 0).any(axis=0)]
    text = f"Left out {counted(len(empty), 'sample')} whose every value is empty or zero: {listed(empty)}."
    note = Note("samples_left_out", text, samples=list(empty))
    return empty, (note,) if len(empty) else ()


def design_column(study: Study, name: str) -> pd.Series:
    if not isinstance(name, str) or name not in study.design.columns:
        remedy = (
            offer(name, study.design.columns) if study.design.size else "Give a design table that has it."
        )
        source = study.design_source or f"The design of {study.source}"
        raise bad_design(f"{source} has no column '{name}'. {remedy}", column=name)
    return study.design[name]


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


def _model(
    study: Study, samples: pd.Index, tested: Floats, tested_name: str, settings: Settings
) -> tuple[Model, tuple[str, ...]]:
    adjusted, notes = {}, []
    blocks = np.zeros(len(samples), dtype=np.intp)
    if settings.block is not None:
        values = _complete(study, settings.block, samples)
        blocks = pd.factorize(values, sort=True)[0]
        adjusted[settings.block] = values.astype("category")
        if len(alone := values.index[~values.duplicated(keep=False)]):
            text = f"Alone in their '{settings.block}', these samples add nothing: {listed(alone)}."
            notes.append(Note("alone_in_block", text))
    for name in sorted({*settings.covariates, *settings.categorical} - set(adjusted)):
        values = _complete(study, name, samples)
        numbers = as_numbers(values)
        if name in settings.categorical or numbers.isna().any():
            if name not in settings.categorical and len(strays := stray_words(values)):
                raise no_number(
                    strays, "name the column as categorical", categorical=[*settings.categorical, name]
                )
            adjusted[name] = values.astype("category")
            levels = sorted(map(str, values.unique()), key=lambda level: (level[:1].isdecimal(), level))
            text = f"Adjusted for '{name}' as {counted(len(levels), 'category')}: {listed(levels)}."
            notes.append(Note("adjusted", text, column=name))
        else:
            adjusted[name] = numbers
            text = f"Adjusted for '{name}' as a number. If it is a code, name it as categorical."
            notes.append(Note("adjusted", text, column=name))

    columns = term_columns(pd.DataFrame(adjusted), [(name,) for name in adjusted], every_level=True)
    terms = {name: columns[name,] for name in adjusted}
    model = Model(tested, _nuisance(len(samples), terms.values()), blocks)
    if _confounded(tested, terms.values()):
        culprits = [name for name, term in terms.items() if _confounded(tested, [term])] or list(terms)
        raise bad_design(
            f"The design is confounded: among the compared samples, '{tested_name}' follows from "
            f"{listed(culprits)}, so their effects cannot be told apart. Leave out {listed(culprits)}, "
            "knowing that any change may be due to either, or add samples that break the link."
        )
    if model.df_residual < (1 if terms else 2):
        adjusting = f" while adjusting for {listed(terms)}" if terms else ""
        raise bad_design(
            f"{counted(len(samples), 'sample')} are too few to test '{tested_name}'{adjusting}. "
            f"Add samples{', or adjust for less' if terms else ''}."
        )
    return model, tuple(notes)


def _complete(study: Study, name: str, samples: pd.Index) -> pd.Series:
    values = design_column(study, name)[samples]
    if values.isna().any():
        raise bad_design(
            f"The design's column '{name}' is empty for {listed(samples[values.isna()])}. "
            "Fill it in, or leave those samples out.",
            option="exclude",
            column=name,
        )
    return values


def _nuisance(n_samples: int, terms: Iterable[Floats]) -> Floats:
    columns = [mean_only(n_samples), *terms]
    return orthonormal_basis(np.hstack(columns)) if len(columns) > 1 else columns[0]


def _confounded(tested: Floats, terms: Iterable[Floats]) -> bool:
    nuisance = _nuisance(len(tested), terms)
    together = orthonormal_basis(np.hstack([nuisance, tested - tested.mean(axis=0)]))
    return together.shape[1] < nuisance.shape[1] + tested.shape[1]
