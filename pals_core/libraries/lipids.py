"""Lipid shorthand: the class, carbons and double bonds of a species, read by pygoslin."""

import re
from contextlib import suppress
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from pals_core.libraries import store
from pals_core.libraries.loose_names import without_qualifiers

CHAIN = re.compile(r"(\d{1,3}):(\d\d?)")
_STANDARD = re.compile(r"(?<![a-z])d\d\d?\b(?![:.])|13c|\b(?:is|istd)\b|\[2\]h", re.IGNORECASE)
# Not ST or SE: a sterol's numbers are not those of a chain.
_ABBREVIATION = re.compile(r"(?!S[TE]$)(?=.*(?:[A-Z].*[A-Z]|Cer))[\w-]{2,12}")
_LONGEST_ACYL = 26  # a sphingolipid with no more carbons is named by its acyl chain alone
_HEAD_AND_CHAINS = re.compile(r"(.*?)[ _(]*((?:(?<![A-Za-z])(?:[OPop]-|[dtmCc]))?\d+:\d.*)")
# What programs and kits write that pygoslin's grammars lack, applied in order.
_DIALECTS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in [
        (r"^(?:low score|no ms2|w/o ms2): ?|\*|\|.*", ""),  # MS-DIAL gives the sum, a bar, and the chains
        (r"[ _;]*\[\d?M[+-].*|(?<=[\d)])[ _]?[+-](?:H|Na|K|NH4|HCOO|CH3COO|AcO)\b.*", ""),
        (r"(?<=\)) *(?:\[.*\]|\([a-c]\))$", ""),
        (r"(?<=\d)\(?n-?\d+\)?(?: or [\dn]+)?", ""),
        (r"\((?:\d+[EZ],?)+\)|\(\d-?OH\)|(?<=\d)\(OH\)", ""),
        (
            r"\[[A-Z]+\]|[_-][A-Z]{0,2}(?:DS|NS|AS)\b",
            "",
        ),
        (r"^C(\d+:\d+) (\w+)( plasmalogen)?(?: \(d18:1\)|[ -][A-C])?$", r"\2\3 \1"),  # the Broad Institute's
        (r" plasmalogen ", " O-"),
        (r"^(\d+:\d+) ([A-Z][A-Z ]+)$", r"\2 \1"),
        (r"^(\w+) (?:aa?|\(OH\)) C", r"\1 "),  # Biocrates's
        (r"^(\w+) a?e C", r"\1 O-"),
        (r"^(\w+)-([OP])[ (]+", r"\1 \2-"),
        (
            r"^(TA?G) ?\(?([3-7]\d:\d+)\)?[ /_(\[-]+(?:FA|NL)?[ -]?\d+:\d[)\]]*$",
            r"\1 \2",
        ),
        (r";(\d)O", r";O\1"),
        (r"^(?:sn-?)?[12](?:,[23])?-(?=[A-Z]{2,4}\b)", ""),
    ]
]


class LipidClass(NamedTuple):
    abbreviation: str
    name: str  # of its set among the classes
    n_chains: int
    compounds: tuple[str, ...]  # the names under which pathways hold the whole class


class Lipid(NamedTuple):
    lipid_class: LipidClass
    carbons: int
    double_bonds: int

    @property
    def set_name(self) -> str:
        if self.lipid_class.abbreviation != "FA":
            return self.lipid_class.name
        return f"{('Saturated', 'Monounsaturated', 'Polyunsaturated')[min(self.double_bonds, 2)]} fatty acids"

    @property
    def species(self) -> str:
        head = self.lipid_class.abbreviation
        return f"{head}{'' if head.endswith('-') else ' '}{self.carbons}:{self.double_bonds}"


def class_id(name: str) -> str:
    return "-".join(re.findall(r"\w+", name.lower()))


@lru_cache(maxsize=2**16)
def lipid_named(name: str) -> Lipid | None:
    """The lipid that a name is shorthand for. A labelled standard is none."""
    if not CHAIN.search(name) or _STANDARD.search(name):
        return None
    return next(filter(None, map(_read, without_qualifiers(name))), None)


