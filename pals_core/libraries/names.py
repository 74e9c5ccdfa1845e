"""Compound names reduced to keys that are equal for the usual spellings of one name.

The bundled index of names is stored by these keys, so rebuild the data after changing ``name_key``.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_GREEK = {letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεκω"}
_CHARACTERS = str.maketrans(
    {**_GREEK, "ß": "beta", "±": "+/-", "_": "-"}
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("^`\u2018\u2019\u2032\u00b4", "'")
    | {"*": "", '"': "''"}
)
_RINGS = "hydroxy|amino|cresol|cresyl|coumar|nitro|tyr|methoxy"

# Applied in order to a name in lower case.
_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"</?(?:i|em|sup|sub|small|smallsup|smallsub|stereo|ital)>", ""),
        (r"(?<=.)\((?:\d?-|1?\+)\)$|[ -](?:zwitterion|(?:di|tri)?anion|cation)$", ""),
        # People leave the primes off a nucleoside's sugar. Elsewhere they tell isomers apart.
        (r"'(?=.*(?:osine|idine|adenyl|phosph|deoxy|cyclic|[acgiu][mdt]p))", ""),
        (r"(?<=\d)[.-](?=\d)", ","),
        # An ester is two words, and must not become the acid of one word: phenyl acetate, phenylacetate.
        (r"((?:eth|prop|but|phen|benz)yl) (?=[a-z]+ate$)(?![a-z]*phosphate|sul[fp])", r"\1ester"),
        (r"(?<=\d)a(?= ?[,-])", "alpha"),
        (r"(?<=\d)b(?= ?[,-])", "beta"),
        (r"ic[ .-]?acid\b", "ate"),
        (r"^a-(?=keto|oxo|amino|hydroxy|[dl]-|toco|lino)", "alpha-"),
        (r"^b-(?=keto|ala|amino|hydroxy|[dl]-|caro)", "beta-"),
        (r"^g-(?=amino|glu|butyro|toco|lino)", "gamma-"),
        (r"sulph", "sulf"),
        (r"^alpha[ -]?(?=(?:keto|oxo|hydroxy|amino).*ate$)", "2-"),
        (r"^beta[ -]?(?=(?:keto|oxo|hydroxy|amino).*ate$)", "3-"),
        (rf"^gamma[ -]?(?=(?:hydroxy|amino|guanidino).*ate$)|^p(?:ara)?-(?={_RINGS})", "4-"),
        (rf"^m(?:eta)?-(?={_RINGS})", "3-"),
        (rf"^o(?:rtho)?-(?={_RINGS})", "2-"),
        (r"(?<=\d)[ -]?keto", "-oxo"),
        (r"\bn-(?=butyr|valer|capro)(?=[a-z]+ate$)", ""),
        (r"^n-(?=.*(?:oyl|acetyl|butyryl|valeryl|propionyl|tiglyl)glycine$)", ""),
        (r"^3-(?=\(.*phenyl\) ?(?:lact|pyruv)ate$|phenyl(?:lact|pyruv)ate$)", ""),
        (r"butyr(?=ate|yl)", "butano"),
        (r"propion(?=ate|yl)", "propano"),
        (r"valer(?=ate|yl)", "pentano"),
        (r"capro(?=ate|yl)", "hexano"),
        (r"coenzyme[ -]?a\b", "coa"),
        (r"\bo-(?=.*carnitine$)", ""),
        (r"(?<=\d)-p$", "-phosphate"),
        (r"monophosphate", "phosphate"),
        (r"pyrophosphate", "diphosphate"),
        (r"(\d,\d[ -]?)(?:di|bi)(?=phospho|phosphate)", r"\1bis"),
        (r"(osine|idine)[ -]?5[ -]?(?=(?:di|tri)?phosphate$)", r"\1 "),
        (r"^2-(?=deoxy-?(?:[a-z]+(?:osine|idine)))", ""),
        # A free sugar's ring forms turn into each other in water.
        (
            r"^(n-acetyl-)?(?:(?:alpha|beta|aldehydo|keto)-)?([dl]-)?([a-z]+?)(?:opyran|ofuran)?os(e|amine)"
            r"([ -](?:[2-7]-|1,6-bis)phosphate)?$",
            r"\1\2\3os\4\5",
        ),
    ]
]
_STEREO = re.compile(
    r"(?<![a-z0-9])(?:(dl|d/l|d,l|rac|[dl]|cis|trans)[-.]|(sn)-)|^(dl|[dl]) "
    r"|(alpha|beta)-(?=[dl]-(?:gluc|galact|mann|rib|xyl|fuc|fruct|rhamn|arabin))"
    r"|\((\+/?-|[+-]|(?:\d*(?:rs|[rsez]),? ?)+)\)"
)
_UNSPECIFIED = {"dl", "d/l", "d,l", "rac", "rs", "+/-", "+-", "sn"}
_GEOMETRY = {"cis": "z", "trans": "e"}
_PUNCTUATION = re.compile(r"[^a-z0-9,:/']|(?<!\d)[,:/]|[,:/](?!\d)")


class NameKey(NamedTuple):
    body: str
    geometry: str  # cis, trans, E, Z
    chirality: str  # D, L, R, S, +, -, and the alpha or beta of a sugar

    @property
    def full(self) -> str:
        return f"{self.achiral}@{self.chirality}" if self.chirality else self.achiral

    @property
    def achiral(self) -> str:
        return f"{self.body}={self.geometry}" if self.geometry else self.body

    @property
    def hand(self) -> str:
        """``d`` or ``l`` where the name has one centre. Most (R) metabolites are D and most (S) are L."""
        return {"d": "d", "r": "d", "l": "l", "s": "l"}.get(self.chirality.lstrip("0123456789"), "")


@lru_cache(maxsize=2**15)  # a study is matched to several libraries
def name_key(name: str) -> NameKey:
    text = " ".join(unicodedata.normalize("NFKC", name.lower().translate(_CHARACTERS)).split())
    for pattern, replacement in _SPELLINGS:
        if pattern.search(text):
            text = pattern.sub(replacement, text)
    geometry: list[str] = []
    chirality: list[str] = []
    for found in _STEREO.finditer(text):
        marks = found[found.lastindex or 0]
        for mark in [] if marks in _UNSPECIFIED else marks.replace(" ", "").split(","):
            mark = _GEOMETRY.get(mark, mark)
            (geometry if mark.endswith(("e", "z")) else chirality).append(mark)
    return NameKey(_PUNCTUATION.sub("", _STEREO.sub(" ", text)), ",".join(geometry), ",".join(chirality))


_PLACEHOLDER = re.compile(
    r"[^a-z]*|(?:unknown|unidentified|unannotated|unnamed|no match|no result|w/o ms2|no ms2).*"
    r"|n/?a|nan|null|none|[a-z]\d+(?:t[\d._]+)?|[a-z]+[ _.#:-]*\d\d[\d._/@-]*|(?:feature|peak|row)\W*\w?\d+"
    r"|[\d._/@ -]+(?:n|m/?z|min)[\d._/@ -]*|m/?z[\d._/@ -]+(?:rt[\d._ -]+)?",
    re.IGNORECASE,
)


def is_placeholder(name: str) -> bool:
    """Whether a label only numbers a feature (``X - 12339``, ``M102T311``, ``Unknown``) and names nothing."""
    return _PLACEHOLDER.fullmatch(name.strip()) is not None
