"""Chemical classes from ChEBI's ontology, cut so that no compound is in two."""

import re
from collections import defaultdict
from collections.abc import Iterable

from pals_core.libraries import compounds, store
from pals_core.libraries.lipids import class_id
from pals_core.libraries.names import name_key
from scripts.convert_models import Sets
from scripts.wheels import Wheels

# What AMINO stands for in a pattern.
AMINO_ACIDS = (
    "alanine|arginine|asparagine|aspartic acid|cysteine|glutamic acid|glutamine|glycine|histidine|isoleucine"
    "|leucine|lysine|methionine|phenylalanine|proline|serine|threonine|tryptophan|tyrosine|valine"
)


def classes(wheels: Wheels, rules: Iterable[list[str]]) -> Sets:
    """``rules`` are the rows of classes.tsv."""
    relations = wheels.table("pymultiomics", "pyMultiOmics/data/relation.tsv", sep="\t")
    kinds = relations[relations["TYPE"] == "is_a"]
    children = defaultdict(list)
    for parent, child in zip(kinds["INIT_ID"], kinds["FINAL_ID"], strict=True):
        children[f"CHEBI:{parent}"].append(f"CHEBI:{child}")

    names = {key: name.lower() for key, name in store.read_names("chebi/compounds").items()}
    left = {key: names[key] for key in map(compounds.of_id, names) if key in names}
    sets = {}
    for name, terms, *patterns in rules:
        members = set(map(compounds.of_id, _below([f"CHEBI:{term}" for term in terms.split()], children)))
        for pattern in patterns:
            search = re.compile(pattern.replace("AMINO", AMINO_ACIDS)).search
            members |= {key for key, text in left.items() if search(text)}
        members &= left.keys()
        left = {key: text for key, text in left.items() if key not in members}
        sets[class_id(name)] = [name, *sorted(members)]
    acids = AMINO_ACIDS.split("|")
    for set_id, firsts in (
        ("dipeptides", map(_acyl, acids)),
        ("gamma-glutamyl-amino-acids", ["gamma-glutamyl"]),
    ):
        # ChEBI lacks many, and spells others Ala-Leu. These members go by their names.
        spelt = (first + acid for first in firsts for acid in acids)
        name, *known = sets[set_id]
        unknown = [
            text
            for text in spelt
            if not compounds.of_name(name_key(text)) and not compounds.guessed_from(name_key(text))
        ]
        sets[set_id] = [name, *sorted([*known, *unknown])]
    return sets


def _acyl(acid: str) -> str:
    irregular = {"asparagine": "asparaginyl", "cysteine": "cysteinyl", "glutamine": "glutaminyl"}
    return irregular.get(acid) or re.sub("(ine|ic acid|an)$", "yl", acid)


def _below(terms: list[str], children: dict[str, list[str]]) -> set[str]:
    found: set[str] = set()
    while terms:
        found.update(terms)
        terms = [child for term in terms for child in children[term] if child not in found]
    return found
