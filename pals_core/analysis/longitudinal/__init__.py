"""Subjects sampled over time: phoenics (Guilmineau et al. 2025)."""

import functools
from collections.abc import Iterable, Mapping, Set
from dataclasses import asdict, replace
from functools import partial
from itertools import filterfalse
from typing import NamedTuple

import pandas as pd

from pals_core._utils.cache import digest
from pals_core._utils.checks import names
from pals_core._utils.errors import InputError
from pals_core._utils.progress import Progress, or_silent
from pals_core.analysis import cache
from pals_core.analysis.arguments import as_background, as_corrections, as_library, check_study
from pals_core.analysis.longitudinal.description import citations, describe
from pals_core.analysis.longitudinal.design import Design
from pals_core.analysis.longitudinal.diagnostics import (
    check_design,
    design_doubts,
    design_notes,
    drift_doubts,
)
from pals_core.analysis.longitudinal.fitting import fit_sets
from pals_core.analysis.longitudinal.parts import write_part
from pals_core.analysis.longitudinal.scoring import Blocks, reported_effects, untested_interactions
from pals_core.analysis.longitudinal.settings import Settings
from pals_core.model.library import Library
from pals_core.model.result import ComparisonResult, Result, Run
from pals_core.model.study import Study
from pals_core.readers.groups import is_about_choice_of_groups
from pals_core.stats.blas import single_threaded
from pals_core.stats.mixed_effects import Effect


class Plan(NamedTuple):
    design: Design
    blocks: Blocks
    effects: list[Effect]  # those that get rows in the table
    notes: list[str]


def plan(study: Study, settings: Settings) -> Plan:
    """What would be tested, from the design alone. Raises InputError if that cannot answer the question."""
    design = Design.of(study, settings)
    check_design(design)
    return Plan(design, Blocks(design, settings.scores), *reported_effects(design, settings))


@single_threaded()
def analyse_longitudinal(
    study: Study,
    library: Library,
    fixed: str | Iterable[str] = (),
    random: str | Iterable[str] = (),
    scores: str = "pca",
    components: int | None = None,
    preset: str = "calibrated",
    *,
    method: str = "phoenics",
    categorical: Iterable[str] = (),
    numeric: Iterable[str] = (),
    order: Mapping[str, Iterable[str]] | None = None,
    imputation: str | None = None,
    background: str | Iterable[str] | None = None,
    threshold: float | None = None,
    corrections: Mapping[str, str] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Rank a library's sets by the evidence that they changed, in subjects sampled more than once.

    Args:
        fixed: The design's columns to test, time first. ``time:condition`` adds their interaction.
        random: The column of subjects, and any other whose samples are alike, such as a cage.
        scores: ``pca``, or ``mfa``, which balances the time points and cannot test time.
        components: How many of each set's components to test. By default, one for each fixed effect.
        preset: ``calibrated`` for true p-values, or ``published`` for the R package's numbers.
        method: ``phoenics``, or ``ora`` for a model of each feature and then over-representation.
        categorical: Fixed effects to take as categories although they hold numbers.
        numeric: Fixed effects to take as numbers although they hold text, such as ``day7``.
        order: For a fixed effect, its first categories in order. The first is what "up" is measured from.
        imputation: For ``calibrated``: as in ``analyse``.
        background: For ``ora``: ``measured`` (the default), ``library``, or the compounds to count against.
        threshold: For ``ora``: the false discovery rate below which a feature has changed (0.05).
        corrections: The right compound for a feature, by its id; an empty text for none.
        progress: Called with the share that is done and what is going on. It may raise to stop the run.

    Raises:
        InputError: For anything that the caller can put right.
    """
    check_study(study)
    library = as_library(library)
    if isinstance(fixed, Set):
        raise InputError("'fixed' must be a list, not a set: its first column is taken to be the time.")
    if isinstance(order, pd.Series | pd.DataFrame) or not isinstance(order or {}, Mapping):
        raise InputError("'order' must give the categories of each column, as in {'time': ['pre', 'post']}.")
    settings = Settings(
        fixed=names(fixed),
        random=names(random),
        scores=scores,
        components=components,
        preset=preset,
        method=method,
        categorical=names(categorical),
        numeric=names(numeric),
        order={str(name): names(levels) for name, levels in (order or {}).items()},
        imputation=imputation,
        background=as_background(background),
        threshold=threshold,
    )
    study = cache.snapshot(study)
    design, blocks, effects, about_mfa = plan(study, settings)

    corrections = as_corrections(corrections)
    mapping, mapping_key = cache.mapped(study, library, corrections=corrections)
    key = digest(cache.study_key(study), mapping_key, asdict(settings))
    report = or_silent(progress)
    fitted = functools.cache(partial(fit_sets, study, mapping, design, blocks, settings, report))
    doubts = [*untested_interactions(design, settings), *design_doubts(design, settings.published)]

    def part(effect: Effect) -> ComparisonResult:
        written = write_part(effect, fitted(), study, mapping, design, settings)
        drift = drift_doubts(design, written.values.to_numpy()) if design.time in effect else []
        return replace(written, warnings=(*written.warnings, *doubts, *drift))

    parts = [cache.RESULTS.fetch(digest(key, effect), partial(part, effect)) for effect in effects]
    report(1, "Done")

    about_study = filterfalse(is_about_choice_of_groups, study.notes)  # the effects take their place
    notes = (*about_mfa, *about_study, *study.history, *mapping.notes, *design_notes(design))
    used = {**asdict(settings), "corrections": corrections}
    description = describe(study, mapping.library, design, settings)
    run = Run("analyse_longitudinal", {"study": study}, used, library, description, citations(settings))
    return Result(parts, run, mapping, notes)
