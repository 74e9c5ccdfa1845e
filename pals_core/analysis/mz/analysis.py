"""metapone: rank sets from features that are known only by their m/z, in both ion modes together."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial

import pandas as pd

from pals_core._utils.cache import digest
from pals_core._utils.checks import check_text, names
from pals_core._utils.errors import InputError
from pals_core._utils.progress import Progress
from pals_core.analysis import cache
from pals_core.analysis.arguments import as_library
from pals_core.analysis.comparisons import Comparisons, as_list, plan_comparisons
from pals_core.analysis.mz import description
from pals_core.analysis.mz import notes as mz_notes
from pals_core.analysis.mz.features import Features, listed_features, tested_features
from pals_core.analysis.mz.settings import MzSettings
from pals_core.analysis.mz.testing import LIST_NAME, find
from pals_core.analysis.settings import Settings
from pals_core.analysis.turns import Turn, take_turns
from pals_core.loading.study import read_study
from pals_core.mapping.ion_table import ions_for, read_ion_table
from pals_core.mapping.ions import Ions
from pals_core.model.library import Library
from pals_core.model.result import ComparisonResult, Result, Run
from pals_core.model.study import MODES, Study
from pals_core.preparation.ion_modes import join_modes
from pals_core.readers.mz_columns import Given
from pals_core.readers.mz_lists import read_mz_list
from pals_core.stats.blas import single_threaded
from pals_core.stats.model import Model
from pals_core.stats.null import Null


@single_threaded()
def analyse_mz(
    library: Library,
    positive: Given | Study | None = None,
    negative: Given | Study | None = None,
    test: str = "hypergeometric",
    preset: str = "calibrated",
    permutations: int = 10_000,
    seed: int = 0,
    *,
    ppm: float = 5.0,
    adducts: Iterable[str] = (),
    adduct_table: Given | None = None,
    threshold: float = 0.05,
    b: int = 10,
    d: float = 0.5,
    rank: str | None = None,
    comparisons: Comparisons = (),
    outcome: str | None = None,
    block: str | None = None,
    covariates: Iterable[str] = (),
    categorical: Iterable[str] = (),
    imputation: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Rank a library's sets from features that have an m/z but no identity (Tian et al. 2022).

    Args:
        positive: The features measured in positive mode: a list with m/z and p-value, as a path, open file
            or DataFrame; or a peak table from ``read_study``, with ``comparisons`` or an ``outcome``.
        negative: Likewise. A list with a column ``mode`` may be given for both.
        test: ``hypergeometric`` or ``gsea``.
        preset: ``calibrated``, or ``published`` for metapone's numbers.
        ppm: The tolerance of a match.
        adducts: Such as ``M+H`` and ``[M+FA-H]-``. A mode that has none named gets metapone's.
        adduct_table: Ready-made ions (id, m/z, ion type), instead of those from the library's formulae.
        threshold: A feature is significant if its p-value is at most this.
        b: A match weighs 1 / min(the feature's matches, b)^d.
        d: From 0 to 1.
        rank: For ``gsea``: ``metabolite`` (the default) or ``feature``.
        comparisons: For peak tables. This and the arguments after it are those of ``analyse``.

    Returns:
        A result whose ``mapping`` holds every match.

    Raises:
        InputError: For anything that the caller can put right.
    """
    library = as_library(library)
    check_text("block", block)
    settings = MzSettings(test, preset, permutations, seed, ppm, names(adducts), threshold, b, d, rank)
    design = Settings(
        imputation=imputation, block=block, covariates=names(covariates), categorical=names(categorical)
    )
    given = {mode: data for mode, data in zip(MODES, (positive, negative), strict=True) if data is not None}
    if not given:
        raise InputError(
            "Give the features as 'positive', 'negative' or both: the ion mode is never assumed."
        )
    comparisons = as_list(comparisons)
    if comparisons or outcome is not None or any(isinstance(data, Study) for data in given.values()):
        plan = _plan_peaks(given, comparisons, outcome, design)
    elif design != Settings():
        raise InputError(
            "Blocks, covariates and imputation need peak tables and a comparison, not m/z lists."
        )
    else:
        plan = _plan_lists(given, settings.published)

    tabled = {} if adduct_table is None else {"adduct_table": read_ion_table(adduct_table)}
    ions = ions_for(library, list(given), settings.adducts, tabled.get("adduct_table"), settings.published)
    parts = _run(plan, ions, settings, digest(plan.key, library.fingerprint, *tabled.values()), progress)

    used = {**asdict(settings), "comparisons": plan.groups, "outcome": outcome}
    used |= {name: getattr(design, name) for name in ("block", "covariates", "categorical", "imputation")}
    nulls = [] if settings.published else [Null(model, permutations, seed) for model in plan.models]
    methods = description.describe(plan.description, ions, bool(tabled), settings, nulls)
    run = Run("analyse_mz", {**plan.inputs, **tabled}, used, library, methods, description.CITATIONS)
    # The matches are cached with each part, and are shown once: as the result's mapping.
    matches = _Matches(ions.library, [part.extras["matches"] for part in parts])
    parts = [replace(part, extras={k: v for k, v in part.extras.items() if k != "matches"}) for part in parts]
    if misnamed := mz_notes.misnamed(plan.inputs):
        parts = [replace(part, warnings=(*misnamed, *part.warnings)) for part in parts]
    return Result(parts, run, matches, (*plan.notes, *ions.library.notes, *ions.notes))


