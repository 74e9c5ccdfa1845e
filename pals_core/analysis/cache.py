"""Work that is done once. Keys cover the whole content, so an edited cell never meets an old result."""

from collections.abc import Mapping as Dictionary
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from pals_core._utils.cache import Cache, digest
from pals_core.analysis.membership import Membership
from pals_core.mapping.features import Mapping, map_study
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


def mapped(
    study: Study, library: Library, *, exact: bool = False, corrections: Dictionary[str, str] | None = None
) -> MappedStudy:
    choices = [library.fingerprint, exact, sorted((corrections or {}).items())]
    key = digest(study.features, study.annotations, choices, [study.source, study.annotation_source])

    def compute() -> MappedStudy:
        return MappedStudy(
            map_study(study, library, exact=exact, corrections=corrections), key, study.features.index
        )

    return _MAPPINGS.fetch(key, compute)
