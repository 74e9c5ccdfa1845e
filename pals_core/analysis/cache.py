"""Work that is done once. Keys cover the whole content, so an edited cell never meets an old result."""

from collections.abc import Mapping as Dictionary
from dataclasses import replace

from pals_core._utils.cache import Cache, digest
from pals_core.analysis.membership import Membership
from pals_core.mapping.features import Mapping, map_study
from pals_core.model.library import Library
from pals_core.model.result import ComparisonResult
from pals_core.model.study import Study

RESULTS: Cache[ComparisonResult] = Cache(ComparisonResult.n_bytes, max_bytes=2**30)
_MAPPINGS: Cache[Mapping] = Cache(lambda mapping: 500 * len(mapping.links), max_bytes=2**28, max_entries=16)
_MEMBERSHIPS: Cache[Membership] = Cache(lambda each: 100 * len(each.rows), max_bytes=2**28, max_entries=16)


def forget() -> None:
    RESULTS.clear()
    _MAPPINGS.clear()
    _MEMBERSHIPS.clear()


def snapshot(study: Study) -> Study:
    """The study as it is now, safe from later edits. pandas copies the data only if one is made."""
    tables = ("intensities", "features", "annotations", "design")
    now = {name: getattr(study, name).copy(deep=False) for name in tables}
    features, samples = study.intensities.axes
    # The caller may have dropped or reordered rows and columns of the intensities alone.
    if not features.equals(study.features.index):
        now["features"] = study.features.reindex(features)
        now["annotations"] = study.annotations[study.annotations["row_id"].isin(features)]
    if not samples.equals(study.design.index):
        now["design"] = study.design.reindex(samples)
    return replace(study, **now)


def study_key(study: Study) -> str:
    return digest(study.intensities, study.design, [study.group_column, study.scale, study.source])


def mapped(
    study: Study, library: Library, *, exact: bool = False, corrections: Dictionary[str, str] | None = None
) -> tuple[Mapping, str]:
    """The mapping of the study's features to the library, and its key."""
    choices = [library.fingerprint, exact, sorted((corrections or {}).items())]
    key = digest(study.features, study.annotations, choices, [study.source, study.annotation_source])
    return _MAPPINGS.fetch(key, lambda: map_study(study, library, exact=exact, corrections=corrections)), key


def membership(study: Study, mapping: Mapping, key: str) -> Membership:
    """For a mapping and its key. Rows count the features in sorted order."""
    features = study.intensities.index
    return _MEMBERSHIPS.fetch(
        key, lambda: Membership.of(mapping.library, mapping.links, features.sort_values())
    )
