"""The uncharged molecule behind a library's formula."""

import math
import re
from collections import Counter
from functools import cache
from typing import NamedTuple

from molmass import Formula

from pals_core.libraries import formulae

_SIGNED = re.compile(r"(?P<body>.*?)(?:\](?P<before>\d))?(?P<signs>\++|-+)(?P<after>\d?)")
_ODD_VALENCE = frozenset({"H", "B", "N", "P", "As", "F", "Cl", "Br", "I", "Na", "K"})
_METALS = frozenset({"Co", "Cu", "Fe", "Mn", "Mo"})  # with several valences, so that parity tells nothing
_FRAGMENT = re.compile(r"group|radical|semiquinone|(?<!hydro)peroxy-|residue|protein|\(\.\)", re.IGNORECASE)
_CATION = re.compile(
    r"cholin|betain|carnitin|thiamin|thpp|ammonio|trimethyl|nicotin|methenyl|idin\b|ium\b|\+", re.IGNORECASE
)
_ANION = re.compile(r"ate\b|acid\b|coa\b|uronide", re.IGNORECASE)


class Molecule(NamedTuple):
    """``charge`` is that of the formula as the library has it. The atoms and the mass are without it."""

    atoms: Counter[str]
    mass: float
    charge: int


def molecule(formula: str, name: str = "") -> Molecule | None:
    """The uncharged molecule for a formula, by adding or removing protons. None if it has no one mass."""
    signed = _SIGNED.fullmatch(formula.replace(" ", "")) if "+" in formula or "-" in formula else None
    atoms = formulae.atoms(signed["body"] if signed else formula)
    if signed:
        size = signed["before"] or signed["after"] or len(signed["signs"])
        charge: int | None = int(f"{signed['signs'][0]}{size}")
    else:
        charge = _unstated_charge(atoms, name)
    if not atoms or charge is None or atoms["H"] < charge:
        return None
    atoms["H"] -= charge
    mass = math.fsum(count * _mass(element) for element, count in atoms.items())
    return Molecule(atoms, mass, charge) if mass else None


def _unstated_charge(atoms: Counter[str], name: str) -> int | None:
    """The charge of a formula written without one, as choline's C5H14NO, from its electrons and name."""
    unpaired = sum(count for element, count in atoms.items() if element in _ODD_VALENCE) % 2
    if not unpaired or not atoms["C"] or not _METALS.isdisjoint(atoms):
        return 0
    if _FRAGMENT.search(name):
        return None
    if _CATION.search(name):
        return 1
    if _ANION.search(name):
        return -1
    like_anthocyanin = atoms["C"] >= 15 and atoms["O"] >= 5 and atoms["H"] < 1.4 * atoms["C"]
    return 1 if atoms["N"] or atoms["S"] or atoms["Se"] or like_anthocyanin else -1


@cache
def _mass(element: str) -> float:
    return float(Formula(element).monoisotopic_mass)
