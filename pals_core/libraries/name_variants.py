"""Ways to read a feature's name: without what decorates it, with what is in brackets, or as several names."""

import re
from collections.abc import Iterator

from pals_core.libraries import compounds, formulae
from pals_core.libraries.names import name_key

_DECORATION = re.compile(
    r"^spectral match to | from \w+$| nist$|^meso[_-](?=[a-z]+itol)|^x(?=\d+[._])"
    r"|(?:[ _,;.]+\(?\d? ?(?:tms|tbdms|meox|mox)(?: derivative)?\)?)+(?:_[bm]p|_)?$"
    r"|[ _;]*\[\d?m[+-][^\]]*\]\d?[+-]?$|[ _]\(?(?:pos|neg)\)?$|[ _]peak[ _]\d+$|[ -]+[\d.]+ ?ev$"
    r"|(?<=\b[dl]-)\([+-]\)-|\([+-]\)-(?=[dl]-)|(?<=\b[dl])\([+-]\)"  # D-(+)-glucose says its hand twice
    r"|^(?:beta|β)-(?=nicotinamide|nad|nmn)"
    r"|[ ,]+(?:(?:mono|di)?(?:hydrochloride|hcl|hydrate)|(?:di|tri)?(?:sodium|potassium|lithium) salt)\b",
    re.IGNORECASE,
)
_DOTTED_GREEK = re.compile(r"\.(alpha|beta|gamma|delta|epsilon|omega)\.", re.IGNORECASE)  # as NIST writes it
_ASIDE = re.compile(r"(.+?) +[(\[]((?:[^()\[\]]|[(\[][^()\[\]]*[)\]])+)[)\]]")
_CHAIN = re.compile(r"c?\d+:\d+(?: ?n-?\d+)?|c\d+(?:-\w+)?", re.IGNORECASE)
_ANOTHER_COMPOUND = re.compile(
    r"\d:\d|^\d+$|13c|15n|\bd\d|\bi(?:st)?d?\b|\bis\b|label|standard|isomer|dimer|fragment"
    r"|oxidi[sz]ed|reduced|like|\bor\b|\bratio\b",
    re.IGNORECASE,
)
# What makes another compound of a name, when it stands before it or after it.
_PREFIX = re.compile(
    r".*(?:yl|hydroxy|oxo|keto|deoxy|amino|hydro|methoxy|carboxy|phospho|sul[fp]h?o|nitro|chloro|iodo"
    r"|glyco|tauro|cyclic|\bOH|(?<![\w/])(?:iso|allo|homo|nor|lyso|alpha|beta|gamma|[αβγ]|cis|trans|[dl]))-?",
    re.IGNORECASE,
)
_SUFFIX = (
    r"(?:[\dNOS][\d,']*-)*(?:(?:mono|di|bis|tri)?(?:phosphate|sul(?:f|ph)ate|gl[uy]c(?:uron|os)ide|oxide)"
    r"|(?:\w+yl )?ester|amide|lactone|CoA|(?:\w+ )?conjugate|(?<=[\d-])P|\dP)"
)
_SHARED_ENDING = re.compile(rf"(.+?)([ -]{_SUFFIX}|(?<=ic) acid)", re.IGNORECASE)
_OUTSIDE_BRACKETS = r"(?![^(\[]*[)\]])"
_LISTED = re.compile(rf"(?:[;|]| \+ ){_OUTSIDE_BRACKETS}")
_EITHER = re.compile(
    rf"(?: or |(?:(?<=[a-z]{{3}})|(?<=\d[p-])|(?<=[)+])) ?/ ?){_OUTSIDE_BRACKETS}", re.IGNORECASE
)
_ANY_SEPARATOR = re.compile(r"[/;|+]| or ")
_LONGEST_ABBREVIATION = 4
# Model-labelled: the short names that mean one thing in any table of metabolites.
_PLAIN = re.compile(
    r"[dc]?[acgitux][mdt]p|ala|arg|as[np]|cys|gl[nuy]|his|ile|leu|lys|met|orn|phe|pro|ser|thr|trp|tyr|val"
    r"|nad[hp]?|fad|fmn|nmn|coa|coq|thf|th?pp|sam|same|sah|mta|gsh|gssg|pep|dhap|akg|prpp|paps|gar|gaba|naa"
    r"|tmao|[as]dma|dhea|dopa|epa|mhpg|afmu|[md]gdg|dd[et]|phip|hboa|fmlp|trh|feii|urea|ha?eme?|lead|zinc|iron"
)


def is_ambiguous(name: str) -> bool:
    """Whether a name is a few letters that abbreviate several things: TSH is a hormone, and trypanothione."""
    body = name_key(name).body
    return len(body) <= _LONGEST_ABBREVIATION and body.isalpha() and not _PLAIN.fullmatch(body)


