"""Adducts, from their names: ``M+H``, ``2M+Na``, ``[M+FA-H]-``."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from molmass import ELECTRON, ELEMENTS, Formula, FormulaError

from pals_core._utils.errors import InputError, bad_option
from pals_core._utils.wording import listed
from pals_core.model.study import MODES

Adducts = Mapping[str, tuple[str, ...]]  # names, by mode

METAPONE: Adducts = {
    "positive": ("M+H", "M+NH4", "M+Na", "M+ACN+H", "M+ACN+Na", "M+2ACN+H", "2M+H", "2M+Na", "2M+ACN+H"),
    "negative": ("M-H", "M-2H", "M-H2O-H", "M+Cl"),
}
PRIMARY: Adducts = {"positive": ("M+H",), "negative": ("M-H",)}
COMMON: Adducts = {
    "positive": (
        *METAPONE["positive"],
        *("M+K", "M+H-H2O", "M+H-2H2O", "M+H-NH3", "M+CH3OH+H", "M+2Na-H", "M+2H", "M+H+Na", "M+3H"),
        *("2M+NH4", "2M+K"),
    ),
    "negative": (
        *METAPONE["negative"],
        *("M+FA-H", "M+HAc-H", "M+Na-2H", "M+K-2H", "M+Br", "M+TFA-H", "M-H-CO2", "M-3H"),
        *("2M-H", "2M+FA-H", "2M+HAc-H"),
    ),
}

_SOLVENTS = {
    "acn": "C2H3N",
    "meoh": "CH4O",
    "etoh": "C2H6O",
    "isoprop": "C3H8O",
    "ipa": "C3H8O",
    "dmso": "C2H6OS",
    "fa": "CH2O2",
    "hac": "C2H4O2",
    "hoac": "C2H4O2",
    "tfa": "C2HF3O2",
    "ac": "C2H3O2",
    "oac": "C2H3O2",
}
_CHARGES = {  # by formula, in Hill's order
    **dict.fromkeys(["H", "Li", "Na", "K", "Cs", "Ag", "H4N"], 1),
    **dict.fromkeys(["Mg", "Ca"], 2),
    **dict.fromkeys(["F", "Cl", "Br", "I", "CHO2", "C2H3O2", "C2F3O2", "NO3"], -1),
}
_ACIDS = {"CH2O2", "C2H4O2", "C2HF3O2"}  # formic, acetic and trifluoroacetic
_TERM = r"([+-])([1-9]\d?|)([A-Za-z][A-Za-z0-9]*)"
_BODY = rf"(?P<size>[1-9]?)M(?P<terms>(?:{_TERM})*)"
_NAMES = (re.compile(rf"\[{_BODY}\](?P<charge>[1-9]?[+-]|)"), re.compile(rf"{_BODY}(?P<charge>[+-]?)"))


class Adduct(NamedTuple):
    """``size`` molecules, with ``change`` atoms more that weigh ``shift``, electrons included."""

    name: str
    size: int
    charge: int
    shift: float
    change: tuple[tuple[str, int], ...]

    @property
    def mode(self) -> str:
        return MODES[self.charge < 0]

    @property
    def identity(self) -> tuple[object, ...]:
        """A key that is the same for every spelling of one adduct."""
        return self.size, self.charge, self.change


@lru_cache(maxsize=1024)
def parse_adduct(name: str) -> Adduct:
    """Parse an adduct's name, mending the usual typing errors. The result's ``name`` shows the reading."""
    text = "".join(name.split()).replace("−", "-").replace("–", "-")
    text = re.sub(_TERM, lambda term: term[1] + term[2] + _with_oxygen(term[3]), text)
    text = re.sub(r"\+O?Ac-H(?=$|[]+-])(?!\]2)", "+HAc-H", text)  # else acetate less a proton, twice charged
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _NAMES)), None)
    if found is None:
        raise _unknown(name, "")

    change, shift, carried, has_acid = Counter[str](), 0.0, 0, False
    for sign, times, group in re.findall(_TERM, found["terms"]):
        count, formula = int(sign + (times or "1")), _group(group, name)
        change.update({element: count * item.count for element, item in formula.composition().items()})
        shift += count * formula.monoisotopic_mass
        carried += count * _CHARGES.get(formula.formula, 0)
        has_acid |= count > 0 and formula.formula in _ACIDS

    stated = found["charge"]
    charge = int(stated[-1] + (stated[:-1] or "1")) if stated else carried
    if not charge:
        raise _unknown(name, ": it has no charge")
    if carried and carried != charge:
        raise _unknown(name, f": its parts add up to a charge of {carried:+}")
    if found["terms"] and not carried and not _can_carry(change, charge):
        if has_acid and charge == -1:  # [M+FA]- is written for the formate adduct
            return parse_adduct(f"{text[: found.end('terms')]}-H{text[found.end('terms') :]}")
        raise _unknown(name, ": nothing that it gains or loses explains its charge")
    atoms = tuple(sorted((element, count) for element, count in change.items() if count))
    return Adduct(text, int(found["size"] or 1), charge, shift - charge * ELECTRON.mass, atoms)


def choose_adducts(names: Iterable[str], modes: Collection[str], defaults: Adducts) -> list[Adduct]:
    """The named adducts, each once, and the defaults for a mode that has none named."""
    named = [parse_adduct(name) for name in names]
    for adduct in named:
        if adduct.mode not in modes:
            raise bad_option(
                f"'{adduct.name}' is a {adduct.mode} ion, and no features were given in {adduct.mode} mode. "
                "Leave it out, or correct the mode."
            )
    chosen = [
        adduct
        for mode in modes
        for adduct in [each for each in named if each.mode == mode] or map(parse_adduct, defaults[mode])
    ]
    return list({adduct.identity: adduct for adduct in chosen}.values())


def _can_carry(change: Mapping[str, int], charge: int) -> bool:
    """Whether atoms can come or go as an ion of this charge, as CH3+ and OH- do and water does not."""
    elements = [(ELEMENTS[symbol.lstrip("0123456789")], count) for symbol, count in change.items()]
    electrons = sum(element.number * count for element, count in elements) - charge
    has_transition_metal = any(element.block == "d" for element, _ in elements)  # of any charge
    return has_transition_metal or (abs(charge) == 1 and electrons % 2 == 0)


def _with_oxygen(group: str) -> str:
    """H2O for H20 and CO2 for C02: a zero is an O where no formula could have that number."""
    group = re.sub(r"(?<=[A-Za-z])0+", lambda zeros: "O" * len(zeros[0]), group)
    return re.sub(r"(?<=H\d)0", "O", group) if _has_too_much_hydrogen(group) else group


def _has_too_much_hydrogen(group: str) -> bool:
    counts = [(element, int(count or 1)) for element, count in re.findall(r"([A-Z][a-z]?)(\d*)", group)]
    hydrogen = sum(count for element, count in counts if element == "H")
    return hydrogen > 3 * (sum(count for _, count in counts) - hydrogen) + 4


def _group(group: str, name: str) -> Formula:
    try:
        formula = Formula(_SOLVENTS.get(group.lower(), group), parse_groups=False, parse_oligos=False)
        formula.composition()
    except FormulaError:
        raise _unknown(name, f": '{group}' is neither a formula nor a solvent") from None
    if _has_too_much_hydrogen(group):
        raise _unknown(name, f": no molecule has as much hydrogen as '{group}'")
    return formula


def _unknown(name: str, why: str) -> InputError:
    return bad_option(
        f"The adduct '{name}' is unknown{why}. Write it like {listed(['M+H', 'M-H2O-H', '2M+Na'])}, "
        "with the charge where the parts do not show it: '[M-CH3]-'."
    )