@dataclass(frozen=True, eq=False)
class _Plan:
    """What differs between lists and peak tables. ``features`` makes those of each part, by its name."""

    inputs: Mapping[str, Study | pd.DataFrame]
    features: Mapping[str, Callable[[], Features]]
    key: str
    description: str
    notes: tuple[str, ...] = ()
    groups: tuple[tuple[str, ...], ...] = ()
    models: tuple[Model, ...] = ()


@dataclass(frozen=True, eq=False)
class _Matches:
    library: Library
    tables: list[pd.DataFrame]

    @cached_property
    def table(self) -> pd.DataFrame:
        return pd.concat(self.tables, ignore_index=True)


def _plan_lists(given: Mapping[str, Given | Study], published: bool) -> _Plan:
    lists = {
        mode: read_mz_list(data, f"the {mode} list")
        for mode, data in given.items()
        if not isinstance(data, Study)
    }
    features = listed_features(lists, published)
    key = digest(features.table.drop(columns="mode"), features.table["mode"].tolist(), features.notes)
    return _Plan(lists, {LIST_NAME: lambda: features}, key, description.describe_lists(features))


def _plan_peaks(
    given: Mapping[str, Given | Study], comparisons: Comparisons, outcome: str | None, design: Settings
) -> _Plan:
    studies = {
        mode: cache.snapshot(data) if isinstance(data, Study) else read_study(data)
        for mode, data in given.items()
    }
    study = join_modes(studies)
    planned = plan_comparisons(study, comparisons, outcome, design)
    groups = [each.groups for each in planned if each.groups]
    return _Plan(
        studies,
        {each.name: partial(tested_features, study, each, design.imputation) for each in planned},
        digest(cache.study_key(study), study.features, asdict(design), groups),
        description.describe_peaks(study, planned, design),
        (*study.notes, *study.history),
        tuple(groups),
        tuple(each.model for each in planned),
    )


def _run(
    plan: _Plan, ions: Ions, settings: MzSettings, key: str, progress: Progress | None
) -> list[ComparisonResult]:
    def compute(name: str, report: Callable[[float], None]) -> ComparisonResult:
        return find(plan.features[name](), ions, settings, report)

    turns = [
        Turn(name, digest(key, asdict(settings), name), partial(compute, name)) for name in plan.features
    ]
    return take_turns(turns, progress)
