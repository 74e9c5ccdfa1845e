"""Molecular formulae as people write them."""

import re
from collections import Counter

_ELEMENTS = "As|Br|Ca|Cl|Co|Cu|Fe|Mg|Mn|Mo|Na|Se|Si|Zn|[BCFHIKNOPS]"
_FORMULA = re.compile(rf"\[?((?:(?:{_ELEMENTS})(?:[1-9]\d*)?)+)\]?(?:\d?[+-]+)?")
_ATOM = re.compile(rf"({_ELEMENTS})(\d*)")


def atoms(formula: str) -> Counter[str]:
    """The count of each element. Empty for what is not a plain formula, such as one with an R group."""
    counts: Counter[str] = Counter()
    if found := _FORMULA.fullmatch(formula.replace(" ", "")):
        for element, count in _ATOM.findall(found[1]):
            counts[element] += int(count or 1)
    return counts


def written(counts: Counter[str]) -> str:
    """Carbon, hydrogen, then the other elements in alphabetical order."""
    order = sorted(+counts, key=lambda element: (element != "C", element != "H", element))
    return "".join(element + (str(counts[element]) if counts[element] > 1 else "") for element in order)


def standard(formula: str) -> str:
    return written(atoms(formula))


def skeleton(formula: str) -> str:
    """The formula without hydrogen, which all charge forms of a compound share."""
    counts = atoms(formula)
    del counts["H"]
    return written(counts)


def is_formula(text: str) -> bool:
    """Whether text that could also be a name (``C16``, ``PC``, ``SOP``) can only be a formula."""
    return _FORMULA.match(text) is not None and "C" in (counts := atoms(text)) and counts["H"] > 1
