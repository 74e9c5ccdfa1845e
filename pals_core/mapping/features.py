"""Which features stand for which members of a library."""

from collections import Counter, abc
from functools import cached_property

import pandas as pd

from pals_core._utils.errors import InputError, no_match
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed, plural
from pals_core.libraries import compounds, genes
from pals_core.libraries.name_variants import names_several
from pals_core.mapping import forms, lipids
from pals_core.mapping.feature_sets import fitted_to
from pals_core.mapping.hints import IdentifierHints
from pals_core.mapping.matcher import (
    BY_ABBREVIATION,
    BY_FORMULA,
    BY_LIPID_CLASS,
    BY_OTHER_SYMBOL,
    BY_SOUND,
    DOUBTFUL_WAYS,
    Match,
    Matches,
    matcher_for,
)
from pals_core.mapping.resolve import BY_CORRECTION, Resolver
from pals_core.mapping.second_look import proposal
from pals_core.model.library import Library, snapshot
from pals_core.model.study import Study

TABLE_COLUMNS = ["feature", "given", "match_id", "match_name", "matched_by", "n_sets", "why_not"]
PROPOSAL_COLUMNS = ["proposed_id", "proposed_name"]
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

    def __init__(self, library: Library, hints: IdentifierHints, matches: Matches, *, literal: bool) -> None:
        self.library = library
        self._hints = hints
        self._matches = matches
        self._n_sets = matcher_for(library).n_sets
        features, members = [], []
        in_sets: dict[str, Match] = {}  # one match for each feature that is in a set
        for feature in sorted(matches):
            found = matches[feature]
            for match in found if len(found) == 1 else _by_member(found, repeats=literal):
                if match.untested:
                    continue
                if match.member:
                    features.append(feature)
                    members.append(match.member)
                if match.member in self._n_sets:
                    in_sets[feature] = match
        self.links = pd.DataFrame({"feature": features, "member": members}, dtype="str")
        self.n_mapped = len(in_sets)
        self.notes = (
            *library.notes,
            *self._summary(in_sets),
            *self._loose_matches(in_sets),
            *self._assumptions(literal),
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each feature's matches and how they were made, or why there was none, in the study's order."""
        library, rows = self.library, []
        in_no_set = f"in no {library.set_noun} of {library.name}"
        without_hint = in_no_set if library.id_type in ("own", "feature") else "not identified"
        for feature in self._hints.features:
            found = self._matches.get(feature) or [Match(self._label(feature), why_not=without_hint)]
            for match in sorted(set(found)):
                member, why_not = match.member, match.why_not
                n_sets = self._n_sets.get(member, 0)
                if member and not n_sets:
                    why_not = in_no_set
                elif match.outsider and (name := compounds.name_of(match.outsider)):
                    why_not = f"{name} is {why_not}"
                name = library.names.get(member, member)
                row = (feature, match.given, member, name, match.matched_by, n_sets, why_not)
                near = "" if match.identified else self._proposals.get(feature, "")
                rows.append((*row, near, library.names.get(near, near)))
        return pd.DataFrame(rows, columns=TABLE_COLUMNS + PROPOSAL_COLUMNS)

    @cached_property
    def _proposals(self) -> dict[str, str]:
        matcher = matcher_for(self.library)
        unknown = (
            feature
            for feature, found in self._matches.items()
            if not any(match.identified for match in found)
        )
        return {
            feature: member
            for feature in (unknown if matcher.reads_loosely else ())
            if (member := proposal(matcher, self._hints.written_name(feature)))
        }

    @cached_property
    def shared_names(self) -> dict[str, str]:
        """The features whose own name is that of several compounds, such as mannitol/sorbitol, or
        that are proxies or stand for a class of lipids. Each is shown under its own name.
        """
        names = {}
        for feature, found in self._matches.items():
            if found and found[0].proxy:
                names[feature] = f"{found[0].proxy} [proxy]"
            elif found and found[0].how == BY_LIPID_CLASS:
                names[feature] = found[0].given
            elif any(match.member and match.how != BY_CORRECTION for match in found):
                texts = (self._label(feature), *(match.given for match in found))
                names[feature] = next(filter(names_several, texts), "")
        return {feature: name for feature, name in names.items() if name}

    def own_name(self, feature: str) -> str | None:
        return self._hints.own_name(feature)

    def name_of(self, feature: str) -> str:
        """The user's name for a feature, or else its compounds' names, or else its id."""
        members = sorted({match.member for match in self._matches.get(feature, ()) if match.member})
        return (
            self.own_name(feature)
            or " / ".join(self.library.names.get(key, key) for key in members)
            or feature
        )

    def _label(self, feature: str) -> str:
        return self._hints.names.get(feature, feature)

    def _summary(self, in_sets: dict[str, Match]) -> abc.Iterator[str]:
        ways = Counter(sorted(match.how for match in in_sets.values()))
        parts = ", ".join(f"{count:,} by {how}" for how, count in ways.most_common())
        total = counted(len(self._hints.features), "feature")
        sets = f"{plural(self.library.set_noun)} of {self.library.name}"
        text = f"Matched {self.n_mapped:,} of {total} to {sets}: {parts}."
        yield Note("matched", text, count=self.n_mapped)
        if disputed := [feature for feature, match in in_sets.items() if match.disputed]:
            first = in_sets[disputed[0]]
            text = (
                f"The id and the name disagree for {counted(len(disputed), 'feature')}, and the id was used: "
                f"'{self._label(disputed[0])}' has {first.given}, which is "
                f"{self.library.names.get(first.member, first.member)}. Check the mapping table."
            )
            yield (Note("disputed_id", text, features=disputed))
        if assumed := sum(match.assumed for match in in_sets.values()):
            yield Note(
                "usual_isomer",
                f"For {counted(assumed, 'feature')} the usual stereoisomer was taken, as L-alanine for "
                "alanine, because the study or the library does not state one.",
            )
        if proxies := [match for match in in_sets.values() if match.proxy]:
            yield Note(
                "proxy",
                f"An acylcarnitine or acylglycine stands for its acyl-CoA, which was not measured, as "
                f"'{proxies[0].proxy}' does for {self.library.names.get(proxies[0].member)}. "
                f"This holds for {counted(len(proxies), 'feature')}, marked [proxy].",
            )
        if ways[BY_FORMULA]:
            yield Note(
                "formula_alone",
                f"A match by formula alone ({counted(ways[BY_FORMULA], 'feature')}) counts for every "
                "isomer in the library, and may be none of them.",
            )

    def _loose_matches(self, in_sets: dict[str, Match]) -> abc.Iterator[str]:
        for how, code, what in (
            (BY_ABBREVIATION, "abbreviations", "An abbreviation was judged by the table's other names"),
            (BY_SOUND, "respelt", "A name was read as another spelling of a known one"),
            (BY_OTHER_SYMBOL, "other_symbols", "A former or lower-case symbol was taken for a human gene's"),
        ):
            if features := [feature for feature, match in in_sets.items() if match.how == how]:
                first = in_sets[features[0]]
                text = (
                    f"{what} for {counted(len(features), 'feature')}, as '{first.given}' is "
                    f"{self.library.names.get(first.member, first.member)}. Check the mapping table."
                )
                yield Note(code, text, features=features)
        others = sum(any(match.untested for match in found) for found in self._matches.values())
        if not self.library.lipid_sets and (others or any(m.how == BY_LIPID_CLASS for m in in_sets.values())):
            text = (
                "A class of lipids is one compound of a pathway, and its most abundant species stands for "
                f"it. That leaves out {counted(others, 'other lipid')}. The library classes tests "
                "every species."
            )
            yield Note("lipid_classes", text, count=others)

    def _assumptions(self, literal: bool) -> abc.Iterator[str]:
        if self.library.id_type not in ("own", "feature") and self._hints.numbers_are_chebi:
            yield Note("bare_ids", "Ids that are bare numbers were read as ChEBI ids.")
        if literal:
            unmatched = {*self._hints.annotations, *self._hints.labels} - set(self.links["feature"].tolist())
            if unmatched:
                yield Note(
                    "exact_ids",
                    "As in PALS, only the library's own ids were used. That leaves "
                    f"{counted(len(unmatched), 'feature')} with another id or a name unmatched.",
                )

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
    hints, library = IdentifierHints(study), snapshot(library)
    library = fitted_to(study, library) if library.member_details else _alternative(library, hints, exact)
    matches = Resolver(hints, forms.as_published(library)).as_annotated() if exact else None
    literal = matches is not None
    # Without its charge forms, a library of ChEBI ids would miss most of what a name stands for.
    if literal or (exact and library.id_type == "kegg"):
        library = forms.as_published(library)
    else:
        library = forms.merged(library)
    resolver = Resolver(hints, library)
    matches = matches or resolver.all_features()
    if not literal and (matcher := matcher_for(library)).reads_loosely:
        if library.lipid_sets:
            library, joined = lipids.in_classes(hints, matcher, matches)
        else:
            ranked = [feature for feature in lipids.by_abundance(study) if feature not in (corrections or ())]
            joined = lipids.in_pathways(hints, matcher, matches, ranked)
        matches |= joined
    if corrections:
        matches |= resolver.corrected(corrections, study.source)
    mapping = Mapping(library, hints, matches, literal=literal)
    if not mapping.n_mapped:
        raise _nothing_maps(study, library, matches)
    return mapping


def _alternative(library: Library, hints: IdentifierHints, exact: bool) -> Library:
    """The library under the kind of id that most features have."""
    if not library.alternatives:
        return library
    kinds = hints.kinds.copy()
    if library.loose_names and not exact:
        kinds["uniprot"] += genes.count_symbols(list(map(hints.written_name, hints.features)))
    best = max((library, *library.alternatives), key=lambda other: kinds[other.id_type])
    identified = len(hints.annotations) + len(hints.labels)
    if (best.id_type, library.id_type) == ("kegg", "chebi") and not exact:
        return best if hints.kinds["kegg"] >= _SHARE_FOR_KEGG_IDS * identified else library
    return best


def _nothing_maps(study: Study, library: Library, matches: Matches) -> InputError:
    source = study.annotation_source if len(study.annotations) else study.source
    given = sorted({match.given for found in matches.values() for match in found if match.given})
    if given:
        problem = (
            f"Nothing in {source} matches a {library.set_noun} of {library.name}. It has {listed(given, 3)}"
        )
    else:
        problem = (
            f"No feature of {source} has an id, name or formula that matches {library.name}. "
            f"The features are {listed(study.features.index, 3)}"
        )
    return no_match(
        f"{problem}; the library has {listed(sorted(matcher_for(library).n_sets), 3)}. Give annotations with "
        "KEGG, ChEBI or HMDB ids or compound names, or choose a library that fits these ids."
    )


def _by_member(matches: list[Match], *, repeats: bool) -> list[Match]:
    ordered = sorted(matches, key=lambda match: (match.member, match.matched_by))
    return ordered if repeats else list({match.member: match for match in ordered}.values())


def is_doubtful(table: pd.DataFrame) -> pd.Series:
    """Which rows of a mapping table put a feature in a set on weak or conflicting evidence."""
    return table["n_sets"].gt(0) & table["matched_by"].isin(DOUBTFUL_WAYS)
