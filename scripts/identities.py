"""Work out which ids and names, across all sources, stand for one compound."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from pals_core.libraries.formulae import skeleton
from pals_core.libraries.names import NameKey, is_placeholder, name_key
from scripts.convert_chebi import Compound

LONGEST_NAME = 70  # nobody types the longer names of compounds that are in no pathway
DOMINANCE = 2  # of rival compounds, one wins if it is in this many times the pathways of the next
_AMINO_ACID = re.compile(  # these and their derivatives are L unless they say otherwise
    "(?:alanine|arginine|asparagine|aspartate|citrulline|cysteine|glutamate|glutamine|histidine|leucine|lysine"
    "|methionine|ornithine|proline|serine|threonine|tryptophan|tyrosine|valine|ylglycine|carnitine)$"
)
_DIGIT = re.compile(r"\d")
_MIRRORED = {"d": "l", "l": "d", "r": "s", "s": "r", "+": "-", "-": "+"}


class Identities:
    """Groups of ids that are one compound, each known by one of its ids. ``join`` first, then add names."""

    def __init__(self, compounds: dict[str, Compound]) -> None:
        self.compounds = dict(compounds)
        self.keys = {key: name_key(compound.name) for key, compound in compounds.items()}
        self.listed_names = [(key, compound.name) for key, compound in compounds.items()]
        self._groups: dict[str, list[str]] = {}
        self.pathways: Counter[str] = Counter()
        self.names: dict[str, str] = {}  # name key -> compound
        self.named_by: dict[str, str] = {}  # name key -> the id whose name it is
        self._ambiguous: set[str] = set()
        self._all_names: list[tuple[NameKey, str]] = []

    def group(self, key: str) -> list[str]:
        return self._groups.get(key, [key])

    def compound(self, key: str) -> str:
        return self.group(key)[0]

    def named(self, name: str) -> str:
        return self.names[name_key(name).full]

    def ids(self) -> dict[str, str]:
        return {key: group[0] for key, group in sorted(self._groups.items()) if key != group[0]}

    def formula(self, key: str) -> str:
        known = (self.compounds[other].formula for other in self.group(key) if other in self.compounds)
        return next(filter(None, known), "")

    def plainest_name(self, key: str) -> str:
        """Uric acid, for 9H-purine-2,6,8-triol."""
        forms = [
            self.compounds[other]
            for other in self.group(key)
            if other in self.compounds and other.startswith("CHEBI")
        ]
        names = (name for name, formula in forms if formula == self.compounds[key].formula)
        return min(names, key=lambda name: (len(name), name))

    def may_be(self, key: str, formula: str) -> bool:
        ours, theirs = skeleton(self.formula(key)), skeleton(formula)
        return not ours or not theirs or ours == theirs

    def join(self, first: str, second: str) -> None:
        """Make two ids one compound, unless their formulae differ or that would join mirror images."""
        ours, theirs = self.group(first), self.group(second)
        if ours[0] == theirs[0] or not self.may_be(first, self.formula(second)):
            return
        keys = {self.keys[key] for key in ours if key in self.keys}
        for other in (self.keys[key] for key in theirs if key in self.keys):
            if other.chirality and other._replace(chirality=_mirrored(other.chirality)) in keys:
                return
        joined = sorted(ours + theirs, key=_rank)
        self._groups.update(dict.fromkeys(joined, joined))

    def join_namesakes(self) -> None:
        first: dict[tuple[str, str], str] = {}
        for key, compound in self.compounds.items():
            if atoms := skeleton(compound.formula):
                self.join(first.setdefault((self.keys[key].full, atoms), key), key)

    def count_pathways(self, sets: Iterable[list[str]]) -> None:
        for members in sets:
            self.pathways.update({self.compound(member) for member in members})

    def add_names(self, names: Iterable[tuple[str, str]], *, overrule: bool = False) -> None:
        """Index (id, name) pairs. Names from an earlier call win, unless these overrule them."""
        rivals: dict[str, dict[str, str]] = defaultdict(dict)
        for key, name in names:
            compound = self.compound(key)
            if not is_placeholder(name) and (len(name) <= LONGEST_NAME or self.pathways[compound]):
                parts = name_key(name)
                self._all_names.append((parts, compound))
                rivals[parts.full].setdefault(compound, key)
        for text, compounds in rivals.items():
            if not overrule and (text in self.names or text in self._ambiguous):
                continue
            if winner := self._dominant(compounds):
                self.names[text], self.named_by[text] = winner, compounds[winner]
            else:
                self._ambiguous.add(text)

    def attach(self, key: str, compound: Compound, synonyms: Iterable[str] = ()) -> None:
        """Add a compound of a source that has no cross-references, by its name."""
        for name in [compound.name, *synonyms]:
            known = self.names.get(name_key(name).full)
            if known and self.may_be(known, compound.formula):
                self.alias(key, known)
                return
        self.compounds.setdefault(key, compound)
        self.add_names([(key, compound.name)])

    def alias(self, key: str, known: str) -> None:
        """Make an id one more for a compound, which keeps the id that it is known by."""
        joined = [*self.group(known), key]
        self._groups.update(dict.fromkeys(joined, joined))

    def usual_isomers(self, human: set[str]) -> dict[str, tuple[str, str]]:
        """For a name without stereochemistry, the isomer that pathways mean, and whether it is D or L."""
        rivals: dict[str, set[str]] = defaultdict(set)
        natural: dict[str, str] = {}
        hands: dict[tuple[str, str], list[NameKey]] = defaultdict(list)
        for parts, compound in self._all_names:
            if _AMINO_ACID.search(parts.body) and set(parts.chirality) - {","} == {"l"}:
                natural.setdefault(parts.achiral, compound)
                hands[parts.achiral, compound].append(parts)
            if self.pathways[compound] and "d,d" not in parts.chirality:
                # KEGG alone often lists a rare cis or trans form and leaves the usual one unmarked. And
                # (9Z)-octadecenoate without its geometry no longer says where the double bond is.
                keeps_places = not _DIGIT.search(parts.geometry) or _DIGIT.search(parts.body)
                bodies = {parts.body} if compound in human and keeps_places else set()
                for text in {parts.achiral, *bodies} - {parts.full}:
                    rivals[text].add(compound)
                    hands[text, compound].append(parts)
        usual = {}
        for text in sorted({*rivals, *natural}):
            winner = (text in rivals and self._dominant(rivals[text])) or natural.get(text)
            unspecified = self.names.get(text)
            if winner and (not unspecified or self.may_be(unspecified, self.formula(winner))):
                usual[text] = (winner, _hand(hands[text, winner]))
        return usual

    def narrower(self, usual: dict[str, tuple[str, str]]) -> Iterator[tuple[str, str]]:
        """Each compound of unspecified stereochemistry, with its usual isomer."""
        geometric = {compound for parts, compound in self._all_names if parts.geometry}
        for text, (isomer, hand) in usual.items():
            general = self.names.get(text, isomer)
            chiral = any(self.keys[key].chirality for key in self.group(general) if key in self.keys)
            if general != isomer and not chiral and (hand or general not in geometric):
                yield general, isomer

    def _dominant(self, compounds: Iterable[str]) -> str | None:
        first, *others = sorted(compounds, key=lambda compound: (-self.pathways[compound], compound))
        if not others or self.pathways[first] >= max(DOMINANCE * self.pathways[others[0]], 1):
            return first
        return None


def _hand(spellings: list[NameKey]) -> str:
    """``d`` or ``l``, by those letters before R or S; ``?`` for other marks of chirality; else empty."""
    marks = [re.sub("^(alpha|beta),", "", parts.chirality) for parts in spellings if parts.chirality]
    marks.sort(key=lambda mark: (mark not in ("d", "l"), len(mark), mark))
    return (NameKey("", "", marks[0]).hand or "?") if marks else ""


def _mirrored(chirality: str) -> str:
    return "".join(_MIRRORED.get(character, character) for character in chirality)


def _rank(key: str) -> tuple[bool, int, str]:
    return not key.startswith("CHEBI:"), len(key), key
