"""What a study says about the identity of each feature."""

from collections import Counter, defaultdict
from functools import cache, cached_property
from typing import NamedTuple

from pals_core.libraries import compounds, formulae, ids
from pals_core.libraries.names import is_placeholder
from pals_core.study import Study


class Clue(NamedTuple):
    kind: str  # a type of id, "number", "name" or "formula"
    key: str  # in its standard spelling
    given: str  # as the user wrote it


class Clues:
    """A study's annotations, names and formulae, each sorted into its kind."""

    def __init__(self, study: Study) -> None:
        self.features: list[str] = study.features.index.tolist()
        self.names = _column(study, "name")
        self.formulae = _column(study, "formula")
        self.annotations: dict[str, list[Clue]] = defaultdict(list)  # with their repeats
        read, present = cache(clues_in), set(self.features)
        rows = study.annotations.dropna()
        for feature, text in zip(rows["row_id"].tolist(), rows["entity_id"].tolist(), strict=True):
            if feature in present:
                self.annotations[feature] += read(text)
        self.annotations = {feature: clues for feature, clues in self.annotations.items() if clues}
        self._numbers = {
            clue.key for clues in self.annotations.values() for clue in clues if clue.kind == "number"
        }

    @cached_property
    def labels(self) -> dict[str, list[Clue]]:
        """What the name and id of each feature without annotations say."""
        labels = {
            feature: self._label(feature) for feature in self.features if feature not in self.annotations
        }
        return {feature: clues for feature, clues in labels.items() if clues}

    @cached_property
    def numbers_are_chebi(self) -> bool:
        """In annotations a bare number is a ChEBI id, as in PALS. Features' ids have to look like them."""
        if self.annotations:
            return bool(self._numbers) and compounds.could_be_chebi(self._numbers)
        numbers = [key for kind, key in map(ids.parse, self.features) if kind == "number"]
        return 2 * len(numbers) > len(self.features) and compounds.look_like_chebi(numbers)

    @cached_property
    def kinds(self) -> Counter[str]:
        """How many features have each kind of clue."""
        return Counter(
            kind
            for clues in (*self.annotations.values(), *self.labels.values())
            for kind in {self.kind_of(clue) for clue in clues}
        )

    def kind_of(self, clue: Clue) -> str:
        return "chebi" if clue.kind == "number" and self.numbers_are_chebi else clue.kind

    def of(self, feature: str) -> list[Clue]:
        """All that is known of a feature, but for its formula."""
        if feature in self.annotations:
            return self.annotations[feature] + self._label(feature)
        return self.labels.get(feature, [])

    def _label(self, feature: str) -> list[Clue]:
        own = clues_in(feature)
        named = clues_in(self.names[feature]) if feature in self.names else []
        numbers = not self.annotations and self.numbers_are_chebi
        return [
            clue
            for clue in dict.fromkeys(own + named)
            if (clue.kind != "number" or (numbers and clue in own))
            and (clue.kind != "name" or not (is_placeholder(clue.key) or (named and clue not in named)))
        ]


def clues_in(cell: str) -> list[Clue]:
    pieces = ids.parse_cell(cell)
    return [_clue(kind, key, cell.strip() if len(pieces) == 1 else key) for kind, key in pieces]


def _clue(kind: str, key: str, given: str) -> Clue:
    if kind == "own":
        kind = "formula" if formulae.is_formula(key) else "name"
    return Clue(kind, key, given)


def _column(study: Study, name: str) -> dict[str, str]:
    if name not in study.features:
        return {}
    cells = study.features[name].dropna()
    return {feature: text for feature, text in zip(cells.index.tolist(), cells.tolist(), strict=True) if text}
