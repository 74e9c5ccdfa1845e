"""Compare groups of samples, set by set."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import partial

from pals_core._utils.cache import digest
from pals_core._utils.checks import names
from pals_core._utils.progress import Progress
from pals_core.analysis import cache
from pals_core.analysis.arguments import as_background, as_corrections, as_library, check_study
from pals_core.analysis.comparisons import Comparisons, plan_comparisons
from pals_core.analysis.description import describe
from pals_core.analysis.one_comparison import run_comparison
from pals_core.analysis.settings import Settings
from pals_core.analysis.turns import Turn, take_turns
from pals_core.methods import METHODS
from pals_core.model.library import Library
from pals_core.model.result import Result, Run
from pals_core.model.study import Study
from pals_core.stats.blas import single_threaded
from pals_core.stats.null import Null

__all__ = ["Progress", "analyse"]


@single_threaded()
def analyse(
    study: Study,
    library: Library,
    comparisons: Comparisons = (),
    method: str = "mplage",
    preset: str = "calibrated",
    permutations: int = 1000,
    seed: int = 0,
    *,
    min_replace: float | None = None,
    imputation: str | None = None,
    outcome: str | None = None,
    block: str | None = None,
    covariates: Iterable[str] = (),
    categorical: Iterable[str] = (),
    background: str | Iterable[str] | None = None,
    threshold: float | None = None,
    top: int | None = None,
    corrections: Mapping[str, str] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Rank a library's sets by the evidence that they changed.

    Args:
        comparisons: Each a ``(case, control)`` pair of groups. Three or more groups are tested together.
        method: ``mplage``, ``global``, ``combined``, ``ora`` or ``gsea``.
        preset: ``calibrated`` for true p-values, or ``published`` for the original program's numbers.
        permutations: The number of random permutations behind the p-values.
        seed: The same seed, input and settings give the same table.
        min_replace: For ``published``: the intensity of a feature missing in a whole group (5000).
        imputation: For ``calibrated``: ``adaptive`` (the default), ``half-minimum``, ``mean``, ``knn``,
            or ``none`` to refuse missing cells.
        outcome: A numeric column of the design to test, beside or instead of groups.
        block: A column of the design that names pairs or blocks. Labels move only within them.
        covariates: Columns of the design to adjust for: as a number if all values are, else as categories.
        categorical: Columns to adjust for as categories even if they hold numbers, such as a batch.
        background: For ``ora``: ``measured``, ``library``, or the compounds to count against.
        threshold: For ``ora``: the p-value below which a feature has changed (0.05).
        top: For ``ora``: take this many strongest features as changed instead.
        corrections: The right compound for a feature, by its id; an empty text for none.
        progress: Called with the share that is done and what is going on. It may raise to stop the run.

    Raises:
        InputError: For anything that the caller can put right.
    """
    check_study(study)
    library = as_library(library)
    settings = Settings(
        *(method, preset, permutations, seed, min_replace, imputation, block),
        *(names(covariates), names(categorical), as_background(background), threshold, top),
    )
    study = cache.snapshot(study)
    planned = plan_comparisons(study, comparisons, outcome, settings)

    corrections = as_corrections(corrections)
    mapping, mapping_key = cache.mapped(study, library, exact=settings.published, corrections=corrections)
    membership = cache.membership(study, mapping, mapping_key)
    key = digest(cache.study_key(study), mapping_key, asdict(settings))

    turns = [
        Turn(
            each.name,
            digest(key, each.name, each.groups),
            partial(run_comparison, study, mapping, each, membership, settings),
        )
        for each in planned
    ]
    parts = take_turns(turns, progress)

    notes = [*study.notes, *study.history, *mapping.notes]
    if study.scale == "raw":
        notes.append("Fold changes are ratios of geometric means, with imputed cells included.")
    if min_replace is not None and not settings.published:
        notes.append("min_replace had no effect: only the 'published' preset uses it.")
    rotated = any(Null(each.model, permutations, seed, settings.published).rotates for each in planned)
    groups = [each.groups for each in planned if each.groups]
    used = {"comparisons": groups, **asdict(settings), "outcome": outcome, "corrections": corrections}
    description = describe(study, mapping.library, planned, settings, rotated)
    run = Run("analyse", {"study": study}, used, library, description, METHODS[method].citations)
    return Result(parts, run, mapping, tuple(notes))
