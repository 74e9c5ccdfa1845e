"""Choosing among a feature's clues: ids before names, and a formula only where there is nothing else."""

from collections import defaultdict
from collections.abc import Mapping

from pals_core.errors import InputError
from pals_core.libraries import ids
from pals_core.libraries.clues import Clue, Clues, clues_in
from pals_core.libraries.matcher import BY_ID, Match, Matcher
from pals_core.libraries.names import is_placeholder
from pals_core.wording import offer

BY_FEATURE_ID = "feature id"
BY_CORRECTION = "your correction"

# After the library's own type, the ids with the better cross-references come first.
_ORDER = ("chebi", "kegg", "hmdb", "smpdb", "human-gem", "uniprot", "number", "name", "formula")


class Resolver:
    """One study's features against one library."""

    def __init__(self, clues: Clues, matcher: Matcher) -> None:
        self._clues = clues
        self._matcher = matcher
        self._order = tuple(dict.fromkeys([matcher.library.id_type, *_ORDER]))
        self._outcomes: dict[tuple[Clue, str], list[Match]] = {}

    def as_annotated(self) -> dict[str, list[Match]]:
        """A match for each annotation that is one of the library's ids, repeats included, as PALS has it."""
        matches: dict[str, list[Match]] = {}
        for feature, clues in (self._clues.annotations or self._clues.labels).items():
            matches[feature] = [self._literally(clue) for clue in clues]
        return matches

    def all_features(self) -> dict[str, list[Match]]:
        """The matches of each feature that has a clue."""
        matches = self._by_feature_id()
        if self._matcher.library.id_type == "feature":
            return matches
        clues = self._clues
        for feature in clues.features:
            if feature not in matches and (
                found := self._best(clues.of(feature), clues.formulae.get(feature, ""))
            ):
                matches[feature] = found
        return matches

    def corrected(self, corrections: Mapping[str, str], source: str) -> dict[str, list[Match]]:
        features = set(self._clues.features)
        matches = {}
        for feature, text in ((str(feature), text or "") for feature, text in corrections.items()):
            if feature not in features:
                raise InputError(
                    f"A correction is for '{feature}', which is no feature of {source}. "
                    + offer(feature, features)
                )
            matches[feature] = [match for clue in clues_in(text) for match in self._correction(feature, clue)]
            matches[feature] = matches[feature] or [Match("", why_not="unmatched by you")]
        return matches

    def _correction(self, feature: str, clue: Clue) -> list[Match]:
        if clue.kind == "number" and clue.key not in self._matcher.n_sets:
            clue = Clue("chebi", f"CHEBI:{clue.key}", clue.given)
        matches = self._match(clue, "")
        if not all(match.identified for match in matches):
            raise InputError(
                f"The correction for '{feature}' is '{clue.given}', which is no compound that "
                f"{self._matcher.library.name} can be searched for. Give a KEGG, ChEBI or HMDB id or a name, "
                "or leave it empty for no match."
            )
        return [match._replace(how=BY_CORRECTION) if match.member else match for match in matches]

    def _by_feature_id(self) -> dict[str, list[Match]]:
        """The features that a user's library lists by their own ids."""
        matcher, clues = self._matcher, self._clues
        if matcher.library.id_type not in ("own", "feature"):
            return {}
        members = matcher.n_sets
        keys = {
            feature: feature if feature in members else ids.parse(feature)[1] for feature in clues.features
        }
        listed = {feature: key for feature, key in keys.items() if key in members}
        if matcher.library.id_type == "own" and len(listed) < 0.9 * len(members):
            # Row numbers may equal some of a library's numeric ids by chance.
            annotated = {clue.key for found in clues.annotations.values() for clue in found} & members.keys()
            if len(annotated) > len(listed) or (matcher.numbers_are_chebi and not clues.numbers_are_chebi):
                return {}
        return {feature: [Match(feature, key, BY_FEATURE_ID)] for feature, key in listed.items()}

    def _best(self, clues: list[Clue], formula: str) -> list[Match]:
        """The matches from the first kind of clue that reaches a set, or else from the most telling kind."""
        if len(clues) == 1 and not formula:
            return self._match(clues[0], formula)
        by_kind = defaultdict(list)
        for clue in sorted(set(clues)):
            by_kind[self._clues.kind_of(clue)].append(clue)
        if not by_kind:
            return self._matcher.by_formula(formula) if formula else []
        fallback: list[Match] = []
        for kind in filter(by_kind.__contains__, self._order):
            # A name must not overrule an id, nor a formula spread a known compound over its isomers.
            if (kind == "name" and any(match.identified for match in fallback)) or (
                kind == "formula" and fallback
            ):
                break
            matches = [match for clue in by_kind[kind] for match in self._match(clue, formula)]
            if any(match.member in self._matcher.n_sets for match in matches):
                return matches
            fallback = max(fallback or matches, matches, key=_worth)
        return fallback

    def _match(self, clue: Clue, formula: str) -> list[Match]:
        question = (clue, formula if clue.kind == "name" else "")
        if question not in self._outcomes:
            self._outcomes[question] = self._look_up(*question)
        return self._outcomes[question]

    def _look_up(self, clue: Clue, formula: str) -> list[Match]:
        kind, key, given = clue
        if key in self._matcher.n_sets and (kind in ("number", "formula") or is_placeholder(key)):
            return [Match(given, key, BY_ID)]
        if kind == "name":
            return self._matcher.by_name(key, formula)
        if kind == "formula":
            return self._matcher.by_formula(key)
        if kind != "number":
            return [self._matcher.by_id(kind, key, given)]
        if self._clues.numbers_are_chebi:
            return [self._matcher.by_id("chebi", f"CHEBI:{key}", given)]
        return [Match(given, why_not="a number from an unknown database", identified=False)]

    def _literally(self, clue: Clue) -> Match:
        spellings = [clue.key]
        if clue.kind == "number" and self._clues.numbers_are_chebi:
            spellings.append(f"CHEBI:{clue.key}")
        elif clue.kind == "uniprot":
            spellings.append(ids.without_isoform(clue.key))
        if key := next(filter(self._matcher.knows, spellings), None):
            return Match(clue.given, key, BY_ID)
        return Match(clue.given, why_not=f"not an id in {self._matcher.library.name}, as PALS requires")


def _worth(matches: list[Match]) -> tuple[bool, bool]:
    return any(match.member for match in matches), any(match.identified for match in matches)
