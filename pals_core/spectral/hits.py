"""Names of library hits, without the marks of the libraries that they come from."""

import re
from collections import Counter
from collections.abc import Iterable

_WRAPPINGS = re.compile(
    r"^Spectral Match to |(?<=\S) from (NIST\d*|METLIN)$"
    r"|^(ReSpect|MoNA|Massbank(EU)?|HMDB):\S+ "
    r"|^(NCGC|MLS)\d+-\d+(!|_C\d\w*?_)"
    r"|\s*\[IIN-based[^]]*\]?$"
    r"|\s+(CollisionEnergy:\d+|[-\u2013] [\d.]+ eV)$"
    r"|; \[M[^]]*\]\S* C\w+$",
    re.IGNORECASE,
)
_LONGEST_IN_LABEL = 45


def tidy_hit(hit: str) -> str:
    """``Spectral Match to Rutin from NIST14`` as ``Rutin``. Of several synonyms, the first."""
    hit = hit.strip('" ')
    return _WRAPPINGS.sub("", hit).partition("|")[0].strip() or hit.rstrip("!_")


def label(hits: Iterable[str]) -> str:
    """A few words for a set's hits: the commonest, with names that fit before systematic ones."""
    spellings = sorted(hits)
    counts = Counter(hit.casefold() for hit in spellings)
    names = {hit.casefold(): hit for hit in spellings}
    ranked = sorted(counts, key=lambda key: (len(key) > _LONGEST_IN_LABEL, -counts[key], len(key), key))
    shown = [names[key] for key in ranked[:2] if key == ranked[0] or len(key) <= _LONGEST_IN_LABEL]
    words = "; ".join(
        name if len(name) <= _LONGEST_IN_LABEL else name[:_LONGEST_IN_LABEL] + "…" for name in shown
    )
    return words + (f" and {len(ranked) - len(shown)} more" if len(ranked) > len(shown) else "")
