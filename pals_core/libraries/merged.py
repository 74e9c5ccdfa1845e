"""metapone's library (Tian et al. 2022), made from those of KEGG, MFN and SMPDB that are bundled."""

from collections import Counter
from collections.abc import Mapping, Set
from functools import cache

from pals_core.libraries import compounds, formulae, store
from pals_core.libraries.store import Table
from pals_core.model.library import Library, MemberSet

OVERLAP = 0.75
# Sets and compounds of each source. Where two sources disagree, the earlier one has its way.
_SOURCES = {
    "KEGG": ("kegg/pathways", "kegg/compounds"),
    "SMPDB": ("models/smpdb", "models/smpdb.compounds"),
    "MFN": ("models/mfn", "models/mfn.compounds"),
}
_IDENTITIES = ("identities/ids", "identities/isomers", "kegg/ids", "kegg/isomers")
_FILES = (*(file for files in _SOURCES.values() for file in files), *_IDENTITIES)


def merged_library(terms: Mapping[str, str]) -> Library:
    """The merged library, read when first used. ``terms`` has each source's terms of use."""
    sources = [name for name, (sets, _) in _SOURCES.items() if store.is_bundled(sets)]
    return Library(
        "Merged",
        Table(_read_sets, *_FILES),
        f"{', '.join(sources)}, without the smaller of two sets that share {OVERLAP:.0%} of each",
        "merged",
        Table(_read_names, *_FILES),
        Table(_read_formulae, *_FILES),
        set_noun="pathway",
        terms=" ".join(terms[name] for name in sources),
    )


def without_near_copies(sets: Mapping[str, Set[str]]) -> list[str]:
    """The ids of the sets that stay. Of two that are the same size, the earlier one does."""
    kept: list[Set[str]] = []
    stays = set()
    for set_id, members in sorted(sets.items(), key=lambda item: -len(item[1])):
        near_in_size = (larger for larger in kept if len(members) >= OVERLAP * len(larger))
        if not any(len(members & larger) >= OVERLAP * len(larger) for larger in near_in_size):
            kept.append(members)
            stays.add(set_id)
    return [set_id for set_id in sets if set_id in stays]


@cache
def _merge() -> tuple[dict[str, MemberSet], dict[str, str], dict[str, str]]:
    sources = {name: store.read_sets(sets) for name, (sets, _) in _SOURCES.items()}
    known = [files[1] for files in reversed(_SOURCES.values())]
    all_names, all_formulae = store.read_names(*known), store.read_formulae(*known)

    # A compound goes by the id that its first source uses most.
    ids: dict[str, str] = {}
    names: dict[str, str] = {}
    exact: dict[str, str] = {}
    for sets in sources.values():
        for member, _ in Counter(key for each in sets.values() for key in each.members).most_common():
            key = ids.setdefault(_compound(member), member)
            if key not in names and member in all_names:
                names[key] = all_names[member]
            if key not in exact and formulae.atoms(all_formulae.get(member, "")):
                exact[key] = all_formulae[member]

    titles, members = {}, {}
    for source, sets in sources.items():
        for set_id, each in sets.items():
            titles[set_id] = (each.name, source)
            members[set_id] = {ids[_compound(member)] for member in each.members}
    merged, taken = {}, set()
    for set_id in without_near_copies(members):
        name, source = titles[set_id]
        title = f"{name} ({source})" if name.casefold() in taken else name
        merged[set_id] = MemberSet(title, tuple(sorted(members[set_id])))
        taken.add(name.casefold())
    return merged, names, exact


def _compound(member: str) -> str:
    """The id under which sources are compared: the usual isomer, so malate equals L-malate."""
    compound = compounds.of_id(member)
    return compounds.usual_isomer(compound) or compound


def _read_sets(*_: str) -> dict[str, MemberSet]:
    return _merge()[0]


def _read_names(*_: str) -> dict[str, str]:
    return _merge()[1]


def _read_formulae(*_: str) -> dict[str, str]:
    return _merge()[2]
