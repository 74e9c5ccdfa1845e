"""Molecular families: the connected parts of a GNPS network."""

from pals_core._utils.errors import bad_sets
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted
from pals_core.model.library import Library, MemberSet
from pals_core.spectral.hits import label, tidy_hit
from pals_core.spectral.network import Network


def family_library(network: Network, notes: list[str]) -> Library:
    nodes = network.nodes[network.nodes["family"].ne("")]
    if nodes.empty:
        raise bad_sets(
            f"{network.source} has no molecular family: none of its {counted(len(network.nodes), 'feature')} "
            "is joined to another. Run the networking again with a lower cosine or fewer matched peaks."
        )
    if n_alone := len(network.nodes) - len(nodes):
        text = f"In no molecular family (family -1): {counted(n_alone, 'feature')} of {network.source}."
        notes.append(Note("no_family", text, count=n_alone))
    members: dict[str, dict[str, str]] = {}
    for feature, family, hit in nodes[["family", "hit"]].itertuples():
        members.setdefault(family, {})[feature] = hit
    sets = {}
    for family in sorted(members, key=int):
        hits = label(tidy_hit(hit) for hit in members[family].values() if hit)
        sets[family] = MemberSet(f"Family {family}{hits and ': ' + hits}", tuple(sorted(members[family])))
    task = network.task
    return Library(
        "GNPS2" if task and task.generation == 2 else "GNPS",
        sets,
        release=f"molecular families of {f'task {task.id}' if task else network.source}",
        id_type="feature",
        set_noun="molecular family",
        notes=tuple(notes),
        **network.library_fields(nodes.index),
    )
