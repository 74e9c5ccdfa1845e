"""The acyl-CoA that an acylcarnitine or an acylglycine reports on.

Acyl-CoAs stay inside cells and are seldom measured. What builds up of one leaves as these conjugates.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pals_core.libraries import compounds, formulae
from pals_core.libraries.name_variants import readings
from pals_core.libraries.names import name_key
from pals_core.model.library import Library

_STEMS = (
    "eth prop but pent hex hept oct non dec undec dodec tridec tetradec pentadec hexadec heptadec octadec "
    "nonadec icos henicos docos tricos tetracos pentacos hexacos"
)
_CARBONS = {stem: carbons for carbons, stem in enumerate(_STEMS.split(), start=2)}
_DOUBLE_BONDS = {"an": 0, "en": 1, "adien": 2, "atrien": 3, "atetraen": 4, "apentaen": 5, "ahexaen": 6}
# A trivial name ends in -yl or -oyl as its writer pleases.
_TRIVIAL = {
    "isovaler": "3-methylbutano",
    "isobutyr": "2-methylpropano",
    "tigl": "2-methylbuteno",
    "methacryl": "2-methylpropeno",
    "acryl": "propeno",
    "croton": "buteno",
    "propion": "propano",
    "butyr": "butano",
    "valer": "pentano",
    "capro": "hexano",
    "capryl": "octano",
    "laur": "dodecano",
    "myrist": "tetradecano",
    "myristole": "tetradeceno",
    "palmit": "hexadecano",
    "palmitole": "hexadeceno",
    "margar": "heptadecano",
    "stear": "octadecano",
    "arachid": "icosano",
    "eruc": "docoseno",
    "nervon": "tetracoseno",
    "adren": "docosatetraeno",
    "behen": "docosano",
    "lignocer": "tetracosano",
    "cerot": "hexacosano",
    "malon": "propanedio",
    "succin": "butanedio",
    "glutar": "pentanedio",
    "adip": "hexanedio",
    "pimel": "heptanedio",
    "suber": "octanedio",
    "sebac": "decanedio",
}
_TRIVIAL_NAME = re.compile(rf"({'|'.join(sorted(_TRIVIAL, key=len, reverse=True))})o?yl$")
_STEREO = re.compile(r"\((?:[\d,rsez ]+|[+/±-]+)\)-?|\b(?:dl|[dlrs]|cis|trans|n|o)\b[-, ]*")
_CHAIN = r"(?:c ?|(?=\d+:))(\d\d?)(?::(\d))?((?:[ :;-]*(?:\d-)?(?:oh|dc|m)\b)*)"
_SHORTHAND = re.compile(
    rf"{_CHAIN}[ -]*(?:acyl[ -]?)?carnitine|(?:(?:acyl[ -]?)?carnitine|a?car)[ -]*[(\[]?(?:{_CHAIN})[)\]]?"
)
_CONJUGATE = re.compile(r"([^/]+yl)[)\]]?[ -]*(?:carnitine|glycine)(?: *[(\[](?:c?\d[^ ]*)[)\]])*(?: \d)?")
_STRAIGHT = re.compile(
    rf"(?:[\d,]*(hydroxy))?[\d,]*({'|'.join(_CARBONS)})({'|'.join(_DOUBLE_BONDS)})(e?di)?oyl"
)
# These acyl groups come off proteins, and not off CoA.
_OF_PROTEINS = re.compile(r"(?:acetyl|formyl)[ -]*glycine")
_COA = formulae.atoms("C21H36N7O16P3S")


class Chain(NamedTuple):
    """All that shorthand such as C5:1-OH says of an acyl group."""

    carbons: int
    double_bonds: int
    hydroxy: bool
    dicarboxylic: bool

    @property
    def formula_of_coa(self) -> str:
        atoms = _COA.copy()
        atoms["C"] += self.carbons
        atoms["H"] += 2 * (self.carbons - 1 - self.double_bonds - self.dicarboxylic)
        atoms["O"] += 1 + self.hydroxy + 2 * self.dicarboxylic
        return formulae.written(atoms)


class AcylCoAs:
    """Some members of a library, indexed by their acyl group if they are esters of CoA."""

    def __init__(self, library: Library, members: Iterable[str]) -> None:
        self._by_acyl: dict[str, list[str]] = defaultdict(list)
        self._by_formula: dict[str, list[str]] = defaultdict(list)
        self._by_compound: dict[str, list[str]] = defaultdict(list)
        self._acyl: dict[str, str] = {}
        for member in sorted(members):
            if (name := library.names.get(member, "").lower()).endswith("-coa"):
                self._acyl[member] = _acyl_key(name.removesuffix("-coa"))
                self._by_acyl[self._acyl[member]].append(member)
                self._by_formula[formulae.standard(library.formulae.get(member, ""))].append(member)
                self._by_compound[compounds.of_id(member)].append(member)

    def reported_by(self, name: str) -> list[str]:
        """The members that a conjugate stands for: each isomer, where its name leaves that open."""
        for names in readings(name):
            if members := {member for each in names for member in self._of_one(each)}:
                return sorted(members)
        return []

    def _of_one(self, name: str) -> list[str]:
        text = _STEREO.sub("", name.lower().replace("*", "").replace("_", " ")).strip()
        if found := _SHORTHAND.fullmatch(text):
            carbons, double_bonds, marks = found.groups()[:3] if found[1] else found.groups()[3:]
            chain = Chain(int(carbons), int(double_bonds or 0), "oh" in marks, "dc" in marks)
            return self._with_chain(chain)
        if not (found := _CONJUGATE.fullmatch(text)) or _OF_PROTEINS.match(text):
            return []
        for acyl in _with_usual_locants(found[1].strip("([")):
            compound = compounds.of_name(name_key(f"{acyl}-CoA")) or ""
            if members := self._by_acyl.get(_acyl_key(acyl)) or self._by_compound.get(compound):
                return members
        # Beta-oxidation moves a double bond along the chain, so its place does not matter.
        if straight := _STRAIGHT.fullmatch(key := _acyl_key(found[1])):
            hydroxy, stem, bonds, dicarboxylic = straight.groups()
            if not hydroxy or re.match("3?hydroxy", key):
                chain = Chain(_CARBONS[stem], _DOUBLE_BONDS[bonds], bool(hydroxy), bool(dicarboxylic))
                return [member for member in self._with_chain(chain) if "ethyl" not in self._acyl[member]]
        return []

    def _with_chain(self, chain: Chain) -> list[str]:
        def fits(acyl: str) -> bool:
            return ("hydroxy" in acyl) == chain.hydroxy and not re.search("oxo|aceto", acyl)

        members = self._by_formula.get(chain.formula_of_coa, [])
        return [member for member in members if fits(self._acyl[member])]


def _with_usual_locants(acyl: str) -> Iterator[str]:
    yield acyl
    if acyl.startswith("hydroxy"):
        yield f"3-{acyl}"
    elif acyl.startswith("methyl"):
        yield from (f"2-{acyl}", f"3-{acyl}")
    elif re.match("2-m?ethyl(?:malon|succin)", acyl):
        yield acyl[2:]  # it has no other place


def _acyl_key(acyl: str) -> str:
    """One spelling for an acyl group, without stereochemistry or the places of its double bonds."""
    text = _STEREO.sub("", acyl).replace("eicos", "icos").replace("beta-", "3-").replace("alpha-", "2-")
    text = re.sub(r"-[\d,ez]+-(?=(?:di|tri|tetra)?enoyl)", "", text)
    text = _TRIVIAL_NAME.sub(lambda found: f"{_TRIVIAL[found[1]]}yl", text)
    return re.sub(r"[^a-z0-9,]", "", re.sub(r"^[\d,ez]+-(?=[a-z]+enoyl)(?!m?ethyl|hydroxy|oxo)", "", text))