def readings(name: str) -> Iterator[list[str]]:
    """Ways to read a name, the most literal first. A reading of several names stands for each of them."""
    yield [name]
    bare = _DECORATION.sub("", _DOTTED_GREEK.sub(r"\1", name.replace("*", ""))).strip()
    if bare != name:
        yield [bare]
    if found := _ASIDE.fullmatch(bare):
        before, aside = found.groups()
        if _CHAIN.fullmatch(aside.rpartition(";")[2].strip()):
            if re.search("yl|ate$|acid$", before) and "phosphatidyl" not in before.lower():
                yield [before]  # laurate (12:0), but not carnitine (C16)
        elif _PREFIX.fullmatch(aside) and not are_isomers(before, aside):
            yield [f"{aside.rstrip('-')}-{before}"]
        elif re.fullmatch(_SUFFIX, aside, re.IGNORECASE) or _is_part(aside, before):
            yield [bare := f"{before} {aside}"]
        elif not _ANOTHER_COMPOUND.search(aside):
            yield [before]
            if len(aside) > 6 and "(" not in before:
                yield [aside]
            bare = before
    if found := re.fullmatch(r"(.+?)(?:, | \()(oxidi[sz]ed|reduced)\)?", bare):
        yield [f"{found[2]} {found[1]}"]
    if found := re.fullmatch(r"(.+?),? ([a-z]+-)", bare, re.IGNORECASE):
        yield [found[2] + found[1]]  # inositol, myo-
    items = [item.strip() for item in _LISTED.split(bare) if item.strip()]
    parts = [part for item in items for part in _alternatives(item)]
    if len(parts) > 1 and all(part.count("(") == part.count(")") for part in parts):
        yield parts


def names_several(name: str) -> bool:
    """Whether a name stands for more than one compound, as mannitol/sorbitol does."""
    if not _ANY_SEPARATOR.search(name) or compound_named(name):
        return False
    *_, parts = readings(name)
    known = set(map(compound_named, parts))
    # After a slash an unknown word is a compound too; in a list it may be any remark.
    return len(known if _EITHER.search(name) else known - {None}) > 1


def _alternatives(text: str) -> list[str]:
    """The names on each side of a slash, each made whole; none if the text is a ratio of two compounds."""
    parts = [part.strip() for part in _EITHER.split(text) if part.strip()]
    if len(parts) < 2:
        return parts
    if re.search(r"(?<![a-z])ratio\b", text, re.IGNORECASE):
        return []
    first, last = parts[0], parts[-1]
    parts = [_with_ending(part, last) for part in parts[:-1]] + [last]
    parts[1:] = [
        _as_isomer(first, part, (first[:at] + part for at in range(len(first)))) for part in parts[1:]
    ]
    # What shares a peak shares a formula. Kynurenine/tryptophan is a ratio.
    is_ratio = "/" in text and len(set(filter(None, map(_formula, parts)))) > 1
    return [] if is_ratio else parts


def _with_ending(part: str, last: str) -> str:
    """Give a part the last name's ending: ``glucose 6-phosphate`` from glucose/fructose 6-phosphate."""
    whole = _as_isomer(last, part, (part + last[at:] for at in range(len(last), 0, -1)))
    found = _SHARED_ENDING.fullmatch(last)
    if not found or are_isomers(whole, last) or _SHARED_ENDING.fullmatch(part):
        return whole
    is_unrelated = _formula(part) and _formula(found[1]) and not are_isomers(part, found[1])
    if found[1].lower() == part.lower() or (
        is_unrelated and _formula(last) and not _formula(part + found[2])
    ):
        return part
    return part if found[2].lower() == " acid" and not part.lower().endswith("ic") else part + found[2]


def _as_isomer(other: str, part: str, completions: Iterator[str]) -> str:
    """The first completion that is an isomer of the other name, as UDP-galactose in UDP-glucose/galactose."""
    if not _formula(other):
        return part
    isomers = (name for name in completions if are_isomers(name, other))
    return next(
        (name for name in isomers if name == part or compound_named(name) != compound_named(other)), part
    )


def _is_part(aside: str, before: str) -> bool:
    """Whether brackets hold a part of the name, as in cholesterol (oleate), and not another name for it."""
    if before.lower().endswith("yl"):
        return True
    if (
        len(aside) <= _LONGEST_ABBREVIATION
        or not compound_named(aside)
        or compound_named(aside) == compound_named(before)
    ):
        return False
    return len({formulae.skeleton(_formula(name)) for name in (aside, before)} - {""}) > 1


def are_isomers(first: str, second: str) -> bool:
    return bool(_formula(first)) and _formula(first) == _formula(second)


def compound_named(name: str) -> str | None:
    key = name_key(name)
    return None if is_ambiguous(name) else compounds.of_name(key) or compounds.guessed_from(key)


def _formula(name: str) -> str:
    compound = compound_named(name)
    if not compound:
        return ""
    usual = compounds.usual_isomer(compound) or compound
    return formulae.standard(compounds.formula_of(compound) or compounds.formula_of(usual))
