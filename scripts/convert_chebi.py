"""ChEBI's compounds, with their charge forms and tautomers."""

import html
import re
from collections import defaultdict
from typing import NamedTuple

from pals_core.libraries import formulae
from scripts.wheels import Wheels

_CHARGE = re.compile(r"\((\d?)([+-])\)$")
_ODD_VALENCE = ("H", "N", "P", "F", "Cl", "Br", "I", "Na", "K", "As", "B")


class Compound(NamedTuple):
    name: str
    formula: str  # empty if unknown


def pals_compounds(wheels: Wheels, database: str, prefix: str = "") -> dict[str, Compound]:
    entities = wheels.json("pals-pathway", f"pals/data/{database}.json.zip")
    return {
        prefix + key: Compound(html.unescape(row["display_name"]), row["unique_id"])
        for key, row in entities.items()
    }


def families(wheels: Wheels) -> list[list[str]]:
    """The groups of ids that are conjugate acids, conjugate bases or tautomers of each other."""
    relations = wheels.table("pymultiomics", "pyMultiOmics/data/relation.tsv", sep="\t")
    kept = relations[
        relations["TYPE"].isin(["is_conjugate_acid_of", "is_conjugate_base_of", "is_tautomer_of"])
    ]
    family: dict[int, set[int]] = defaultdict(set)
    for first, second in zip(kept["INIT_ID"], kept["FINAL_ID"], strict=True):
        joined = family[first] | family[second] | {first, second}
        family.update(dict.fromkeys(joined, joined))
    distinct = sorted({tuple(sorted(numbers)) for numbers in family.values()})
    return [[f"CHEBI:{number}" for number in numbers] for numbers in distinct]


def neutralised(listed: dict[str, Compound], groups: list[list[str]]) -> dict[str, Compound]:
    """Each id with the name and formula of its uncharged form, which is what people and masses refer to."""
    neutral = {key: _with_protons(compound) for key, compound in listed.items()}
    for group in groups:
        if forms := [listed[key] for key in group if key in listed]:
            best = _with_protons(min(forms, key=_unlike_neutral))
            skeleton = formulae.skeleton(best.formula)
            for key in group:
                if key not in listed or formulae.skeleton(listed[key].formula) == skeleton:
                    neutral[key] = best
    return neutral


def _unlike_neutral(compound: Compound) -> tuple[int, bool, int, int]:
    counts = formulae.atoms(compound.formula)
    odd = sum(counts[element] for element in _ODD_VALENCE) % 2  # as only an ion or a radical can be
    stated = _CHARGE.search(compound.name)
    is_ion = compound.name.endswith(("anion", "cation", "ium"))
    charge = int(stated[1] or 1) if stated else odd or 2 * is_ion
    # An anion with two protons off may look neutral, but it has fewer hydrogens than its acid.
    return charge, bool(re.search("zwitterion|ammonio", compound.name)), -counts["H"], len(compound.name)


def _with_protons(compound: Compound) -> Compound:
    """An organic anion that has no neutral relative in ChEBI, as its acid."""
    charge, counts = _CHARGE.search(compound.name), formulae.atoms(compound.formula)
    if not charge or charge[2] == "+" or not (counts["C"] and counts["O"]):
        return compound
    counts["H"] += int(charge[1] or 1)
    return Compound(compound.name[: charge.start()], formulae.written(counts))
