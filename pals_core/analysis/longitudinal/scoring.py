"""Each set's scores: by PCA of all samples, or by MFA of one block of subjects for each time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Floats, Ints
from pals_core._utils.errors import bad_design
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.analysis.longitudinal.design import Design, name_of
from pals_core.analysis.settings import Settings
from pals_core.stats.components import Components, components, z_scores
from pals_core.stats.mixed_effects import Effect

_MIN_IN_BLOCK = 3


class Blocks:
    """Where each sample sits among the blocks and their columns. PCA has one block, of all samples."""

    def __init__(self, design: Design, mfa: bool) -> None:
        self._design, n_samples = design, len(design.table)
        self.shape, self.places = (1, n_samples), np.arange(n_samples)
        if mfa:
            _check_blocks(design)
            times, subjects = design.codes(design.fixed[0]), design.codes(design.subject)
            self.shape = (times.max() + 1, subjects.max() + 1)
            self.places = times * self.shape[1] + subjects
        self.n_missing = self.shape[0] * self.shape[1] - n_samples

    def arranged(self, values: Floats) -> Floats:
        """Features × samples as z-scored blocks, in which a missing visit has its block's means."""
        blocks = np.full((len(values), self.shape[0] * self.shape[1]), np.nan)
        blocks[:, self.places] = values
        return z_scores(blocks.reshape(len(values), *self.shape))

    def components(self, values: Floats, sets: Sequence[Ints], count: int) -> Components:
        """Their scores are sets × components × places."""
        found = components(self.arranged(values), sets, count)
        return found._replace(scores=found.scores.reshape(*found.explained.shape, -1))

    def with_missing_visits(self) -> Design:
        """The design of every place, sampled or not, which is what the R package tests under MFA."""
        design = self._design
        times, subjects = np.divmod(np.arange(self.shape[0] * self.shape[1]), self.shape[1])
        columns = {}
        for name, column in design.table.items():
            for known, codes in ((design.subject, subjects), (design.fixed[0], times)):
                if design.follows(str(name), known):
                    first_samples = np.unique(design.codes(known), return_index=True)[1]
                    columns[name] = column.array[first_samples[codes]]
            if name not in columns:
                raise bad_design(
                    f"As published, MFA fills in missing visits, but their '{name}' is unknown. "
                    f"Use the 'calibrated' preset or PCA, or leave out '{name}'."
                )
        return replace(design, table=pd.DataFrame(columns))


def reported_effects(design: Design, settings: Settings) -> tuple[list[Effect], list[str]]:
    """The effects that get rows in the table, and notes on those that the scores cannot show."""
    if not settings.uses_mfa:
        return list(design.effects), []
    time = design.fixed[0]
    why = f"MFA centres each time point, so it cannot test '{time}'"
    others = [effect for effect in design.effects if time not in effect]
    if not others:
        raise bad_design(f"{why}, and there is no other fixed effect. Use PCA, or add the condition.")
    outcome = "its p-values of 1, as published, mean nothing" if settings.published else "it has no rows"
    notes: list[str] = [Note("untested_effect", f"{why}: {outcome}. Use PCA for that.")]
    return [(time,), *others] if settings.published else others, notes


def untested_interactions(design: Design, settings: Settings) -> list[str]:
    """A warning, if an interaction was asked for that gets no rows."""
    crossed = [name_of(effect) for effect in design.effects[1:] if design.fixed[0] in effect]
    if not settings.uses_mfa or not crossed:
        return []
    text = (
        f"MFA cannot test the interaction {listed(crossed)}, which has no rows: it weighs a set's members "
        "anew at each time, so a steady difference would pass for a changing one. Use PCA for that."
    )
    return [Note("untested_effect", text)]


def _check_blocks(design: Design) -> None:
    table, time, subject = design.table, design.fixed[0], design.subject
    if design.follows(time, subject):
        raise bad_design(
            f"MFA takes the first fixed effect as time, but '{time}' never changes within a '{subject}'. "
            "Name the column of times first, or use PCA."
        )
    if len(
        twice := table[table.duplicated([subject, time], keep=False)].sort_values(
            [subject, time], kind="stable"
        )
    ):
        raise bad_design(
            f"MFA needs one sample for each '{subject}' and '{time}', but '{twice.index[0]}' and "
            f"'{twice.index[1]}' are both '{twice[subject].iloc[0]}' at '{twice[time].iloc[0]}'. "
            "Average such samples or leave one out, or use PCA."
        )
    sizes = table[time].value_counts(sort=False)
    if sizes.min() < _MIN_IN_BLOCK:
        raise bad_design(
            f"MFA needs at least {_MIN_IN_BLOCK} subjects at each '{time}', but '{sizes.idxmin()}' has "
            f"{sizes.min()}. Group the times into visits, leave that one out, or use PCA."
        )
