"""Which SMPDB compound an HMDB id stands for.

No source lists this, but SMPDB numbered its first compounds by going through HMDB in order, and both give
formulae. So the place of an id in HMDB, less the SMPDB number, only drifts slowly. Compounds whose formula is
unique in HMDB fix that offset, and those between them are paired where just one id fits.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from statistics import median

from pals_core.libraries.formulae import skeleton
from scripts.convert_chebi import Compound

LAST_IN_ORDER = 9000  # later SMPDB numbers were given out as needed
NEIGHBOURS = 3
MOST_DRIFT = 3


def pair_with_smpdb(hmdb_formulae: dict[str, str], smpdb: dict[str, Compound]) -> dict[str, str]:
    hmdb = sorted(hmdb_formulae)
    places = defaultdict(list)
    for place, key in enumerate(hmdb):
        places[hmdb_formulae[key]].append(place)
    keys = {int(key.removeprefix("PW_C")): key for key in sorted(smpdb)}
    offsets = {
        number: [place - number for place in places[smpdb[key].formula] if abs(place - number) < 100]
        for number, key in keys.items()
        if number <= LAST_IN_ORDER
    }
    anchors = _steady([(number, found[0]) for number, found in offsets.items() if len(found) == 1])
    pairs = {}
    for number, found in offsets.items():
        after = bisect_left(anchors, (number,))
        around = [offset for _, offset in anchors[max(after - 1, 0) : after + 1]]
        fitting = [offset for offset in found if min(around) <= offset <= max(around)]
        if not fitting and len(set(around)) == 1:  # the two may list different charge forms
            there = hmdb_formulae[hmdb[number + around[0]]]
            fitting = around[:1] if skeleton(there) == skeleton(smpdb[keys[number]].formula) != "" else []
        if len(fitting) == 1:
            pairs[keys[number]] = hmdb[number + fitting[0]]
    claims = Counter(pairs.values())
    return {key: compound for compound, key in pairs.items() if claims[key] == 1}


def _steady(anchors: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Without the chance matches, whose offset is far from their neighbours'."""
    offsets = [offset for _, offset in anchors]
    return [
        (number, offset)
        for at, (number, offset) in enumerate(anchors)
        if abs(offset - median(offsets[max(at - NEIGHBOURS, 0) : at + NEIGHBOURS + 1])) <= MOST_DRIFT
    ]
