"""Named sets of members: the one type behind every database."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pals_core.cache import digest
from pals_core.wording import counted


class MemberSet(NamedTuple):
    name: str
    members: tuple[str, ...]  # distinct, sorted


@dataclass(frozen=True, eq=False, repr=False)
class Library:
    """Sets of members, with their source and release. Made by ``load_library``, and read-only.

    Attributes:
        name: What users call it, such as ``KEGG``.
        sets: Each set by its id.
        release: The source's release, and any filter that was applied to it.
        id_type: What the members are: ``kegg``, ``chebi``, ``hmdb``, ... or ``own`` for a user's ids.
        names: Compound names by id. May hold compounds that are in no set.
        formulae: Molecular formulae by id, likewise.
        set_noun: What one set is called in a sentence.
        species: The species, where the sets depend on one.
        terms: Terms of use that a user should see.
        site: The website that shows the sets: ``kegg``, ``reactome`` or None.
        alternatives: The same sets under other kinds of id. Mapping picks the one that the study uses.
    """

    name: str
    sets: Mapping[str, MemberSet]
    release: str = ""
    id_type: str = "own"
    names: Mapping[str, str] = field(default_factory=dict)
    formulae: Mapping[str, str] = field(default_factory=dict)
    set_noun: str = "set"
    species: str | None = None
    terms: str = ""
    site: str | None = None
    alternatives: tuple["Library", ...] = ()

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the whole content, for cache keys."""
        return digest(
            [self.name, self.release, self.id_type, self.species],
            [dict(self.sets), dict(self.names), dict(self.formulae)],
            [alternative.fingerprint for alternative in self.alternatives],
        )

    def __repr__(self) -> str:
        return f"<Library {self.name} ({self.release}): {counted(len(self.sets), self.set_noun)}>"
