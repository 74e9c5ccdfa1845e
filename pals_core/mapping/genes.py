"""Matching gene symbols to a library of human proteins or genes."""

import re

from pals_core.libraries import genes, ids
from pals_core.libraries.species import HUMAN
from pals_core.mapping.hints import IdentifierHints
from pals_core.mapping.matcher import BY_CROSS_REFERENCE, BY_OTHER_SYMBOL, BY_SYMBOL, Match, Matcher, Matches


def takes_symbols(matcher: Matcher) -> bool:
    library = matcher.library
    return (
        library.loose_names and library.id_type in ids.GENES_AND_PROTEINS and library.species in (HUMAN, None)
    )


def match_features_by_symbol(hints: IdentifierHints, matcher: Matcher, matches: Matches) -> Matches:
    """Matches for the features without an id of the library's own type, which a symbol must not overrule."""
    found = {}
    for feature in hints.features:
        given = hints.annotations.get(feature, ()) + hints.label(feature)
        stated = [hint for hint in given if not genes.ids_of(hint.key)]
        if any(match.member for match in matches.get(feature, ())) or any(
            hint.kind == matcher.library.id_type for hint in stated
        ):
            continue
        crossed = [hint.key for hint in stated if hint.kind in ids.GENES_AND_PROTEINS]
        texts = (";".join(crossed), hints.written_name(feature), feature)
        if named := next(filter(None, (by_symbol(matcher, text) for text in texts)), None):
            found[feature] = named
    return found


def by_symbol(matcher: Matcher, text: str) -> list[Match]:
    """The members for a gene symbol or a UniProt or Ensembl id, or for each of a group, as in HBA1;HBB."""
    matches = []
    for name in re.split(r" *(?:[;,|]|///) *", text.strip()):
        is_id = ids.is_id(name) and not genes.ids_of(name)  # P2RY12 has the shape of an accession
        if symbol := genes.approved(ids.without_isoform(name) if is_id else name):
            how = BY_SYMBOL if symbol == name else BY_CROSS_REFERENCE if is_id else BY_OTHER_SYMBOL
            members = [key for key in genes.ids_of(symbol) if key in matcher.n_sets]
            outside = Match(name, why_not=f"{symbol} is not in {matcher.library.name}")
            matches += [Match(name, member, how) for member in members] or [outside]
    return matches
