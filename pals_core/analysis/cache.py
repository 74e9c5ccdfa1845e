"""Work that is done once. Keys cover the whole content, so an edited cell never meets an old result."""

from collections.abc import Iterator
from collections.abc import Mapping as Dictionary
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from pals_core._utils.cache import Cache, digest
from pals_core.analysis.membership import Membership
from pals_core.mapping.features import Mapping, map_study
from pals_core.mapping.lipids import by_abundance
from pals_core.model.library import Library
from pals_core.model.result import ComparisonResult
from pals_core.model.study import Study

RESULTS: Cache[ComparisonResult] = Cache(ComparisonResult.n_bytes, max_bytes=2**30)


@dataclass(frozen=True, eq=False)
class MappedStudy:
    """A study's mapping, with a hash of all that it depends on."""

    mapping: Mapping
    key: str
    features: pd.Index
    exact: bool
    corrections: Dictionary[str, str]

    @cached_property
    def membership(self) -> Membership:
        """Its rows count the features in sorted order."""
        return Membership.of(self.mapping.library, self.mapping.links, self.features.sort_values())


_MAPPINGS: Cache[MappedStudy] = Cache(
    lambda each: 2000 * len(each.mapping.links), max_bytes=2**29, max_entries=16
)


def forget() -> None:
    RESULTS.clear()
    _MAPPINGS.clear()


def study_key(study: Study) -> str:
    return digest(study.intensities, study.design, [study.group_column, study.scale, study.source])


def mapping_key(study: Study, library: Library, exact: bool, corrections: Dictionary[str, str]) -> str:
    choices = [library.fingerprint, exact, sorted(corrections.items()), by_abundance(study)]
    return digest(study.features, study.annotations, choices, [study.source, study.annotation_source])


def mapped(
    study: Study, library: Library, *, exact: bool = False, corrections: Dictionary[str, str] | None = None
) -> MappedStudy:
    corrections = dict(corrections or {})
    key = mapping_key(study, library, exact, corrections)
    if (saved := _SAVED.get()) and saved.key == key:  # its results are cached apart from today's matching
        return replace(saved, key=digest(key, saved.mapping.links, saved.mapping.library.fingerprint))

    def compute() -> MappedStudy:
        mapping = map_study(study, library, exact=exact, corrections=corrections)
        return MappedStudy(mapping, key, study.features.index, exact, corrections)

    return _MAPPINGS.fetch(key, compute)


_SAVED: ContextVar[MappedStudy | None] = ContextVar("saved mapping", default=None)


@contextmanager
def using(saved: MappedStudy | None) -> Iterator[None]:
    """Within this, ``mapped`` gives a saved analysis its own mapping back instead of matching again."""
    token = _SAVED.set(saved)
    try:
        yield
    finally:
        _SAVED.reset(token)
