"""Which features stand for which members of a library."""

from collections import Counter, abc
from functools import cached_property

import pandas as pd

from pals_core.errors import InputError
from pals_core.libraries import forms
from pals_core.libraries.clues import Clues
from pals_core.libraries.library import Library
from pals_core.libraries.matcher import ASSUMED, BY_FORMULA, Match, matcher_for
from pals_core.libraries.resolve import Resolver
from pals_core.study import Study
from pals_core.wording import counted, listed

TABLE_COLUMNS = ["feature", "given", "match_id", "match_name", "matched_by", "n_sets", "why_not"]
# Reactome has three times the compounds by ChEBI id, so KEGG ids serve only where little else is known.
_SHARE_FOR_KEGG_IDS = 0.8


class Mapping:
    """A study's features, matched to a library. Made by ``map_study``.

    Attributes:
        library: The form of the library that ``links`` refers to.
        links: ``feature`` and ``member``, sorted. A member may be a compound that is in no set.
        notes: How the matches were made, and what was assumed.
        n_mapped: The number of features that are in at least one set.
    """

    def __init__(
        self,
        library: Library,
        clues: Clues,
        matches: dict[str, list[Match]],
        *,
        exact: bool,
        notes: list[str],
    ) -> None:
        self.library = library
        self._clues = clues
        self._matches = matches
        self._n_sets = matcher_for(library).n_sets
        pairs = [
            (feature, match.member) for feature, found in matches.items() for match in found if match.member
        ]
        self.links = pd.DataFrame(
            sorted(pairs if exact else set(pairs)), columns=["feature", "member"], dtype="str"
        )
        self.n_mapped = len({feature for feature, member in pairs if member in self._n_sets})
        self.notes = (*library.notes, *notes, *self._summary())

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each feature's matches and how they were made, or why there was none, in the study's order."""
        rows = []
        for feature in self._clues.features:
            for given, member, how, why_not, _ in dict.fromkeys(
                self._matches.get(feature) or [self._blank(feature)]
            ):
                n_sets = self._n_sets[member]
                if member and not n_sets:
                    why_not = f"in no {self.library.set_noun} of {self.library.name}"
                rows.append(
                    (feature, given, member, self.library.names.get(member, member), how, n_sets, why_not)
                )
        return pd.DataFrame(rows, columns=TABLE_COLUMNS)

    def _blank(self, feature: str) -> Match:
        given = self._clues.names.get(feature, feature)
        if self.library.id_type in ("own", "feature"):
            return Match(given, why_not=f"in no {self.library.set_noun} of {self.library.name}")
        return Match(given, why_not="no id of a compound" if self._clues.of(feature) else "not identified")

    def _summary(self) -> list[str]:
        ways = Counter(
            how
            for found in self._matches.values()
            for how in {match.how for match in found if match.member in self._n_sets}
        )
        plain = Counter[str]()
        for how, count in ways.items():
            plain[how.removesuffix(ASSUMED)] += count
        parts = ", ".join(f"{count:,} by {how}" for how, count in sorted(plain.items(), key=_largest_first))
        total = counted(len(self._clues.features), "feature")
        notes = [
            f"{self.n_mapped:,} of {total} are in a {self.library.set_noun} of {self.library.name}: {parts}."
        ]
        if assumed := sum(count for how, count in ways.items() if how.endswith(ASSUMED)):
            notes.append(
                f"For {counted(assumed, 'feature')} the stereoisomer was not stated, and the usual one was "
                "taken, as L-alanine for alanine."
            )
        if plain[BY_FORMULA]:
            notes.append(
                f"A match by formula alone ({counted(plain[BY_FORMULA], 'feature')}) counts for every isomer "
                "in the library, and may be none of them."
            )
        return notes

    def __repr__(self) -> str:
        return f"<Mapping of {counted(self.n_mapped, 'feature')} to {self.library.name}>"


def map_study(
    study: Study, library: Library, *, exact: bool = False, corrections: abc.Mapping[str, str] | None = None
) -> Mapping:
    """Match features to members by their ids, names or formulae.

    Args:
        exact: Match as PALS does, if the study has ids of the library's type: by those ids alone, without
            other charge forms, and with one link for each annotation.
        corrections: For a feature's id, the id or name of its compound, or an empty string for none.
    """
    clues = Clues(study)
    library = _alternative(library, clues, exact)
    matches = None
    if exact:
        library = forms.as_published(library)
        matches = _as_annotated(library, clues)
    notes = []
    literal = matches is not None
    if matches is None:
        library = forms.merged(library)
        matches = Resolver(clues, matcher_for(library)).all_features()
    elif others := len(clues.annotations.keys() | clues.labels.keys()) - _n_with_ids(clues, library):
        notes.append(
            f"As in PALS, {counted(others, 'feature')} without an id of this library stayed unmatched."
        )
    if corrections:
        matches |= Resolver(clues, matcher_for(library)).corrected(corrections, study.source)
    if library.id_type not in ("own", "feature", "chebi") and clues.numbers_are_chebi:
        notes.append("Ids that are bare numbers were read as ChEBI ids.")
    mapping = Mapping(library, clues, matches, exact=literal, notes=notes)
    if not mapping.n_mapped:
        raise _nothing_maps(study, library, matches)
    return mapping


def _alternative(library: Library, clues: Clues, exact: bool) -> Library:
    """The library under the kind of id that most features have."""
    if not library.alternatives:
        return library
    best = max((library, *library.alternatives), key=lambda other: clues.kinds[other.id_type])
    identified = len(clues.annotations) + len(clues.labels)
    if (best.id_type, library.id_type) == ("kegg", "chebi") and not exact:
        return best if clues.kinds["kegg"] >= _SHARE_FOR_KEGG_IDS * identified else library
    return best


def _as_annotated(library: Library, clues: Clues) -> dict[str, list[Match]] | None:
    """PALS's matches, unless it would find none."""
    matcher = matcher_for(library)
    if library.id_type == "feature" or (library.id_type == "own" and not clues.annotations):
        return None
    matches = Resolver(clues, matcher).as_annotated()
    found = any(match.member in matcher.n_sets for feature in matches.values() for match in feature)
    return matches if found else None


def _n_with_ids(clues: Clues, library: Library) -> int:
    return clues.kinds[library.id_type] or len(clues.annotations)


def _nothing_maps(study: Study, library: Library, matches: dict[str, list[Match]]) -> InputError:
    source = study.annotation_source if len(study.annotations) else study.source
    given = sorted({match.given for found in matches.values() for match in found if match.given})
    members = sorted(matcher_for(library).n_sets)
    if given:
        problem = (
            f"Nothing in {source} matches a {library.set_noun} of {library.name}. It has {listed(given, 3)}"
        )
    else:
        problem = (
            f"No feature of {source} has an id, name or formula that {library.name} could match. "
            f"The features are {listed(study.features.index, 3)}"
        )
    return InputError(
        f"{problem}, and the library has {listed(members, 3)}. Give annotations with KEGG, ChEBI or HMDB ids "
        "or compound names, or choose a library that fits these ids."
    )


def _largest_first(item: tuple[str, int]) -> tuple[int, str]:
    return -item[1], item[0]