def _read(name: str) -> Lipid | None:
    for pattern, replacement in _DIALECTS:
        name = pattern.sub(replacement, name.strip())
    if not (found := _HEAD_AND_CHAINS.fullmatch(name.removeprefix("SE 27:1/").strip())):
        return None
    chains = re.sub(r"\b[Cc](?=\d)|[()]|, .*| or .*| [A-Ca-c]$", "", found[2]).strip()
    chains = chains.replace("o-", "O-").replace("p-", "P-")
    chains = re.sub(r"(?<=\d)[ -](?=\d)", "_", chains)
    sizes = [(int(carbons), int(bonds)) for carbons, bonds in CHAIN.findall(chains)]
    head = "CE" if name.startswith("SE 27:1/") else _head(found[1], len(sizes))
    if not head or not sizes:
        return None
    if re.fullmatch(r"SM|.*Cer", head) and len(sizes) == 1 and sizes[0][0] <= _LONGEST_ACYL:
        base = 0 if found[1].upper() == "DCER" else 1
        chains, sizes = f"d18:{base}/{CHAIN.findall(chains)[0][0]}:{sizes[0][1]}", [(18, base), *sizes]
    if head in ("TG", "DG") and len(sizes) == 2 and sizes[1][0] > _LONGEST_ACYL:  # one chain, and the rest
        chains = "18:1"
    if re.fullmatch("P[CEISGA]", head) and (0, 0) in sizes:
        head = f"L{head}"
        chains = re.sub(r"\b0:0[/_]|[/_]0:0", "", chains)
    # Parsing takes milliseconds, so it is done once for each shape of name, with 18:1 for every chain.
    shape = CHAIN.sub(lambda chain: chain[0] if chain[0] == "0:0" else "18:1", chains)
    if not (head := _parsed(head, shape)):
        return None
    carbons, double_bonds = map(sum, zip(*sizes, strict=True))
    plasmalogen = bool(re.search(r"P-|\dp", chains))  # its vinyl ether is a double bond that goes unwritten
    if plasmalogen or re.search(r"O-|\de", chains):
        lipid_class = _classes().get(f"{head} O-") or LipidClass(f"{head} O-", f"Ether {head} lipids", 0, ())
    else:
        lipid_class = _classes().get(head) or LipidClass(head, f"{head} lipids", 0, ())
    return Lipid(lipid_class, carbons, double_bonds + plasmalogen)


def _head(text: str, n_chains: int) -> str:
    """The abbreviation for a class as it is written, which Metabolon does with the chains' names."""
    lower = text.lower().strip()
    if found := re.search(r"-gp([ceisga])$|glycerophospho([ceis])[a-z]+$", lower):
        return f"{'L' * (n_chains == 1)}P{(found[1] or found[2]).upper()}"
    if re.fullmatch(r"[12]-[a-z-]+ylglycerol", lower) and n_chains == 1:
        return "MG"
    if re.fullmatch(r"(?:dihomo-?)?[a-z]+eno?ate", lower) and not re.search("hydroxy|oxo|methyl", lower):
        return "FA"
    endings = {"oyl-glycerol": "DG", "sphingomyelin": "SM", "carnitine": "CAR"}
    if lower.endswith(("oyl-sphingosine", "oyl-sphinganine", "oyl-sphingadienine")):
        return {"n": "Cer", "g": "HexCer", "l": "Hex2Cer"}.get(lower[0], "")
    ending = next((head for ending, head in endings.items() if lower.endswith(ending)), text.strip())
    return _spellings().get(lower, ending)


@lru_cache(maxsize=4096)
def _parsed(head: str, chains: str) -> str:
    """The class's abbreviation if any of pygoslin's grammars takes the name, else the empty string."""
    if not _ABBREVIATION.fullmatch(head):
        return ""
    for parser, text in product(_parsers(), (f"{head} {chains}", f"{head}({chains})")):
        with suppress(Exception):  # pygoslin refuses with errors of many kinds
            found = parser.parse(text).lipid.headgroup.headgroup
            return head if head in _classes() else _spellings().get(found.lower(), found)
    return ""


@cache
def _parsers() -> list[Any]:
    from pygoslin.parser import Parser  # slow to import, and most tables have no lipid

    kinds = ("Shorthand", "Goslin", "LipidMaps", "SwissLipids", "Hmdb")
    return [getattr(Parser, f"{kind}Parser")() for kind in kinds]


@cache
def _classes() -> dict[str, LipidClass]:
    return {
        short: LipidClass(short, name, int(n_chains), tuple(compounds))
        for short, _, name, n_chains, *compounds in store.read_rows("names/lipids")
    }


@cache
def _spellings() -> dict[str, str]:
    rows = store.read_rows("names/lipids")
    return {
        other.lower(): short for short, others, *_ in rows for other in [short, *others.split(";")] if other
    }
