"""A repository's assays of one study, as the three tables that ``read_study`` takes."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pals_core._utils.errors import bad_option
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed, offer
from pals_core.model.study import Scale
from pals_core.readers.scale import guess_scale
from pals_core.tabular.source import Source
from pals_core.tabular.tables import numbered

_MIN_SHARED = 0.8  # of the samples; below this, assays are likely of different material


class Assay(NamedTuple):
    """One table of a study, such as an ion mode. ``features`` has a row for each of ``intensities``."""

    key: str
    label: str
    intensities: pd.DataFrame
    features: pd.DataFrame

    @property
    def measured(self) -> set[str]:
        return set(self.intensities.columns[self.intensities.notna().any()])

    @property
    def scale(self) -> Scale:
        values = self.intensities.to_numpy()
        return guess_scale(values, np.fmax.reduce(values, axis=1))


class Deposit(NamedTuple):
    intensities: Source
    annotations: Source
    design: Source
    notes: tuple[str, ...]

    @property
    def tables(self) -> tuple[Source, Source, Source]:
        return self.intensities, self.annotations, self.design

    @property
    def size(self) -> int:
        return sum(len(table.data) for table in self.tables)


def asked_for(study: str, key: str, keys: Collection[str]) -> list[str]:
    """The keys of the assays to read: the one that was asked for, or all."""
    if key and key not in keys:
        choices = [f"{study}/{other}" for other in keys]
        raise bad_option(f"{study} has no assay '{key}'. {offer(f'{study}/{key}', choices)}")
    return [key] if key else list(keys)


def deposit_of(study: str, assays: Sequence[Assay], design: pd.DataFrame, notes: list[str]) -> Deposit:
    """Join the assays into one study's tables. ``design`` names the samples in its column ``sample``."""
    samples = _shared_samples(study, assays, notes)
    named = [
        feature if len(assays) == 1 else f"{feature} [{assay.key}]"
        for assay in assays
        for feature in assay.intensities.index
    ]
    ids = pd.Index(numbered(named), name="row_id")
    intensities = pd.concat([assay.intensities[samples] for assay in assays]).set_axis(ids)
    features = pd.concat([assay.features for assay in assays]).set_axis(ids).dropna(axis=1, how="all")
    return Deposit(
        Source(study, intensities.to_csv().encode()),
        Source(f"{study} metabolites", features.to_csv().encode()),
        Source(f"{study} samples", design.to_csv(index=False).encode()),
        tuple(notes),
    )


def _shared_samples(study: str, assays: Sequence[Assay], notes: list[str]) -> list[str]:
    """The samples that every assay measured. In any other, unmeasured would pass for undetected."""
    every = dict.fromkeys(sample for assay in assays for sample in assay.intensities.columns)
    measured = [assay.measured for assay in assays]
    shared = set.intersection(*measured)
    choices = "; ".join(
        f"{study}/{assay.key} for {assay.label}, {counted(len(assay.measured), 'sample')}" for assay in assays
    )
    apart = len(shared) < _MIN_SHARED * len(set.union(*measured))
    if apart or len({assay.scale for assay in assays}) > 1:
        why = "are of different samples" if apart else "seem to be on different scales, raw and logged"
        raise bad_option(f"The assays of {study} {why}, so they were not joined. Ask for one: {choices}.")
    if len(assays) == 1:
        notes.append(Note("assays", f"Read the assay {assays[0].label}."))
    else:
        text = f"Joined {len(assays)} assays, one under the other. For one alone, ask for {choices}."
        notes.append(Note("assays", text))
    if lacking := [sample for sample in every if sample not in shared]:
        text = f"Left out {counted(len(lacking), 'sample')} that an assay lacks: {listed(lacking)}."
        notes.append(Note("samples_left_out", text, samples=list(lacking)))
    return [sample for sample in every if sample in shared]
