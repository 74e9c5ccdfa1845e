"""The compounds that take part in so many reactions that a change in one points to no pathway."""

from dataclasses import replace
from functools import cache, lru_cache

from pals_core.libraries import compounds, store
from pals_core.libraries.names import is_placeholder, name_key
from pals_core.model.library import Library, MemberSet

# Model-labelled. Cofactors, by the precursor that marks a set as one that makes them.
COFACTORS = {
    "adenylosuccinate": ("ATP", "ADP", "AMP"),
    "xanthosine 5'-phosphate": ("GTP", "GDP", "GMP"),
    "orotidine 5'-phosphate": ("UTP", "UDP", "UMP", "CTP", "CDP", "CMP"),
    "deamido-NAD+": ("NAD+", "NADH", "NADP+", "NADPH"),
    "riboflavin": ("FAD", "FADH2", "FMN", "FMNH2"),
    "dephospho-CoA": ("CoA",),
    "L-methionine": ("S-adenosyl-L-methionine", "S-adenosyl-L-homocysteine"),
    "adenylyl sulfate": ("PAPS", "adenosine 3',5'-bisphosphate"),
    "thiamine": ("thiamine diphosphate",),
    "pyridoxal": ("pyridoxal phosphate",),
}
# No set keeps these. Databases tell some of their forms apart, so those are listed too.
INORGANIC = (
    *("water", "proton", "hydron", "hydrogen ion", "oxygen", "dioxygen", "O2", "hydrogen peroxide"),
    *("carbon dioxide", "bicarbonate", "phosphate", "diphosphate", "triphosphate"),
    *("sodium(1+)", "potassium(1+)", "chloride", "calcium(2+)", "magnesium(2+)", "magnesium"),
    *("manganese(2+)", "manganese", "zinc(2+)", "zinc (II) ion"),
)
# Human-GEM's ids that have no cross-reference.
_UNLINKED = {
    "MAM02039": "hydron",
    "MAM02630": "dioxygen",
    "MAM02681": "adenosine 3',5'-bisphosphate",
    "MAM02751": "phosphate",
    "MAM02759": "diphosphate",
}


def without_cofactors(library: Library) -> Library:
    """The library with each cofactor only in the sets that make it. A set that is left empty goes."""
    members = {member for each in library.sets.values() for member in each.members}
    numbers = [member for member in members if member.isascii() and member.isdigit()]
    is_chebi = library.id_type == "own" and compounds.look_like_chebi(numbers)
    roles = {member: role for member in members if (role := _listed_as(library, member, is_chebi))}
    sets = {}
    for set_id, (name, held) in library.sets.items():
        made = {cofactor for member in held for cofactor in COFACTORS.get(roles.get(member, ""), ())}
        allowed = {"", *COFACTORS, *made}
        if kept := tuple(member for member in held if roles.get(member, "") in allowed):
            sets[set_id] = MemberSet(name, kept)
    return replace(library, sets=sets, alternatives=tuple(map(without_cofactors, library.alternatives)))


def _listed_as(library: Library, member: str, numbers_are_chebi: bool) -> str | None:
    """The cofactor or precursor that a member is, by its id or, in a user's library, its name."""
    key = f"CHEBI:{member}" if numbers_are_chebi and member.isdigit() else member
    found = _UNLINKED.get(member) or _by_compound().get(compounds.of_id(key))
    if found or isinstance(library.names, store.Table) or compounds.of_id(key) != key:
        return found
    return _by_name(library.names.get(member, member))


@lru_cache(maxsize=2**16)
def _by_name(name: str) -> str | None:
    return None if is_placeholder(name) else _by_compound().get(_compound(name))


def _compound(name: str) -> str:
    key = name_key(name)
    found = compounds.of_name(key) or compounds.guessed_from(key) or key.full
    return compounds.usual_isomer(found) or found


@cache
def _by_compound() -> dict[str, str]:
    listed = [*COFACTORS, *(name for names in COFACTORS.values() for name in names), *INORGANIC]
    as_written = {compounds.of_name(name_key(name)) or "": name for name in listed}
    return {key: name for key, name in as_written.items() if key} | {_compound(name): name for name in listed}
