"""Which features stand for which members of a library."""

from collections import abc
from dataclasses import dataclass, replace

import pandas as pd

from pals_core.errors import InputError
from pals_core.libraries import ids
from pals_core.libraries.library import Library, MemberSet
from pals_core.study import Study


@dataclass(frozen=True, eq=False)
class Mapping:
    """A study's features, matched to a library.

    Attributes:
        library: The form of the library that ``links`` refers to.
        links: ``feature`` and ``member``, sorted. A member may be a compound that is in no set.
        table: Each feature's matches and how they were made, or why there was none.
        notes: What was assumed.
        n_mapped: The number of features that are in at least one set.
    """

    library: Library
    links: pd.DataFrame
    table: pd.DataFrame
    notes: tuple[str, ...]
    n_mapped: int


def map_study(
    study: Study, library: Library, *, exact: bool = False, corrections: abc.Mapping[str, str] | None = None
) -> Mapping:
    """Match features to members by their ids."""
    given = list(
        zip(study.annotations["row_id"].tolist(), study.annotations["entity_id"].tolist(), strict=True)
    )
    given = given or [(feature, feature) for feature in study.intensities.index.tolist()]
    parsed = [(feature, *ids.parse(text)) for feature, text in given]
    id_type = ids.commonest_type(kind for _, kind, _ in parsed)
    library = next((other for other in library.alternatives if other.id_type == id_type), library)
    if exact and library.site:
        sets = {
            set_id: MemberSet(name, tuple(member for member in members if member in library.formulae))
            for set_id, (name, members) in library.sets.items()
        }
        library = replace(library, sets={set_id: group for set_id, group in sets.items() if group.members})
    members = {member for group in library.sets.values() for member in group.members}
    pairs = [(feature, key) for feature, _, key in parsed if key in members or key in library.formulae]
    n_mapped = len({feature for feature, member in pairs if member in members})
    if not n_mapped:
        raise InputError(
            f"Nothing in {study.annotation_source} matches {library.name}. Check the ids or the library."
        )
    links = pd.DataFrame(sorted(pairs if exact else set(pairs)), columns=["feature", "member"], dtype="str")
    return Mapping(library, links, links, (), n_mapped)
