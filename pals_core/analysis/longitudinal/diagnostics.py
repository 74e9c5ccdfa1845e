"""Refuses a design that cannot answer the question, and says what a reader should know of one that can."""

import numpy as np

from pals_core._utils.errors import bad_design
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.analysis.longitudinal.design import Design, name_of
from pals_core.analysis.settings import Settings
from pals_core.stats.mixed_effects import Effect

_ENOUGH_FOR_CHI_SQUARE = 40


def check_design(design: Design) -> None:
    table = design.table
    for name in design.random:
        if table[name].is_unique:
            raise bad_design(
                f"No value of '{name}' occurs twice, so no subject was sampled more than once. Name the "
                "column that is the same for all samples of a subject, or compare the samples as groups."
            )
    for name in table:
        if table[name].nunique() < 2:
            raise bad_design(
                f"The column '{name}' has only one value ('{table[name].iloc[0]}') among the analysed "
                "samples, so it has no effect to estimate. Leave it out, or correct the design."
            )
    for name in design.fixed:
        if not design.is_numeric(name) and table[name].is_unique:
            raise bad_design(
                f"Every sample has its own value of '{name}', so as categories it would explain everything. "
                "Leave it out, or give it as numbers."
            )
    for effect in design.effects:
        _check_fixed(design, effect)
    for name in design.random:
        _check_random(design, name)
    if design.model.full.df_residual < 1:
        raise bad_design(
            f"Too few samples repeat a '{design.subject}' to test {listed(map(name_of, design.effects))}: no "
            "variation is left to judge them by. Add repeated samples, or test fewer effects."
        )


def design_notes(design: Design) -> list[str]:
    table, notes = design.table, list(design.notes)
    if len(design.incomplete):
        text = (
            f"Left out {counted(len(design.incomplete), 'sample')} with an empty cell in {listed(table)}: "
            f"{listed(design.incomplete)}."
        )
        notes.append(Note("samples_left_out", text, samples=list(design.incomplete)))
    visits = table[design.subject].value_counts()
    reach = f"{visits.min()} to {visits.max()}" if visits.min() < visits.max() else visits.max()
    text = f"{counted(len(visits), 'subject')} ('{design.subject}') gave {reach} samples each."
    notes.append(Note("subjects", text))
    for name in design.fixed:
        if design.is_numeric(name):
            text = (
                f"'{name}' was taken as a number from {table[name].min():g} to {table[name].max():g}, "
                "with one slope: up means rising with it. If it is a code, or the change may bend, make it "
                "categorical."
            )
            notes.append(Note("numeric_effect", text, column=name))
        elif len(levels := design.levels(name)) == 2:
            notes.append(Note("direction", f"For '{name}', up means higher {_upper_end(design, name)}."))
        else:
            text = f"'{name}' was taken as {len(levels):,} categories: {listed(levels, limit=12)}."
            notes.append(Note("categorical_effect", text, column=name))
    for effect in design.effects[len(design.fixed) :]:
        if design.model.columns[effect].shape[1] == 1:
            first, *others = effect
            where = " and ".join(_upper_end(design, name) for name in others)
            text = f"For '{name_of(effect)}', up means more of a rise with '{first}' {where}."
            notes.append(Note("direction", text))
        elif design.model.df_effect(effect) < design.model.columns[effect].shape[1]:
            text = f"Some combinations of {listed(effect)} have no sample; their interaction tests the rest."
            notes.append(Note("empty_combinations", text))
    return notes


def design_doubts(design: Design, settings: Settings) -> list[str]:
    doubts = _samples_of_one_visit(design)
    by_likelihood_ratio = settings.published and settings.method.needs == "subjects"
    if (
        by_likelihood_ratio
        and (n_subjects := design.table[design.subject].nunique()) < _ENOUGH_FOR_CHI_SQUARE
    ):
        text = (
            f"With {counted(n_subjects, 'subject')}, the published likelihood-ratio test gives p-values "
            "that are too small. The 'calibrated' preset does not."
        )
        doubts.append(Note("optimistic", text))
    return doubts


def _upper_end(design: Design, name: str) -> str:
    if design.is_numeric(name):
        return f"where '{name}' is higher"
    first, second = design.levels(name)
    return f"in '{second}' than in '{first}'"


def _samples_of_one_visit(design: Design) -> list[str]:
    table, subject, time = design.table, design.subject, design.time
    repeated = table[table.duplicated([subject, time], keep=False)]
    if design.follows(time, subject) or repeated.empty:
        return []
    example = f"such as '{repeated[subject].iloc[0]}' at '{repeated[time].iloc[0]}'"
    if table.duplicated([*design.random, *design.fixed]).any():
        text = (
            f"Some subjects have several samples with the same {listed(design.fixed)}, {example}. "
            "They count as separate visits. If they are replicates of one visit, that makes p-values too "
            "small: average them."
        )
        return [Note("repeated_visits", text)]
    text = (
        f"Some subjects have several samples at one '{time}', {example}. That is right for a crossover. If "
        f"'{subject}' starts counting anew in each group, give every subject a name of its own."
    )
    return [Note("repeated_visits", text)]


def _check_fixed(design: Design, effect: Effect) -> None:
    model = design.model
    if len(effect) > 1:
        if not model.df_effect(effect):
            raise bad_design(
                f"The interaction '{name_of(effect)}' cannot be told from the other effects: too few "
                f"combinations of {listed(effect)} have samples. Leave it out, or add samples."
            )
        return

    def confounded(others: list[Effect]) -> bool:
        return model.beyond(effect, others).shape[1] < model.columns[effect].shape[1]

    if confounded(others := model.others(effect)):
        culprits = listed(map(name_of, [other for other in others if confounded([other])] or others))
        raise bad_design(
            f"The design is confounded: '{effect[0]}' follows, wholly or in part, from {culprits}, "
            "so their effects cannot be told apart. Leave out one of them, knowing that a change may be due "
            "to either, or add samples that break the link."
        )


def _check_random(design: Design, name: str) -> None:
    codes, basis = design.codes(name), design.model.full.fixed
    # The basis is orthonormal, so this is how much of the factor's indicators the fixed effects account for.
    explained = sum((np.square(np.bincount(codes, column)).sum() for column in basis.T), 0.0)
    if explained > len(codes) * (1 - 1e-9):
        culprits = [other for other in design.fixed if design.follows(other, name)] or design.fixed
        raise bad_design(
            f"The design is confounded: each value of '{name}' has its own {listed(culprits)}, so their "
            f"effects cannot be told apart. A test needs several values of '{name}' in a group: add samples, "
            "or leave out one of these columns."
        )
    for other in design.random:
        if other != name and design.follows(other, name) and design.follows(name, other):
            raise bad_design(
                f"'{name}' and '{other}' group the samples in the same way. Leave out one of them."
            )
